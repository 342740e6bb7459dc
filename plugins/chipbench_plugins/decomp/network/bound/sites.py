"""Hauls, terminals and plants.

A plant's stock is kept by source, first in, first out: each of its near districts, each terminal, and all the rest.
So it is known which source meets each week's requirement, and that can be tied to the source being available.
"""

from typing import NamedTuple

import numpy as np

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints, kernel
from chipbench_plugins.decomp.network.bound.series import SeriesModel
from chipbench_plugins.decomp.network.bound.stands import TOLERANCE, by_district


class Needs(NamedTuple):
    """By plant and week, in MWh."""

    least: Floats
    """What must have arrived by the week's end."""
    most: Floats
    """What may have. Finite."""
    idle_stock: Floats
    """The closing stock if only the least arrives."""

    @property
    def weekly(self) -> Floats:
        return np.diff(self.least, prepend=0)


class Supplies(NamedTuple):
    """Columns."""

    hauls: Ints
    met: Ints
    """By plant and near district: how much of the week's requirement came from there."""
    of_terminals: Ints
    """By terminal: those that are 0 if it never holds wood."""


def all_wood(arrays: Arrays) -> float:
    """More MWh than stands and terminals can give."""
    stands = (arrays.volume + TOLERANCE) @ arrays.energy.max(axis=1, initial=0)[arrays.drying]
    return float(stands + arrays.initial_stock[: arrays.terminals].sum() + 1)


def plant_needs(arrays: Arrays) -> Needs:
    """No plan gains by buying more than a plant needs in the year, which limits a stock without a capacity."""
    plants = slice(arrays.terminals, None)
    burnt = arrays.demand[plants].cumsum(axis=1) - arrays.initial_stock[plants, None]
    least = np.maximum.accumulate((burnt + arrays.safety_stock[plants] - TOLERANCE).clip(0), axis=1)
    most = np.minimum(burnt + arrays.capacity[plants, None] + TOLERANCE, least[:, -1:] + all_wood(arrays))
    return Needs(least, most, least - burnt)


def cheapest_supply(arrays: Arrays) -> float:
    """A first bound: each MWh that a plant needs is bought, is the cheapest wood, or is a terminal's initial stock."""
    count, per_hour = arrays.terminals, (arrays.cost_per_hour / arrays.rate_factor).min(initial=np.inf)
    chipping = np.full(len(arrays.haul_cost), np.inf)
    np.minimum.at(chipping, arrays.district, per_hour / arrays.rate / arrays.energy.max(axis=1)[arrays.drying])
    lightest = (arrays.tonnes / arrays.energy).min() if arrays.energy.size else 0.0
    delivered = (chipping[:, None] + arrays.haul_cost * lightest).min(axis=0)
    stored = ((delivered + arrays.handling_cost)[:count, None] + arrays.transfer_cost).min(axis=0, initial=np.inf)
    price = np.minimum(np.minimum(delivered[count:], stored), arrays.purchase_price[count:].min(axis=1))
    price[np.isinf(price)] = 0
    free = (arrays.initial_stock[:count] + TOLERANCE).sum() + TOLERANCE * arrays.demand.size
    return max(float(price @ plant_needs(arrays).least[:, -1] - free * price.max()), 0.0)


def haul_costs(arrays: Arrays, classes: Ints) -> Floats:
    """By district, drying class, site and week: per MWh, with handling; infinite where no such wood can go."""
    shape = (len(arrays.haul_cost), classes.max(initial=0) + 1, arrays.demand.shape[1])
    kind, (driest, tonnes) = arrays.district * shape[1] + classes[arrays.drying], np.full((2, *shape), np.inf)
    _least_by_kind(arrays, kind, arrays.moisture, driest.reshape(-1, shape[2]))
    _least_by_kind(arrays, kind, arrays.tonnes / arrays.energy, tonnes.reshape(-1, shape[2]))
    present = np.isfinite(driest)[:, :, None]
    cost = arrays.haul_cost[:, None, :, None] * np.where(present, tonnes[:, :, None], 0) + arrays.handling_cost[:, None]
    return np.where(present & (driest[:, :, None] <= arrays.max_moisture[:, None]), cost, np.inf)


@kernel
def _least_by_kind(arrays: Arrays, kind: Ints, figure: Floats, least: Floats) -> None:
    """Lower `least`, by kind and week, to the `figure` of the curve of each stand that is open."""
    for stand in range(len(kind)):
        for week in range(least.shape[1]):
            if arrays.open[stand, week]:
                least[kind[stand], week] = min(least[kind[stand], week], figure[arrays.drying[stand], week])


def add_sites(
    model: SeriesModel, arrays: Arrays, needs: Needs, cost: Floats, energy: Ints, near: Ints, opened: Ints
) -> Supplies:
    """`cost` is that of hauls, `energy` the rows they draw on, and `near` each plant's near districts."""
    terminals, plants, close = arrays.terminals, len(near), near.shape[1]
    room, weekly = (needs.most - needs.least).clip(0), needs.weekly
    intake, sources = room + weekly, close + terminals + 1
    held = model.columns(plants, sources, cost=arrays.holding_cost[terminals:, None, None], upper=room[:, None])
    met = model.columns(plants, sources, upper=weekly[:, None])
    kept = model.rows(plants, sources, lower=0, upper=0)
    model.enter(kept, [held, met], -1)
    model.enter(kept, held, lag=1)
    required = model.rows(plants, 1, lower=weekly[:, None], upper=weekly[:, None])
    model.enter(required, met)
    stored = model.rows(plants, 1, upper=(needs.most - needs.least)[:, None])
    model.enter(stored, held)
    bought = _priced_columns(model, arrays.purchase_price[terminals:], intake)
    model.enter(kept[:, -1], bought)

    store = np.minimum(arrays.capacity[:terminals] + TOLERANCE, all_wood(arrays))[:, None]
    stocks = _add_terminals(model, arrays, store, opened)
    transfers = _priced_columns(model, arrays.transfer_cost[:, :, None], intake)
    model.enter(stocks[:, None], transfers, -1)
    model.enter(kept[:, close:-1].T, transfers)
    _tie_to_opening(model, arrays, met[:, close:-1], weekly, opened)

    source = np.full((plants, len(cost)), sources - 1)
    np.put_along_axis(source, near, np.arange(close), axis=1)
    into = np.concatenate([np.repeat(stocks[:, None], len(cost), axis=1), np.take_along_axis(kept, source, axis=1)])
    takes = np.concatenate([store + 2 * TOLERANCE + intake.sum(axis=0), intake])
    power = arrays.rate_factor @ (arrays.hours + arrays.overtime_hours + TOLERANCE) * arrays.rate.max(initial=0)
    takes = np.minimum(takes, power * arrays.energy.max(axis=0, initial=0))
    there = by_district(arrays, (arrays.volume + TOLERANCE) * arrays.energy.max(initial=0))
    hauls = _priced_columns(model, cost, np.minimum(takes, there[:, None, None, None]))
    model.enter(energy[:, :, None], hauls, -1)
    model.enter(into.T[:, None], hauls)
    return Supplies(hauls, met[:, :close], np.concatenate([transfers, met[:, close:-1].T, held[:, close:-1].T], axis=1))


def _priced_columns(model: SeriesModel, cost: Floats, upper: Floats) -> Ints:
    """Columns that are 0 where the cost is infinite."""
    upper = np.where(np.isfinite(cost), upper, 0)
    return model.columns(*upper.shape[:-1], cost=np.where(np.isfinite(cost), cost, 0), upper=upper)


def _add_terminals(model: SeriesModel, arrays: Arrays, store: Floats, opened: Ints) -> Ints:
    """Returns the rows of stock. A terminal that is not opened holds no more than is left of its initial stock."""
    count, week = arrays.terminals, np.arange(model.weeks)
    keep, initial = 1 - arrays.loss[:count, None], arrays.initial_stock[:count, None]
    floor = arrays.safety_stock[:count] - TOLERANCE
    stock = model.columns(count, cost=arrays.holding_cost[:count, None], lower=floor, upper=store)
    side = -keep * initial * (week == 0)
    balance = model.rows(count, lower=side, upper=side)
    model.enter(balance, stock, -1)
    model.enter(balance, stock, keep[:, 0], lag=1)
    left = np.minimum(initial * keep ** (week + 1), store)
    shut = model.rows(count, upper=left)
    model.enter(shut, stock)
    model.enter(shut, opened, pattern=model.weekly(left - store))
    return balance


def _tie_to_opening(model: SeriesModel, arrays: Arrays, met: Ints, weekly: Floats, opened: Ints) -> None:
    """A terminal meets at most all of a requirement if it is opened, and else only from its initial stock."""
    stocked = np.flatnonzero(arrays.initial_stock[: arrays.terminals] > 0)
    old = model.columns(len(met), len(stocked), upper=weekly[:, None])
    tied = model.rows(*met.shape, upper=0)
    model.enter(tied, met)
    model.enter(tied, opened, -1, pattern=model.weekly(weekly)[:, None])
    model.enter(tied[:, stocked], old, -1)
    spent = model.rows(len(stocked), upper=arrays.initial_stock[stocked, None] / model.weeks, yearly=True)
    model.enter(spent, old)
