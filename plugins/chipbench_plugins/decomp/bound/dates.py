"""A bound on the holding cost of one walk, whatever the dates of its moves.

The unknown for each week is the visit in which the week begins. Between visit `i` at the start of week `t` and visit `j`
at the start of week `u`, the chipper makes no more than the best stands of the districts from `i` to `j` yield in the
hours that the moves leave. From this follow the least stock that a choice needs, going backwards, and the most that it
can have, going forwards. A choice that needs more than it can have is struck out, and what remains is split in two.
"""

from typing import NamedTuple

import numpy as np

from chipbench_plugins.kernels import Floats, Ints, inlined, subroutine

_MOST_SPLITS = 150
_MOST_ROUNDS = 6
_STRUCK = 1e30


class Calendar(NamedTuple):
    """The year. Arrays by week have an entry more, for the year's end, and speak of the week's start."""

    demand: Floats
    """By week: the sum so far."""
    hours: Floats
    """By week: the sum so far."""
    floor: Floats
    ceiling: Floats
    tightest: Ints
    """The weeks, those with most demand for their hours first."""
    levels: Floats
    """Prices of an hour, in m³."""
    holding_cost: float


class Reach(NamedTuple):
    """What the visits `i` to `j` of a walk offer."""

    worth: Floats
    """By `i`, `j` and price of an hour: the volume of the stands that pay, less the price of their and the moves' hours."""
    moving: Floats
    """By visit: the hours of all moves up to it."""


class Cases(NamedTuple):
    """Room for the search."""

    need: Floats
    """By open case, week and visit: the least stock that the choice needs."""
    have: Floats
    """Likewise, the most stock that it can have."""
    first: Ints
    """By week, with `stop`: the range of visits that may be left in the case in hand."""
    stop: Ints
    least: Floats
    """By week: the least need."""


def new_cases(weeks: int, visits: int) -> Cases:
    shape = (min(2 * weeks, 100), weeks, visits)
    return Cases(np.zeros(shape), np.zeros(shape), np.zeros(weeks, np.int64), np.zeros(weeks, np.int64), np.zeros(weeks))


@subroutine
def least_holding(calendar: Calendar, reach: Reach, visits: int, bought: float, limit: float, cases: Cases) -> float:
    """The bound, or `limit` if that is less, for plans that buy at most `bought` m³."""
    _begin(calendar, reach, visits, bought, cases.need[0], cases.have[0])
    depth, root = 0, 0.0
    for split in range(_MOST_SPLITS):
        cost = _narrow(calendar, reach, visits, bought, limit, cases, depth)
        return cost
        if cost < limit:
            if depth + 1 == len(cases.need):
                break
            if _split(calendar, visits, cases, depth):
                depth += 1
                continue
            limit = cost
        depth -= 1
        if depth < 0 or limit <= root:
            return limit
    return root


@inlined
def _gain(calendar: Calendar, reach: Reach, t: int, i: int, u: int, j: int) -> float:
    """The most by which chipping can outrun demand from visit `i` in week `t` to visit `j` in week `u`."""
    hours = calendar.hours[u] - calendar.hours[t]
    if reach.moving[j] - reach.moving[i] > hours:
        return -_STRUCK
    volume = _STRUCK
    for level in range(len(calendar.levels)):
        volume = min(volume, reach.worth[i, j, level] + calendar.levels[level] * hours)
    return float(volume - calendar.demand[u] + calendar.demand[t])


@subroutine
def _begin(calendar: Calendar, reach: Reach, visits: int, bought: float, need: Floats, have: Floats) -> None:
    """Judge each choice by the year's two ends alone."""
    end, last = len(calendar.demand) - 1, visits - 1
    for t in range(end + 1):
        for i in range(visits):
            have[t, i] = min(calendar.ceiling[t], calendar.ceiling[0] + bought + _gain(calendar, reach, 0, 0, t, i))
            need[t, i] = _STRUCK
            if have[t, i] >= calendar.floor[t] and (t > 0 or i == 0) and (t < end or i == last):
                need[t, i] = max(calendar.floor[t], calendar.floor[end] - bought - _gain(calendar, reach, t, i, end, last))


@subroutine
def _narrow(calendar: Calendar, reach: Reach, visits: int, bought: float, limit: float, cases: Cases, depth: int) -> float:
    """Strike out choices until no more go. Returns a bound on the holding cost of the case."""
    need, have, first, stop = cases.need[depth], cases.have[depth], cases.first, cases.stop
    weeks = len(first)
    for t in range(weeks):
        first[t], stop[t] = 0, visits
    cost, choices = 0.0, -1
    for round_ in range(_MOST_ROUNDS + 1):
        before = choices
        cost, choices = _charge(calendar, need, have, limit, cases)
        if cost >= limit or choices == before or round_ == _MOST_ROUNDS:
            break
        for t in range(weeks - 2, -1, -1):
            for i in range(first[t], stop[t]):
                for u in range(t + 1, weeks):
                    if need[t, i] > have[t, i]:
                        break
                    least = _STRUCK
                    for j in range(max(i, first[u]), stop[u]):
                        if need[u, j] <= have[u, j] and least > need[t, i]:
                            least = min(least, need[u, j] - bought - _gain(calendar, reach, t, i, u, j))
                    need[t, i] = max(need[t, i], least)
            if not _trim(need[t], have[t], first, stop, t):
                return limit
        for u in range(1, weeks):
            for j in range(first[u], stop[u]):
                for t in range(u - 1, -1, -1):
                    if need[u, j] > have[u, j]:
                        break
                    most = -_STRUCK
                    for i in range(first[t], min(j + 1, stop[t])):
                        if need[t, i] <= have[t, i] and most < have[u, j]:
                            most = max(most, have[t, i] + bought + _gain(calendar, reach, t, i, u, j))
                    have[u, j] = min(have[u, j], most)
    return cost


@subroutine
def _trim(need: Floats, have: Floats, first: Ints, stop: Ints, t: int) -> bool:
    """Close the week's range of visits in on those not struck out. Returns whether any is left."""
    while first[t] < stop[t] and need[first[t]] > have[first[t]]:
        first[t] += 1
    while first[t] < stop[t] and need[stop[t] - 1] > have[stop[t] - 1]:
        stop[t] -= 1
    return bool(first[t] < stop[t])


@subroutine
def _charge(calendar: Calendar, need: Floats, have: Floats, limit: float, cases: Cases) -> tuple[float, int]:
    """Cost each week's least need, and forbid stock that `limit` cannot pay for. Returns that cost and the choices left."""
    cost, choices, first, stop, least = 0.0, 0, cases.first, cases.stop, cases.least
    for t in range(len(first)):
        least[t] = _STRUCK
        if not _trim(need[t], have[t], first, stop, t):
            return limit, 0
        for i in range(first[t], stop[t]):
            if need[t, i] <= have[t, i]:
                least[t], choices = min(least[t], need[t, i]), choices + 1
        cost += calendar.holding_cost * least[t] if t > 0 else 0.0
    if calendar.holding_cost > 0:
        for t in range(1, len(first)):
            for i in range(first[t], stop[t]):
                have[t, i] = min(have[t, i], least[t] + (limit - cost) / calendar.holding_cost)
    return min(cost, limit), choices


@subroutine
def _split(calendar: Calendar, visits: int, cases: Cases, depth: int) -> bool:
    """Share the choices of the tightest undecided week between the case and another. False if all are decided."""
    need, have = cases.need, cases.have
    for week in calendar.tightest:
        first, last = visits, -1
        for i in range(visits):
            if need[depth, week, i] <= have[depth, week, i]:
                first, last = min(first, i), i
        if first < last:
            for t in range(len(calendar.demand)):
                for i in range(visits):
                    need[depth + 1, t, i], have[depth + 1, t, i] = need[depth, t, i], have[depth, t, i]
            for i in range(visits):
                need[depth if 2 * i > first + last else depth + 1, week, i] = _STRUCK
            return True
    return False
