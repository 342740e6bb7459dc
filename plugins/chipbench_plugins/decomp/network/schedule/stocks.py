"""The sites' stocks. Whatever would take one past its limits is bought or penalised in that week, and so ends there."""

import numpy as np

from chipbench_plugins._shared.kernels import inlined
from chipbench_plugins.decomp.network.schedule.tables import NONE, Schedule


@inlined
def deliver(schedule: Schedule, number: int, week: int, energy: float) -> None:
    site, state = schedule.sites[number], schedule.state[0]
    if site.last < 0:
        schedule.changed_sites[state.sites] = number
        state.sites += 1
    site.first, site.last = min(site.first, week), max(site.last, week)
    schedule.stocks[number, week].change += energy


@inlined
def stock_change(schedule: Schedule) -> float:
    """Follow each changed stock until it is as it was. Returns the change in cost."""
    state, change = schedule.state[0], 0.0
    for place in range(state.sites):
        number = schedule.changed_sites[place]
        site = schedule.sites[number]
        stock = schedule.stocks[number, site.first - 1].stock if site.first > 0 else site.initial_stock
        for week in range(site.first, schedule.stocks.shape[1]):
            this = schedule.stocks[number, week]
            unlimited = stock * site.kept + (this.inflow + this.change)
            stock = min(max(unlimited, this.floor), site.capacity)
            missing, cost = stock - unlimited, stock * site.holding_cost
            if abs(missing) > NONE:
                penalty = (abs(missing) + state.least_amount) * (state.penalty + state.curvature * abs(missing))
                penalty *= schedule.change_costs[week].strictness
                if missing > 0:
                    cost += min(penalty + missing * this.worth, missing * this.price)
                else:
                    cost += penalty + missing * this.worth * state.refund
            this.new_stock, this.new_missing, this.new_cost = stock, missing, cost
            change += cost - this.cost
            if week >= site.last:
                site.last = week
                if abs(stock - this.stock) < NONE / 100:
                    break
    return change


@inlined
def leeway(schedule: Schedule, site: int, first: int, end: int, sign: int) -> float:
    """The MWh that can be added, or for a negative sign taken, from the first week to the end, at no new penalty."""
    most, mended = np.inf, 0.0
    for week in range(first, end):
        this = schedule.stocks[site, week]
        mended += max(sign * this.missing, 0.0)
        most = min(most, mended + (schedule.sites[site].capacity - this.stock if sign > 0 else this.stock - this.floor))
        if most <= mended:
            break
    return most


@inlined
def next_missing(schedule: Schedule, site: int, first: int) -> float:
    """The next shortage from a week on; or, as a negative number, the next overflow or what is left at the end."""
    for week in range(first, schedule.stocks.shape[1]):
        if abs(schedule.stocks[site, week].missing) > NONE:
            return float(schedule.stocks[site, week].missing)
    last = schedule.stocks[site, schedule.stocks.shape[1] - 1]
    return float(last.floor - last.stock)
