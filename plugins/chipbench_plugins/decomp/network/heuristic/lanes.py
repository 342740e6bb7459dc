"""A linear program for what is chipped, hauled, stored and bought, once it is known where the chippers are.

Its columns are *jobs*, each a chipper's work on one kind of wood in one week, and their *lanes* to the sites. Shortage
and overflow are allowed at a penalty, so that it always has a solution and prices.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins.decomp.network.heuristic.program import Program


class Jobs(NamedTuple):
    chipper: Ints
    week: Ints
    district: Ints
    unit_time: Floats
    """Hours per m³."""
    energy: Floats
    """MWh per m³, as ``tonnes`` is its weight."""
    tonnes: Floats
    accepted: Flags
    """By job and site."""


class Supply(NamedTuple):
    """Limits on sums of the jobs' m³."""

    row: Ints
    job: Ints
    lower: Floats
    upper: Floats


class Tiers(NamedTuple):
    """Wood that gets slower as more of it is taken. Its tiers' costs stand in for a mean one in the jobs'."""

    group: Ints
    """By job, as is ``mean_cost``."""
    mean_cost: Floats
    size: Floats
    """By group and tier, as is ``cost``."""
    cost: Floats


class Kept(NamedTuple):
    """The baseline's hauls."""

    volume: Floats
    """By job and site."""
    transfers: Floats
    cost: Floats
    """By week, of each m³ or MWh that they fall short by."""


class Flows(NamedTuple):
    volume: Floats
    """By job and site, in m³."""
    transfers: Floats
    purchases: Floats
    cost: float
    """With the penalties, but without fixed costs and the hours that were spent already."""
    site_price: Floats
    """By week and site."""
    hour_price: Floats
    """By chipper and week: what one more would save."""


def choose_lanes(arrays: Arrays, jobs: Jobs, opened: Flags, site_price: Floats, count: int) -> Flags:
    """Each job's ``count`` best lanes at these prices, and as many for each plant and week."""
    allowed = jobs.accepted & np.append(opened, np.ones(jobs.accepted.shape[1] - len(opened), np.bool_))
    gain = (site_price[jobs.week] - arrays.handling_cost) - (jobs.tonnes / jobs.energy)[:, None] * arrays.haul_cost[
        jobs.district
    ]
    gain = np.where(allowed, gain, -1e300)
    loss = gain.max(axis=1, keepdims=True) - gain
    chosen = loss.argsort(axis=1).argsort(axis=1) < count
    for week in np.unique(jobs.week):
        some = jobs.week == week
        chosen[some] |= loss[some].argsort(axis=0).argsort(axis=0) < count
    return np.asarray(chosen & allowed)


def solve_flows(
    arrays: Arrays,
    jobs: Jobs,
    lanes: Flags,
    supply: Supply,
    spent: Floats,
    opened: Flags,
    penalty: float,
    tiers: Tiers | None = None,
    kept: Kept | None = None,
) -> Generator[None, None, Flows | None]:
    """``spent`` is by chipper and week: the hours that are gone already."""
    program, terminals = Program(), arrays.terminals
    demand = arrays.demand.T.copy()
    demand[0] -= arrays.initial_stock * (1 - arrays.loss)
    balance, hours = program.rows(demand, demand), program.rows(-np.inf, arrays.hours - spent)
    limits = program.rows(supply.lower, supply.upper)
    stock = program.columns(
        arrays.holding_cost, np.minimum(arrays.safety_stock.T, arrays.capacity), arrays.capacity, (balance, -1.0)
    )
    program.enter(balance[1:], stock[:-1], 1 - arrays.loss)
    for sign in 1.0, -1.0:
        program.columns(np.full(demand.shape, penalty), 0, np.inf, (balance, sign))
    price = arrays.purchase_price.T[:, terminals:]
    bought = program.columns(
        np.where(price < np.inf, price, 0), 0, np.where(price < np.inf, np.inf, 0), (balance[:, terminals:], 1.0)
    )
    stocked = np.isfinite(arrays.transfer_cost) & (opened | (arrays.initial_stock[:terminals] > 0))[:, None]
    terminal, plant = np.nonzero(stocked)
    ends = (balance[:, terminal], -1.0), (balance[:, terminals + plant], 1.0)
    moved = program.columns(np.tile(arrays.transfer_cost[stocked], (len(demand), 1)), 0, np.inf, *ends)
    program.columns(arrays.overtime_cost[:, None], 0, arrays.overtime_hours, (hours, -1.0))
    job, site = np.nonzero(lanes)
    cost = jobs.tonnes[job] * arrays.haul_cost[jobs.district[job], site] + jobs.energy[job] * arrays.handling_cost[site]
    cost += (arrays.cost_per_hour[jobs.chipper] * jobs.unit_time - (tiers.mean_cost if tiers else 0.0))[job]
    work = hours[jobs.chipper, jobs.week][job], jobs.unit_time[job]
    hauled = program.columns(cost, 0, np.inf, work, (balance[jobs.week[job], site], jobs.energy[job]))
    if tiers:
        groups = program.rows(np.zeros(len(tiers.size)), 0.0)
        program.enter(groups[tiers.group[job]], hauled, 1.0)
        program.columns(tiers.cost, 0, tiers.size, (groups[:, None], -1.0))
    if kept:
        for columns, amount, week in (
            (hauled, kept.volume[job, site], jobs.week[job]),
            (moved, kept.transfers[:, terminal, plant], np.indices(moved.shape)[0]),
        ):
            rows = program.rows(amount[amount > 0], np.inf)
            program.enter(rows, columns[amount > 0], 1.0)
            program.columns(kept.cost[week[amount > 0]], 0, np.inf, (rows, 1.0))
    column = np.zeros(lanes.shape, np.int64)
    column[job, site] = hauled
    entry, end = np.nonzero(lanes[supply.job])
    program.enter(limits[supply.row[entry]], column[supply.job[entry], end], 1.0)
    if (solved := (yield from program.solve())) is None:
        return None
    values, duals, total = solved
    volume, transfers = np.zeros(lanes.shape), np.zeros((len(demand), *stocked.shape))
    volume[job, site], transfers[:, terminal, plant] = values[hauled], values[moved]
    return Flows(volume, transfers, values[bought], total, duals[balance], -duals[hours])
