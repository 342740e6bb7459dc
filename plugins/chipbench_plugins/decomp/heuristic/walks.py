"""Simulated annealing over walks: which districts, in which order, how often, and how thoroughly."""

import math
from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared import kernels
from chipbench_plugins._shared.kernels import Floats, Ints, Random, below, inlined, kernel, subroutine, uniform
from chipbench_plugins.decomp.heuristic.allocation import EPSILON
from chipbench_plugins.decomp.heuristic.evaluation import ScheduleEvaluator, Walk, evaluate_walk, new_walk, set_visit
from chipbench_plugins.decomp.params import WalkParams


class WalkSearch(NamedTuple):
    params: WalkParams
    """As a record, so its probabilities are cumulative."""
    current: Walk
    trial: Walk
    best: Walk
    alternative: Walk
    """A walk with cheaper moves than the best but some stock, which other quotas and thresholds might remove."""
    neighbours: Ints
    """By district: the others, nearest first."""
    visited: Ints
    """By district: working memory."""
    cache: Floats
    """By hash of a walk, in slots that the newest takes over: the hash, and a cost that the walk is known to reach.

    It must be cleared when the evaluator changes.
    """


def new_walk_search(evaluator: ScheduleEvaluator, params: WalkParams) -> WalkSearch:
    cost = evaluator.year.move_cost + evaluator.year.move_cost.T
    neighbours = np.argsort(cost - np.diag(np.ones(len(cost))), axis=1, kind="stable")[:, min(1, len(cost) - 1) :]
    return WalkSearch(
        params=params.as_record(),
        current=new_walk(evaluator.lots, evaluator.year),
        trial=new_walk(evaluator.lots, evaluator.year),
        best=new_walk(evaluator.lots, evaluator.year),
        alternative=new_walk(evaluator.lots, evaluator.year),
        neighbours=neighbours.copy(),
        visited=np.zeros(len(cost), np.int64),
        cache=np.zeros((params.cache_size, 2)),
    )


@kernel
def anneal_walk(
    evaluator: ScheduleEvaluator, search: WalkSearch, random: Random, steps: int, temperature: float, reorder: bool
) -> None:
    """Try ``steps`` changes to the current walk, which must have been evaluated, and keep the best walk met.

    Without ``reorder``, only quotas and thresholds change.
    """
    params, current, trial, fixed = search.params, search.current, search.trial, evaluator.year.fixed_holding
    volume = _visited_volume(evaluator, search, current)
    for _ in range(steps):
        adjusted = random_neighbour(evaluator, search, random, reorder)
        summary = current.summary[0]
        score = summary.cost + params.first_visit_penalty * _first_visit_cost(evaluator, current)
        cutoff = score + kernels.tolerance(random, temperature)
        expected_stock_cost = fixed + params.filter_stock * (summary.cost - summary.moves - fixed)
        moves = _moves_until(evaluator, search, trial, params.filter_volume * volume)
        if moves + expected_stock_cost > cutoff:
            continue
        key = _hash(trial)
        slot = key % len(search.cache)
        if search.cache[slot, 0] == key and search.cache[slot, 1] > cutoff:
            continue
        limit = cutoff + params.cutoff_temperatures * temperature
        cost = evaluate_walk(evaluator, trial, limit, moves)
        search.cache[slot, 0], search.cache[slot, 1] = key, min(cost, limit)
        if _optimistic_cost(evaluator, search, trial) < _optimistic_cost(evaluator, search, search.alternative):
            copy_walk(trial, search.alternative)
        if cost < search.best.summary[0].cost:
            copy_walk(trial, search.best)
        cost += params.first_visit_penalty * _first_visit_cost(evaluator, trial)
        if cost <= cutoff and not (adjusted and abs(cost - score) < 1e-7):
            copy_walk(trial, current)
            volume = _visited_volume(evaluator, search, current)


@inlined
def _first_visit_cost(evaluator: ScheduleEvaluator, walk: Walk) -> float:
    """The year's first move, weighted by the wood taken before it: a slope towards doing without that district."""
    size, year = walk.summary[0].size, evaluator.year
    if size < 2:
        return 0.0
    first, second = walk.visits[size - 1], walk.visits[size - 2]
    share = first.chipped * size / (year.earlier_requirement[-1] + year.requirement[-1] + EPSILON)
    return float(year.move_cost[first.district, second.district] * min(share, 1.0))


@inlined
def _optimistic_cost(evaluator: ScheduleEvaluator, search: WalkSearch, walk: Walk) -> float:
    """The cost if most of the stock could be removed; infinite if it could not then beat the best walk."""
    summary, best = walk.summary[0], search.best.summary[0]
    if summary.moves + evaluator.year.fixed_holding >= best.cost - 1e-6 or summary.moves >= best.moves - 1e-6:
        return np.inf
    return float(summary.moves + search.params.alternative_stock * (summary.cost - summary.moves))


@subroutine
def random_neighbour(evaluator: ScheduleEvaluator, search: WalkSearch, random: Random, reorder: bool) -> bool:
    """Make the trial one. Returns whether a visit was adjusted, which must change the cost, or it hinders others."""
    copy_walk(search.current, search.trial)
    walk, params = search.trial, search.params
    size = walk.summary[0].size
    index, other = below(random, size), below(random, size)
    lowest = 0.0 if reorder else (params.p_insert + params.p_reset) / 2
    kind = lowest + (1 - lowest) * uniform(random)
    if kind < params.p_reverse:
        _reverse(walk, min(index, other), max(index, other) + 1)
    elif kind < params.p_relocate:
        _relocate(walk, params, random, index)
    elif kind < params.p_swap:
        _swap(walk, index, other)
    elif kind < params.p_remove and size > 1:
        _remove(walk, index)
    elif kind < params.p_replace:
        walk.visits[index].district = _near(search, random, walk.visits[index].district)
    elif kind < params.p_insert and size + 4 < len(walk.visits):
        _add_visit(evaluator, search, random, index)
        if uniform(random) < params.insert_and_remove:
            _remove(walk, below(random, size + 1))
    elif kind < params.p_reset:
        if uniform(random) < params.reset_quota:
            walk.visits[index].quota = np.inf
        else:
            walk.visits[index].threshold = 1.0
    else:
        _adjust(walk, params, random, index)
        return True
    _merge_repeats(walk)
    return False


@inlined
def _add_visit(evaluator: ScheduleEvaluator, search: WalkSearch, random: Random, index: int) -> None:
    """Add a district before, after or in the middle of a visit: a near one, or any with a due lot."""
    walk, lots, params = search.trial, evaluator.lots, search.params
    host = walk.visits[index].district
    district = _near(search, random, host)
    quota = np.inf if uniform(random) < params.insert_unlimited else uniform(random) * lots.district_volume[district]
    if lots.due_volume > EPSILON and uniform(random) < params.insert_due:
        district, quota = below(random, len(lots.first_due)), 0.0
    place = index + below(random, 2)
    if uniform(random) < params.insert_splitting:
        _insert(walk, index + 1, host)
        walk.visits[index].quota = uniform(random) * walk.visits[index].chipped
        place = index + 1
    _insert(walk, place, district)
    walk.visits[place].quota = quota
    walk.visits[place].threshold = walk.visits[index + 1 if place == index else index].threshold


@inlined
def _adjust(walk: Walk, params: WalkParams, random: Random, index: int) -> None:
    visit, kind = walk.visits[index], uniform(random)
    change = (params.large_step if uniform(random) < 0.5 else params.small_step) * (2 * uniform(random) - 1)
    if kind < params.redraw_quota:
        visit.quota = visit.chipped * uniform(random)
    elif kind < params.adjust_quota:
        visit.quota = visit.chipped * (1 + change)
    else:
        visit.threshold = min(max(visit.threshold * math.exp(change), params.min_threshold), params.max_threshold)


@inlined
def _relocate(walk: Walk, params: WalkParams, random: Random, start: int) -> None:
    """Move a few visits elsewhere, by three reversals; without one of them the segment arrives reversed."""
    size = walk.summary[0].size
    length = 1 + below(random, params.short_segment if uniform(random) < params.short_relocations else size)
    end, place = min(start + length, size), below(random, size + 1)
    if uniform(random) < 0.5:
        _reverse(walk, start, end)
    if place < start:
        _reverse(walk, place, start)
        _reverse(walk, place, end)
    elif place > end:
        _reverse(walk, end, place)
        _reverse(walk, start, place)


@inlined
def _near(search: WalkSearch, random: Random, district: int) -> int:
    return int(search.neighbours[district, int(uniform(random) ** 3 * search.neighbours.shape[1])])


@inlined
def _swap(walk: Walk, i: int, j: int) -> None:
    spare = len(walk.visits) - 1
    walk.visits[spare] = walk.visits[i]
    walk.visits[i] = walk.visits[j]
    walk.visits[j] = walk.visits[spare]


@subroutine
def _reverse(walk: Walk, start: int, end: int) -> None:
    for offset in range((end - start) // 2):
        _swap(walk, start + offset, end - 1 - offset)


@inlined
def _insert(walk: Walk, index: int, district: int) -> None:
    for later in range(walk.summary[0].size, index, -1):
        walk.visits[later] = walk.visits[later - 1]
    set_visit(walk, index, district)
    walk.summary[0].size += 1


@inlined
def _remove(walk: Walk, index: int) -> None:
    walk.summary[0].size -= 1
    for later in range(index, walk.summary[0].size):
        walk.visits[later] = walk.visits[later + 1]


@inlined
def _merge_repeats(walk: Walk) -> None:
    for index in range(walk.summary[0].size - 1, 0, -1):
        if walk.visits[index].district == walk.visits[index - 1].district:
            walk.visits[index - 1].quota += walk.visits[index].quota
            _remove(walk, index)


@inlined
def _hash(walk: Walk) -> int:
    """52 bits, so that a float holds them."""
    key = np.uint64(1)
    for index in range(walk.summary[0].size):
        visit = walk.visits[index]
        settings = int(min(visit.quota, 1e8) * 1e3) * 7919 + int(visit.threshold * 1e6)
        key = (key ^ np.uint64(settings * 2003 + visit.district)) * np.uint64(0x9E3779B97F4A7C15)
        key ^= key >> np.uint64(29)
    return int(np.int64(key >> np.uint64(12)))


@inlined
def copy_walk(source: Walk, target: Walk) -> None:
    target.summary[0] = source.summary[0]
    for index in range(source.summary[0].size):
        target.visits[index] = source.visits[index]


@inlined
def _visited_volume(evaluator: ScheduleEvaluator, search: WalkSearch, walk: Walk) -> float:
    """The volume in the districts that the walk visits, but for the first of the year, which is seldom used up."""
    volume = 0.0
    search.visited[:] = 0
    for index in range(walk.summary[0].size - 1):
        district = walk.visits[index].district
        volume += 0.0 if search.visited[district] else evaluator.lots.district_volume[district]
        search.visited[district] = 1
    return volume


@inlined
def _moves_until(evaluator: ScheduleEvaluator, search: WalkSearch, walk: Walk, volume: float) -> float:
    """The cost of the moves that reach this much wood, and the last due lots: a quick way to dismiss a walk."""
    lots, cost, needed = evaluator.lots, 0.0, 0.0
    search.visited[:] = 0
    for index in range(walk.summary[0].size - 1):
        district, before = walk.visits[index].district, walk.visits[index + 1].district
        cost += evaluator.year.move_cost[before, district]
        if volume > 0 or lots.first_due[before] < lots.first[before + 1]:
            needed = cost
        volume -= 0.0 if search.visited[district] else lots.district_volume[district]
        search.visited[district] = 1
    return needed
