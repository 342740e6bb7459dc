"""A depth-first search for the walks, with revisits, that could belong to a plan cheaper than a threshold.

It is pruned by completion bounds: a table of the least cost to finish from each state of the due windows (see
`visits`). Without due stands, a state is the set of districts visited.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints, kernel, subroutine
from chipbench_plugins.decomp.bound import visits, yield_classes
from chipbench_plugins.decomp.bound.propagation import Calendar, Domains, Segments, least_holding
from chipbench_plugins.decomp.bound.visits import Windows, deadlines, newly_served
from chipbench_plugins.decomp.bound.walk import shortest
from chipbench_plugins.decomp.bound.yield_classes import TOLERANCE, allowed_weeks, changeover_hours
from chipbench_plugins.decomp.params import EnumerationParams

Units = NDArray[np.int32]
_MAX_UNITS = 60_000
"""The table counts cost in whole units, rounded down, and stops at this many."""
_NODE_EFFORT = 1e-4
"""The work of one node, where bounding a whole walk is 1."""


class Network(NamedTuple):
    """The districts and the moves between them."""

    cost: Floats
    """Infinite for a move that fits in no week, and on the diagonal."""
    hours: Floats
    """Less the changeover that an arrival saves."""
    surplus: Floats
    """By district and price of an hour: the volume of the stands that pay, less the price of their hours."""
    ready: Floats
    """By district and stage: the wood that may have been chipped."""
    windows: Windows
    completion: NDArray[np.uint16]
    """By state and district reached: the least further cost of all windows and enough wood, in units."""
    unit: float
    start: int
    price: float


class PartialWalk(NamedTuple):
    """The walk in hand, by visit, in a depth-first search."""

    district: Ints
    state: Ints
    served: Ints
    """By visit and district: the digits of the state before the visit."""
    cost: Floats
    segments: Segments


def new_walk(network: Network, longest: int) -> PartialWalk:
    segments = Segments(
        surplus=np.zeros((longest, longest, network.surplus.shape[1])),
        moving=np.zeros(longest),
        districts=np.zeros((longest, longest), np.int64),
        ready=np.zeros((longest, longest, network.ready.shape[1])),
    )
    state, served = np.zeros(longest, np.int64), np.zeros((longest + 1, len(network.cost)), np.int64)
    district = np.full(longest + 1, -1)
    return PartialWalk(district=district, state=state, served=served, cost=np.zeros(longest), segments=segments)


def new_calendar(arrays: Arrays, chains: list[list[visits.Window]], level_count: int) -> Calendar:
    work = arrays.chip_hours + changeover_hours(arrays)
    hours = yield_classes.week_hours(arrays)
    return Calendar(
        demand=np.cumsum([0, *arrays.demand]),
        hours=np.cumsum([0, *hours]),
        floor=np.array([0, *arrays.safety_stock]) - TOLERANCE,
        ceiling=np.array([arrays.initial_inventory, *[min(arrays.storage_capacity, 1e20)] * len(hours)]) + TOLERANCE,
        levels=np.append(0.0, yield_classes.yield_levels(arrays.volume / work, work, level_count - 1)),
        holding_cost=arrays.holding_cost,
        due=visits.due_districts(chains, len(hours)),
        stage=np.searchsorted(np.unique(arrays.earliest), np.arange(len(hours) + 1)),
    )


def new_network(arrays: Arrays, calendar: Calendar, windows: Windows, max_threshold: float) -> Network:
    levels, ready = calendar.levels, np.zeros((len(arrays.move_cost), calendar.stage[-1] + 1))
    in_time = arrays.earliest < len(arrays.hours)
    np.add.at(ready, (arrays.district[in_time], calendar.stage[arrays.earliest[in_time] + 1]), arrays.volume[in_time])
    count, changeover = len(arrays.move_cost), changeover_hours(arrays)
    usable = (arrays.move_hours <= arrays.hours.max() + TOLERANCE) & ~np.eye(count, dtype=bool)
    by_stand = arrays.volume[:, None] - (arrays.chip_hours + changeover)[:, None] * levels
    surplus = np.zeros((count, len(levels)))
    np.add.at(surplus, arrays.district, np.maximum(by_stand, 0) * allowed_weeks(arrays).any(axis=1, keepdims=True))
    return Network(
        cost=np.where(usable, arrays.move_cost, np.inf),
        hours=np.maximum(arrays.move_hours - changeover, 0),
        surplus=surplus,
        ready=ready.cumsum(axis=1),
        windows=windows,
        completion=np.zeros((windows.strides[-1], count), np.uint16),
        unit=max_threshold / _MAX_UNITS,
        start=arrays.start_district,
        price=arrays.purchase_price,
    )


def fill_completion_bounds(arrays: Arrays, params: EnumerationParams, network: Network, limit: float) -> Iterator[None]:
    quota = (np.cumsum(arrays.demand) + arrays.safety_stock).max() - arrays.initial_inventory
    quota -= _most_bought(network, limit, len(arrays.demand)) + TOLERANCE
    units = np.minimum(shortest(network.cost[None])[0].T / network.unit, _MAX_UNITS).astype(np.int32, order="C")
    best, strides = np.empty(len(units), np.int32), network.windows.strides
    for stop in range(len(network.completion), 0, -params.sets_per_step):
        served = (stop - 1) % strides[1:] // strides[:-1]
        _fill_states(network, units, best, served, quota, max(stop - params.sets_per_step, 0), stop)
        yield


def least_cost(network: Network) -> float:
    """Of the moves of any walk, once the completion bounds are filled in."""
    district, due, never = np.arange(len(network.cost)), network.windows.due[:, 0], network.windows.due.max()
    leaving = np.where(district[:, None] == district, never, due).min(axis=1)
    units = network.completion[network.windows.opened[district, leaving] * network.windows.strides[:-1], district]
    return float(network.unit * (units.min() if network.start < 0 else units[network.start]))


@kernel
def _most_bought(network: Network, budget: float, weeks: int) -> float:
    return weeks * TOLERANCE + (max(budget, 0.0) / network.price if network.price > 0 else 1e20)


@kernel
def _fill_states(
    network: Network, units_to: Units, best: Units, served: Ints, quota: float, first: int, stop: int
) -> None:
    """Held and Karp's recursion, from state `stop - 1`, whose digits are `served`, down to `first`.

    States with nothing due and enough wood keep zeros, as do those that no walk reaches.
    """
    count, windows = len(units_to), network.windows
    for state in range(stop - 1, first - 1, -1):
        soonest, second = deadlines(windows, served)
        volume, reached = 0.0, True
        for district in range(count):
            volume += network.surplus[district, 0] * (served[district] > 0)
            reached &= newly_served(windows, served, district, soonest, second) >= 0
            best[district] = _MAX_UNITS
        if reached and (volume < quota or soonest < windows.opened.shape[1] - 1):
            for there in range(count):
                more = newly_served(windows, served, there, soonest, second)
                if more > 0:
                    onward = np.int32(network.completion[state + more * windows.strides[there], there])
                    for here in range(count):
                        best[here] = min(best[here], np.int32(units_to[there, here] + onward))
            for here in range(count):
                network.completion[state, here] = best[here]
        for district in range(count):
            served[district] -= 1
            if served[district] >= 0:
                break
            served[district] = windows.opened[district, -1]


@kernel
def next_walk(
    calendar: Calendar,
    network: Network,
    walk: PartialWalk,
    domains: Domains,
    depth: int,
    stock_bound: float,
    threshold: float,
    params: EnumerationParams,
) -> tuple[int, float]:
    """Search on for a while, or to the next walk under `threshold`. Returns the depth and that walk's bound."""
    tested = 0.0
    while depth >= 0 and tested < params.walks_per_step:
        tested += _NODE_EFFORT
        walk.district[depth] += 1
        there = walk.district[depth]
        if there == len(network.cost):
            depth -= 1
            continue
        served = walk.served[depth]
        soonest, second = deadlines(network.windows, served)
        more = newly_served(network.windows, served, there, soonest, second)
        cost, state = 0.0 if network.start in (-1, there) else np.inf, more * network.windows.strides[there]
        if depth > 0:
            cost = walk.cost[depth - 1] + network.cost[walk.district[depth - 1], there]
            state += walk.state[depth - 1]
        least = cost + network.completion[state, there] * network.unit + stock_bound
        if least >= threshold:
            continue
        walk.cost[depth], walk.state[depth] = cost, state
        for district in range(len(served)):
            walk.served[depth + 1, district] = served[district] + more * (district == there)
        _extend(calendar, network, walk, depth)
        if depth + 1 == len(walk.cost):  # too long to follow further
            return depth, least
        depth += 1
        walk.district[depth] = -1
        if network.completion[state, there] == 0:
            tested += 1
            bought = _most_bought(network, threshold - cost, len(calendar.demand))
            holding = least_holding(
                calendar, walk.segments, depth, bought, threshold - cost, domains, params.propagation_rounds
            )
            if holding < threshold - cost:
                return depth, cost + max(holding, stock_bound)
    return depth, threshold


@subroutine
def _extend(calendar: Calendar, network: Network, walk: PartialWalk, j: int) -> None:
    """Work out every segment that ends at the new visit `j`. A district counts once in a segment."""
    surplus, moving, there = walk.segments.surplus, walk.segments.moving, walk.district[j]
    hours = network.hours[walk.district[j - 1], there] if j > 0 else 0.0
    moving[j] = moving[j - 1] + hours if j > 0 else 0.0
    for level in range(len(calendar.levels)):
        surplus[j, j, level] = network.surplus[there, level]
    districts, ready, fresh = walk.segments.districts, walk.segments.ready, 1.0
    districts[j, j] = 1 << there
    for stage in range(ready.shape[2]):
        ready[j, j, stage] = network.ready[there, stage]
    for i in range(j - 1, -1, -1):
        fresh = 0.0 if walk.district[i] == there else fresh
        districts[i, j] = districts[i, j - 1] | 1 << there
        for stage in range(ready.shape[2]):
            ready[i, j, stage] = ready[i, j - 1, stage] + fresh * network.ready[there, stage]
        for level in range(len(calendar.levels)):
            gained = fresh * network.surplus[there, level]
            surplus[i, j, level] = surplus[i, j - 1, level] + gained - calendar.levels[level] * hours
