"""A bound on the holding cost of one walk, whatever the dates of its moves.

The unknown for each week is the visit in which the week begins. Between visit `i` at the start of week `t` and visit
`j` at the start of week `u`, the chipper makes no more than the best stands of the districts from `i` to `j` yield in
the hours that the moves leave. From this follow the least stock that a choice needs, going backwards, and the most
that it can have, going forwards. A choice that needs more than it can have is struck out.
"""

from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Floats, Ints, inlined, subroutine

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
    levels: Floats
    """Prices of an hour, in m³."""
    holding_cost: float


class Reach(NamedTuple):
    """What the visits `i` to `j` of a walk offer."""

    worth: Floats
    """By `i`, `j` and price of an hour: the surplus of the stands that pay, less the price of the moves."""
    moving: Floats
    """By visit: the hours of all moves up to it."""


class Choices(NamedTuple):
    """What is known of the visit in which each week begins."""

    need: Floats
    """By week and visit: the least stock that the choice needs."""
    have: Floats
    """By week and visit: the most stock that it can have."""
    first: Ints
    """By week, with `stop`: the range of visits that holds all choices left."""
    stop: Ints
    least: Floats
    """By week: the least need."""


def new_choices(weeks: int, visits: int) -> Choices:
    first, stop = np.zeros((2, weeks), np.int64)
    return Choices(np.zeros((weeks, visits)), np.zeros((weeks, visits)), first, stop, np.zeros(weeks))


@subroutine
def least_holding(calendar: Calendar, reach: Reach, visits: int, bought: float, limit: float, left: Choices) -> float:
    """The bound, or `limit` if that is less, for plans that buy at most `bought` m³. Fills in the choices `left`."""
    _begin(calendar, reach, visits, bought, left)
    cost, count = _charge(calendar, left, limit)
    for _ in range(_MOST_ROUNDS):
        if cost >= limit or not _raise_needs(calendar, reach, bought, left):
            return limit
        _lower_haves(calendar, reach, bought, left)
        before = count
        cost, count = _charge(calendar, left, limit)
        if count == before:
            break
    return cost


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
def _begin(calendar: Calendar, reach: Reach, visits: int, bought: float, left: Choices) -> None:
    """Judge each choice by the year's two ends alone."""
    need, have, end, last = left.need, left.have, len(calendar.demand) - 1, visits - 1
    for t in range(end + 1):
        left.first[t], left.stop[t] = 0, visits
        for i in range(visits):
            have[t, i] = min(calendar.ceiling[t], calendar.ceiling[0] + bought + _gain(calendar, reach, 0, 0, t, i))
            need[t, i] = _STRUCK
            if have[t, i] >= calendar.floor[t] and (t > 0 or i == 0) and (t < end or i == last):
                need[t, i] = max(
                    calendar.floor[t], calendar.floor[end] - bought - _gain(calendar, reach, t, i, end, last)
                )


@inlined
def _raise_needs(calendar: Calendar, reach: Reach, bought: float, left: Choices) -> bool:
    """A choice needs enough stock to reach some choice of every later week. Returns whether each week keeps one."""
    need, have, first, stop, _ = left
    for t in range(len(first) - 2, -1, -1):
        for i in range(first[t], stop[t]):
            for u in range(t + 1, len(first)):
                if need[t, i] > have[t, i]:
                    break
                least = _STRUCK
                for j in range(max(i, first[u]), stop[u]):
                    if need[u, j] <= have[u, j] and least > need[t, i]:
                        least = min(least, need[u, j] - bought - _gain(calendar, reach, t, i, u, j))
                need[t, i] = max(need[t, i], least)
        if not _trim(left, t):
            return False
    return True


@inlined
def _lower_haves(calendar: Calendar, reach: Reach, bought: float, left: Choices) -> None:
    """A choice has no more stock than some choice of every earlier week can pass on."""
    need, have, first, stop, _ = left
    for u in range(1, len(first)):
        for j in range(first[u], stop[u]):
            for t in range(u - 1, -1, -1):
                if need[u, j] > have[u, j]:
                    break
                most = -_STRUCK
                for i in range(first[t], min(j + 1, stop[t])):
                    if need[t, i] <= have[t, i] and most < have[u, j]:
                        most = max(most, have[t, i] + bought + _gain(calendar, reach, t, i, u, j))
                have[u, j] = min(have[u, j], most)


@inlined
def _trim(left: Choices, t: int) -> bool:
    """Close the week's range of visits in on those not struck out. Returns whether any is left."""
    need, have, first, stop = left.need[t], left.have[t], left.first, left.stop
    while first[t] < stop[t] and need[first[t]] > have[first[t]]:
        first[t] += 1
    while first[t] < stop[t] and need[stop[t] - 1] > have[stop[t] - 1]:
        stop[t] -= 1
    return bool(first[t] < stop[t])


@subroutine
def _charge(calendar: Calendar, left: Choices, limit: float) -> tuple[float, int]:
    """Forbid stock that `limit` cannot pay for. Returns the cost of the least needs, and the count of choices."""
    need, have, first, stop, least = left
    cost, choices = 0.0, 0
    for t in range(len(first)):
        least[t] = _STRUCK
        if not _trim(left, t):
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
