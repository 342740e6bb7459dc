"""Simulated annealing for the cheapest path through districts that hold a quota of wood, a quota travelling salesman.

It knows no weeks, so a step takes constant time, and it gives the search for walks a start that would take that search
long to find where districts are many. A depot closes the path to a tour; it stands at both ends of ``order``.
"""

import math
from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import (
    Floats,
    Ints,
    Random,
    below,
    inlined,
    kernel,
    record,
    reverse,
    subroutine,
    tolerance,
    uniform,
)
from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.decomp.params import TourParams


class Tour(NamedTuple):
    cost: Floats
    """Between districts, and the depot after them."""
    volume: Floats
    neighbours: Ints
    order: Ints
    place: Ints
    """By district: where it is in ``order``, or 0 if it is not visited."""
    reversal: Floats
    """By place: what the way there from the depot would cost more if it were driven backwards."""
    best: Ints
    state: Any


def new_tour(move_cost: Floats, volume: Floats, neighbours: Ints, start: int, first: int, quota: float) -> Tour:
    """A tour of the district ``first`` alone."""
    depot = len(volume)
    cost = np.pad(move_cost, (0, 1))
    if start >= 0:
        cost[depot] = cost[start]
    order, place = np.full(depot + 3, depot), np.zeros(depot + 1, np.int64)
    order[1], place[first] = first, 1
    state = record(size=int, cost=float, lack=float, best_size=int, best_cost=float)
    state[0] = 1, cost[depot, first], quota - volume[first], 1, np.inf
    return Tour(cost, volume, neighbours, order, place, np.zeros(depot + 3), order.copy(), state)


@kernel
def anneal_tour(
    tour: Tour, params: TourParams, random: Random, steps: int, temperature: float, penalty: float
) -> float:
    """``penalty`` is per m³ that the tour lacks. Returns the share of the steps in which it lacked none."""
    state, enough = tour.state[0], 0
    for _ in range(steps):
        here, limit = below(random, state.size + 1), tolerance(random, temperature)
        anchor = tour.order[here + (here == 0 or (here < state.size and uniform(random) < 0.5))]
        district = tour.neighbours[anchor, int(uniform(random) ** 2 * min(tour.neighbours.shape[1], params.neighbours))]
        there, kind = tour.place[district], uniform(random)
        if uniform(random) < params.any_place:
            there = 1 + below(random, state.size)
        if kind < params.p_remove:
            _exchange(tour, here, -1, max(here, 1), limit, penalty)
        elif there == 0:
            dropped = here + below(random, 2) if kind < params.p_reverse else 1 + below(random, state.size)
            _exchange(
                tour, here, district, dropped if uniform(random) < params.insert_and_remove else 0, limit, penalty
            )
        elif kind < params.p_reverse:
            other = there - (anchor != tour.order[here])
            _reverse(tour, min(here, other) + 1, max(here, other), limit)
        else:
            length = below(random, params.longest_segment)
            first, last = (there, there + length) if uniform(random) < 0.5 else (there - length, there)
            _relocate(tour, max(first, 1), min(last, state.size), here, limit)
        if state.lack <= 0:
            enough += 1
            if state.cost < state.best_cost - 1e-9:
                state.best_cost, state.best_size = state.cost, state.size
                for place in range(1, state.size + 1):
                    tour.best[place] = tour.order[place]
    return enough / steps


@inlined
def _detour(tour: Tour, before: int, first: int, last: int, after: int) -> float:
    return float(tour.cost[before, first] + tour.cost[last, after] - tour.cost[before, after])


@inlined
def _reverse(tour: Tour, first: int, last: int, limit: float) -> None:
    if first < last:
        order = tour.order
        change = tour.reversal[last] - tour.reversal[first]
        change += _detour(tour, order[first - 1], order[last], order[first], order[last + 1])
        change -= _detour(tour, order[first - 1], order[first], order[last], order[last + 1])
        if change <= limit:
            reverse(order, first, last)
            _recount(tour)


@inlined
def _relocate(tour: Tour, first: int, last: int, here: int, limit: float) -> None:
    """Move a segment to after the place ``here``, whichever way round is cheaper."""
    if first - 1 <= here <= last:
        return
    order = tour.order
    ahead = _detour(tour, order[here], order[first], order[last], order[here + 1])
    back = _detour(tour, order[here], order[last], order[first], order[here + 1])
    back += tour.reversal[last] - tour.reversal[first]
    if min(ahead, back) - _detour(tour, order[first - 1], order[first], order[last], order[last + 1]) <= limit:
        if ahead <= back:
            reverse(order, first, last)
        reverse(order, here + 1 if here < first else last + 1, first - 1 if here < first else here)
        reverse(order, min(here + 1, first), max(here, last))
        _recount(tour)


@subroutine
def _exchange(tour: Tour, here: int, added: int, dropped: int, limit: float, penalty: float) -> None:
    """Add a district, unless -1, after the place ``here``, and drop the one at the place ``dropped``, unless 0."""
    state, order, change = tour.state[0], tour.order, 0.0
    lack = state.lack
    if added >= 0:
        change, lack = _detour(tour, order[here], added, added, order[here + 1]), lack - tour.volume[added]
    if dropped > state.size or (added < 0 and state.size == 1):
        return
    if dropped > 0:
        before = added if added >= 0 and dropped == here + 1 else order[dropped - 1]
        after = added if added >= 0 and dropped == here else order[dropped + 1]
        change -= _detour(tour, before, order[dropped], order[dropped], after)
        lack += tour.volume[order[dropped]]
    if change + penalty * (max(lack, 0.0) - max(state.lack, 0.0)) > limit:
        return
    if added >= 0:
        for place in range(state.size + 1, here, -1):
            order[place + 1] = order[place]
        order[here + 1] = added
        state.size += 1
    if dropped > 0:
        dropped += added >= 0 and dropped > here
        tour.place[order[dropped]] = 0
        for place in range(dropped, state.size + 1):
            order[place] = order[place + 1]
        state.size -= 1
    state.lack = lack
    _recount(tour)


@subroutine
def _recount(tour: Tour) -> None:
    state, order = tour.state[0], tour.order
    state.cost = 0.0
    for place in range(1, state.size + 1):
        before, district = order[place - 1], order[place]
        tour.place[district] = place
        tour.reversal[place] = tour.reversal[place - 1] + tour.cost[district, before] - tour.cost[before, district]
        state.cost += tour.cost[before, district]


def search_tour(
    tour: Tour, params: TourParams, random: Random, short_move: float, effort: float
) -> Generator[None, None, list[int]]:
    """The districts of the best path found, in order of time."""
    steps = effort * params.steps_per_district * min(len(tour.volume), params.max_districts)
    calls, settings = max(round(steps / params.steps_per_call), params.min_calls), params.as_record()
    penalty, cooling = (
        2 * short_move / (float(tour.volume.mean()) or 1.0),
        params.end_temperature / params.start_temperature,
    )
    for call in range(calls):
        temperature = short_move * params.start_temperature * cooling ** (call / calls)
        with metered("tour_steps", steps / calls):
            feasible = anneal_tour(tour, settings, random, math.ceil(steps / calls), temperature, penalty)
        penalty *= params.penalty_step ** (1 if feasible < params.feasible_share else -1)
        yield
    return list(tour.best[1 : tour.state["best_size"][0] + 1].tolist())
