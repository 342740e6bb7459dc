"""A bound on the holding cost of one walk, whatever the dates of its moves, by constraint propagation.

The unknown for each week is the visit in which the week begins. Between visit `i` at the start of week `t` and visit
`j` at the start of week `u`, the chipper makes no more than the best stands of the districts from `i` to `j` yield in
the hours that the moves leave, nor more than is ready, and it must pass every district with a window in between.
From this follow the least stock that a choice needs, going backwards, and the most
that it can have, going forwards. A choice that needs more than it can have leaves the domain.
"""

from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Floats, Ints, inlined, subroutine

_HUGE = 1e30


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
    due: Ints
    """By two weeks: the set of districts that due stands need visited between their starts."""
    stage: Ints
    """By week: a number that changes only when more wood has become ready before it."""


class Segments(NamedTuple):
    """What the visits `i` to `j` of a walk offer."""

    surplus: Floats
    """By `i`, `j` and price of an hour: the surplus of the stands that pay, less the price of the moves."""
    moving: Floats
    """By visit: the hours of all moves up to it."""
    districts: Ints
    """By `i` and `j`: their set."""
    ready: Floats
    """By `i`, `j` and stage: the wood that may have been chipped."""


class Domains(NamedTuple):
    """What is known of the visit in which each week begins."""

    min_stock: Floats
    """By week and visit: the least stock that the choice needs."""
    max_stock: Floats
    """By week and visit: the most stock that it can have."""
    first: Ints
    """By week, with `stop`: the range of visits that holds all choices left."""
    stop: Ints
    least: Floats
    """By week: the least need."""


def new_domains(weeks: int, visits: int) -> Domains:
    first, stop = np.zeros((2, weeks), np.int64)
    min_stock, max_stock = np.zeros((2, weeks, visits))
    return Domains(min_stock=min_stock, max_stock=max_stock, first=first, stop=stop, least=np.zeros(weeks))


@subroutine
def least_holding(
    calendar: Calendar, segments: Segments, visits: int, bought: float, limit: float, domains: Domains, rounds: int
) -> float:
    """The bound, or `limit` if that is less, for plans that buy at most `bought` m³. Fills in the `domains`."""
    _initialise(calendar, segments, visits, bought, domains)
    cost, count = _filter_by_cost(calendar, domains, limit)
    for _ in range(rounds):
        if cost >= limit or not _propagate_backward(calendar, segments, bought, domains):
            return limit
        _propagate_forward(calendar, segments, bought, domains)
        before = count
        cost, count = _filter_by_cost(calendar, domains, limit)
        if count == before:
            break
    return cost


@inlined
def _gain(calendar: Calendar, segments: Segments, t: int, i: int, u: int, j: int) -> float:
    """The most by which chipping can outrun demand from visit `i` in week `t` to visit `j` in week `u`."""
    hours = calendar.hours[u] - calendar.hours[t]
    if segments.moving[j] - segments.moving[i] > hours or calendar.due[t, u] & ~segments.districts[i, j]:
        return -_HUGE
    volume = segments.ready[i, j, calendar.stage[u]]
    for level in range(len(calendar.levels)):
        volume = min(volume, segments.surplus[i, j, level] + calendar.levels[level] * hours)
    return float(volume - calendar.demand[u] + calendar.demand[t])


@subroutine
def _initialise(calendar: Calendar, segments: Segments, visits: int, bought: float, domains: Domains) -> None:
    """Bound each choice by the year's two ends alone."""
    min_stock, max_stock, end, last = domains.min_stock, domains.max_stock, len(calendar.demand) - 1, visits - 1
    for t in range(end + 1):
        domains.first[t], domains.stop[t] = 0, visits
        for i in range(visits):
            gain = _gain(calendar, segments, 0, 0, t, i)
            max_stock[t, i] = min(calendar.ceiling[t], calendar.ceiling[0] + bought + gain)
            min_stock[t, i] = _HUGE
            if max_stock[t, i] >= calendar.floor[t] and (t > 0 or i == 0) and (t < end or i == last):
                gain = _gain(calendar, segments, t, i, end, last)
                min_stock[t, i] = max(calendar.floor[t], calendar.floor[end] - bought - gain)


@inlined
def _propagate_backward(calendar: Calendar, segments: Segments, bought: float, domains: Domains) -> bool:
    """A choice needs enough stock to reach some choice of every later week. Returns whether each week keeps one."""
    min_stock, max_stock, first, stop = domains.min_stock, domains.max_stock, domains.first, domains.stop
    for t in range(len(first) - 2, -1, -1):
        for i in range(first[t], stop[t]):
            for u in range(t + 1, len(first)):
                if min_stock[t, i] > max_stock[t, i]:
                    break
                least = _HUGE
                for j in range(max(i, first[u]), stop[u]):
                    if min_stock[u, j] <= max_stock[u, j] and least > min_stock[t, i]:
                        least = min(least, min_stock[u, j] - bought - _gain(calendar, segments, t, i, u, j))
                min_stock[t, i] = max(min_stock[t, i], least)
        if not _trim(domains, t):
            return False
    return True


@inlined
def _propagate_forward(calendar: Calendar, segments: Segments, bought: float, domains: Domains) -> None:
    """A choice has no more stock than some choice of every earlier week can pass on."""
    min_stock, max_stock, first, stop = domains.min_stock, domains.max_stock, domains.first, domains.stop
    for u in range(1, len(first)):
        for j in range(first[u], stop[u]):
            for t in range(u - 1, -1, -1):
                if min_stock[u, j] > max_stock[u, j]:
                    break
                most = -_HUGE
                for i in range(first[t], min(j + 1, stop[t])):
                    if min_stock[t, i] <= max_stock[t, i] and most < max_stock[u, j]:
                        most = max(most, max_stock[t, i] + bought + _gain(calendar, segments, t, i, u, j))
                max_stock[u, j] = min(max_stock[u, j], most)


@inlined
def _trim(domains: Domains, t: int) -> bool:
    """Close the week's range of visits in on those not removed. Returns whether any is left."""
    min_stock, max_stock, first, stop = domains.min_stock[t], domains.max_stock[t], domains.first, domains.stop
    while first[t] < stop[t] and min_stock[first[t]] > max_stock[first[t]]:
        first[t] += 1
    while first[t] < stop[t] and min_stock[stop[t] - 1] > max_stock[stop[t] - 1]:
        stop[t] -= 1
    return bool(first[t] < stop[t])


@subroutine
def _filter_by_cost(calendar: Calendar, domains: Domains, limit: float) -> tuple[float, int]:
    """Forbid stock that `limit` cannot pay for. Returns the cost of the least needs, and the count of choices."""
    min_stock, max_stock, least = domains.min_stock, domains.max_stock, domains.least
    cost, choices = 0.0, 0
    for t in range(len(least)):
        least[t] = _HUGE
        if not _trim(domains, t):
            return limit, 0
        for i in range(domains.first[t], domains.stop[t]):
            if min_stock[t, i] <= max_stock[t, i]:
                least[t], choices = min(least[t], min_stock[t, i]), choices + 1
        cost += calendar.holding_cost * least[t] if t > 0 else 0.0
    if calendar.holding_cost > 0:
        for t in range(1, len(least)):
            for i in range(domains.first[t], domains.stop[t]):
                max_stock[t, i] = min(max_stock[t, i], least[t] + (limit - cost) / calendar.holding_cost)
    return min(cost, limit), choices
