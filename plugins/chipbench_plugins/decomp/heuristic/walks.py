"""Simulated annealing over walks: which districts, in which order, how often, and how thoroughly."""

import math
from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import (
    Floats,
    Ints,
    Random,
    below,
    inlined,
    kernel,
    subroutine,
    tolerance,
    uniform,
)
from chipbench_plugins.decomp.heuristic.allocation import DUST
from chipbench_plugins.decomp.heuristic.evaluation import Timer, Walk, new_walk, set_visit, time_walk

_SLOTS = 2**16


class WalkSearch(NamedTuple):
    current: Walk
    trial: Walk
    best: Walk
    near_miss: Walk
    """A walk with cheaper moves than the best but some stock, which turning its dials might remove."""
    nearest: Ints
    """By district: the others, nearest first."""
    seen: Ints
    """By district: working memory."""
    known: Floats
    """By hash of a walk, in slots that the newest takes over: the hash, and a cost that the walk is known to reach."""


def new_walk_search(timer: Timer) -> WalkSearch:
    cost = timer.year.move_cost + timer.year.move_cost.T
    nearest = np.argsort(cost - np.diag(np.ones(len(cost))), axis=1, kind="stable")[:, min(1, len(cost) - 1) :]
    current, trial, best, near_miss = (new_walk(timer.lots, timer.year) for _ in range(4))
    return WalkSearch(
        current, trial, best, near_miss, nearest.copy(), np.zeros(len(cost), np.int64), np.zeros((_SLOTS, 2))
    )


@kernel
def anneal_walk(
    timer: Timer, search: WalkSearch, random: Random, steps: int, temperature: float, reorder: bool
) -> None:
    """Try ``steps`` changes to the current walk, which must have been timed, and keep the best walk met.

    Without ``reorder``, only dials are turned.
    """
    current, trial = search.current, search.trial
    wood = _wood(timer, search, current)
    for _ in range(steps):
        _copy(current, trial)
        must_matter = _change(timer, search, random, reorder)
        _merge_stays(trial)
        head = current.head[0]
        score = head.cost + _last_straw(timer, current)
        cutoff = score + tolerance(random, temperature)
        hoped_for = timer.year.fixed_holding + 0.5 * (head.cost - head.moves - timer.year.fixed_holding)
        moves = _moves_until(timer, search, trial, 0.93 * wood)
        if moves + hoped_for > cutoff:
            continue
        key = _hash(timer, trial)
        slot = key % _SLOTS
        if search.known[slot, 0] == key and search.known[slot, 1] > cutoff:
            continue
        cost = time_walk(timer, trial, cutoff + 2 * temperature, moves)
        search.known[slot, 0], search.known[slot, 1] = key, min(cost, cutoff + 2 * temperature)
        if _promise(timer, search, trial) < _promise(timer, search, search.near_miss):
            _copy(trial, search.near_miss)
        if cost < search.best.head[0].cost:
            _copy(trial, search.best)
        cost += _last_straw(timer, trial)
        if cost <= cutoff and not (must_matter and abs(cost - score) < 1e-7):
            _copy(trial, current)
            wood = _wood(timer, search, current)


@inlined
def _last_straw(timer: Timer, walk: Walk) -> float:
    """A little cost for the wood taken from the year's first district: a slope towards doing without that district."""
    size, year = walk.head[0].size, timer.year
    if size < 2:
        return 0.0
    first, second = walk.visits[size - 1], walk.visits[size - 2]
    share = first.got * size / (year.need_before[-1] + year.need[-1] + DUST)
    return float(0.4 * year.move_cost[first.district, second.district] * min(share, 1.0))


@inlined
def _promise(timer: Timer, search: WalkSearch, walk: Walk) -> float:
    """The cost if most of the stock could be removed; infinite if it could not then beat the best walk."""
    head, best = walk.head[0], search.best.head[0]
    if head.moves + timer.year.fixed_holding >= best.cost - 1e-6 or head.moves >= best.moves - 1e-6:
        return np.inf
    return float(head.moves + 0.25 * (head.cost - head.moves))


@subroutine
def _change(timer: Timer, search: WalkSearch, random: Random, reorder: bool) -> bool:
    """Change the trial walk. Returns whether a dial was turned, which must matter: idle dials hinder later changes."""
    walk = search.trial
    size = walk.head[0].size
    index, other = below(random, size), below(random, size)
    kind = uniform(random) if reorder else 0.82 + 0.18 * uniform(random)
    if kind < 0.22:
        _reverse(walk, min(index, other), max(index, other) + 1)
    elif kind < 0.44:
        _move_stretch(walk, random, index)
    elif kind < 0.50:
        _swap(walk, index, other)
    elif kind < 0.58 and size > 1:
        _remove(walk, index)
    elif kind < 0.66:
        walk.visits[index].district = _near(search, random, walk.visits[index].district)
    elif kind < 0.80 and size + 4 < len(walk.visits):
        _add_visit(timer, search, random, index)
        if uniform(random) < 0.4:
            _remove(walk, below(random, size + 1))
    elif kind < 0.84:
        if uniform(random) < 0.6:
            walk.visits[index].quota = np.inf
        else:
            walk.visits[index].patience = 1.0
    else:
        _turn_dial(walk, random, index)
        return True
    return False


@inlined
def _add_visit(timer: Timer, search: WalkSearch, random: Random, index: int) -> None:
    """Add a district before, after or in the middle of a visit: a near one, or any with a due lot."""
    walk, lots = search.trial, timer.lots
    host = walk.visits[index].district
    district = _near(search, random, host)
    quota = np.inf if uniform(random) < 0.7 else uniform(random) * lots.district_volume[district]
    if lots.due_volume > DUST and uniform(random) < 0.5:
        district, quota = below(random, len(lots.first_due)), 0.0
    place = index + below(random, 2)
    if uniform(random) < 0.15:
        _insert(walk, index + 1, host)
        walk.visits[index].quota = uniform(random) * walk.visits[index].got
        place = index + 1
    _insert(walk, place, district)
    walk.visits[place].quota = quota
    walk.visits[place].patience = walk.visits[index + 1 if place == index else index].patience


@inlined
def _turn_dial(walk: Walk, random: Random, index: int) -> None:
    visit, kind = walk.visits[index], uniform(random)
    turn = (0.4 if uniform(random) < 0.5 else 0.08) * (2 * uniform(random) - 1)
    if kind < 0.1:
        visit.quota = visit.got * uniform(random)
    elif kind < 0.5:
        visit.quota = visit.got * (1 + turn)
    else:
        visit.patience = min(max(visit.patience * math.exp(turn), 0.3), 4.0)


@inlined
def _move_stretch(walk: Walk, random: Random, start: int) -> None:
    """Move a few visits elsewhere, by three reversals; without one of them the stretch arrives reversed."""
    size = walk.head[0].size
    length = 1 + below(random, 3 if uniform(random) < 0.7 else size)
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
    return int(search.nearest[district, int(uniform(random) ** 3 * search.nearest.shape[1])])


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
    for later in range(walk.head[0].size, index, -1):
        walk.visits[later] = walk.visits[later - 1]
    set_visit(walk, index, district)
    walk.head[0].size += 1


@inlined
def _remove(walk: Walk, index: int) -> None:
    walk.head[0].size -= 1
    for later in range(index, walk.head[0].size):
        walk.visits[later] = walk.visits[later + 1]


@inlined
def _merge_stays(walk: Walk) -> None:
    for index in range(walk.head[0].size - 1, 0, -1):
        if walk.visits[index].district == walk.visits[index - 1].district:
            walk.visits[index - 1].quota += walk.visits[index].quota
            _remove(walk, index)


@inlined
def _hash(timer: Timer, walk: Walk) -> int:
    """52 bits, so that a float holds them. The margin of hours is part of it, as it changes the cost."""
    key = np.uint64(timer.year.hours[0] * 1e6)
    for index in range(walk.head[0].size):
        visit = walk.visits[index]
        dials = int(min(visit.quota, 1e8) * 1e3) * 7919 + int(visit.patience * 1e6)
        key = (key ^ np.uint64(dials * 2003 + visit.district)) * np.uint64(0x9E3779B97F4A7C15)
        key ^= key >> np.uint64(29)
    return int(np.int64(key >> np.uint64(12)))


@inlined
def _copy(source: Walk, target: Walk) -> None:
    target.head[0] = source.head[0]
    for index in range(source.head[0].size):
        target.visits[index] = source.visits[index]


@inlined
def _wood(timer: Timer, search: WalkSearch, walk: Walk) -> float:
    """The volume in the districts that the walk visits, but for the first of the year, which is seldom used up."""
    wood = 0.0
    search.seen[:] = 0
    for index in range(walk.head[0].size - 1):
        district = walk.visits[index].district
        wood += 0.0 if search.seen[district] else timer.lots.district_volume[district]
        search.seen[district] = 1
    return wood


@inlined
def _moves_until(timer: Timer, search: WalkSearch, walk: Walk, wood: float) -> float:
    """The cost of the moves that reach this much wood: a quick way to dismiss a walk without timing it."""
    cost = 0.0
    search.seen[:] = 0
    for index in range(walk.head[0].size - 1):
        district = walk.visits[index].district
        if wood <= 0:
            break
        wood -= 0.0 if search.seen[district] else timer.lots.district_volume[district]
        search.seen[district] = 1
        cost += timer.year.move_cost[walk.visits[index + 1].district, district]
    return cost
