"""Splitting the stands of two weeks anew, so that the stock between them comes as near to its floor as can be.

This is a subset-sum problem, solved by meeting in the middle: the stands that could change weeks form two halves, the
subsets of each half are listed by the volume that they bring forward, and the lists are scanned against each other.
"""

from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays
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
from chipbench_plugins.decomp.heuristic.exchanges import visits_in
from chipbench_plugins.decomp.heuristic.schedule import MOST_EXCHANGED, Schedule, allowed, try_exchange

_MOST_TRIED = 6
"""How many partners a subset is tried with, when hours rule out the nearest."""


class Subsets(NamedTuple):
    """By half (a third row is scratch) and in order of volume: what each subset brings to the early week."""

    volume: Floats
    hours: Floats
    mask: Ints
    pool: Ints
    """The stands that the masks refer to."""


def new_subsets() -> Subsets:
    shape = (3, 2 ** (MOST_EXCHANGED // 2))
    return Subsets(np.zeros(shape), np.zeros(shape), np.zeros(shape, np.int64), np.zeros(MOST_EXCHANGED, np.int64))


@kernel
def resplit_weeks(
    arrays: Arrays, schedule: Schedule, first: Ints, subsets: Subsets, random: Random, steps: int, temperature: float
) -> None:
    weeks = len(arrays.demand)
    for _ in range(steps):
        early = below(random, weeks)
        late = weeks if uniform(random) < 0.25 else min(early + 1 + int(3 * uniform(random) ** 3), weeks)
        target = _target(arrays, schedule, random, early, late)
        if abs(target) < 1e-7 and _spare_hours(arrays, schedule, early) >= 0 and uniform(random) < 0.8:
            continue
        size = _fill_pool(arrays, schedule, first, subsets, random, early, late)
        _list_subsets(arrays, schedule, subsets, 0, 0, size // 2, late)
        _list_subsets(arrays, schedule, subsets, 1, size // 2, size, late)
        most_hours, least_hours = _spare_hours(arrays, schedule, early), -_spare_hours(arrays, schedule, late)
        mask = _nearest_above(subsets, size, target, min(least_hours, most_hours), most_hours)
        chosen = 0
        for index in range(size):
            if mask >> index & 1:
                schedule.exchanged[chosen] = subsets.pool[index]
                chosen += 1
        if chosen > 0:
            try_exchange(arrays, schedule, early, late, chosen, tolerance(random, temperature))


@inlined
def _spare_hours(arrays: Arrays, schedule: Schedule, week: int) -> float:
    return float(arrays.hours[week] - schedule.used[week]) if week < len(arrays.demand) else np.inf


@inlined
def _target(arrays: Arrays, schedule: Schedule, random: Random, early: int, late: int) -> float:
    """The volume to bring forward: what leaves no spare stock, or at times what hands a later error back."""
    weeks = len(arrays.demand)
    if uniform(random) < 0.15:
        if late < weeks and schedule.short[late] > 1e-7:
            return float(-schedule.short[late])
        if late == weeks:
            return float(arrays.safety_stock[weeks - 1] - schedule.stock[weeks - 1])
    spare = np.inf
    for week in range(early, late):
        spare = min(spare, schedule.stock[week] - arrays.safety_stock[week] - schedule.short[week])
    return -spare


@subroutine
def _fill_pool(
    arrays: Arrays, schedule: Schedule, first: Ints, subsets: Subsets, random: Random, early: int, late: int
) -> int:
    """Draw stands that could go to the other week, by reservoir sampling. Returns how many."""
    wanted, met = 12 + 2 * below(random, MOST_EXCHANGED // 2 - 6), 0
    start, end = visits_in(schedule, early)
    if end - start > 1 and schedule.present[early, schedule.stop[end - 1]] > 1:
        end -= 1
    for visit in range(start, end):
        for stand in range(first[schedule.stop[visit]], first[schedule.stop[visit] + 1]):
            week = schedule.week_of[stand]
            if (week == early or week == late) and allowed(arrays, schedule, stand, early + late - week):  # noqa: SIM109
                place = below(random, met + 1)
                if met < wanted:
                    subsets.pool[met] = subsets.pool[place]
                if place < wanted:
                    subsets.pool[place] = stand
                met += 1
    return min(met, wanted)


@subroutine
def _list_subsets(
    arrays: Arrays, schedule: Schedule, subsets: Subsets, half: int, start: int, end: int, late: int
) -> None:
    """Each stand doubles the sorted list, by merging it with a copy that has the stand too."""
    volume, hours, mask = subsets.volume, subsets.hours, subsets.mask
    source, target = (half, 2) if (end - start) % 2 == 0 else (2, half)
    volume[source, 0], hours[source, 0], mask[source, 0] = 0.0, 0.0, 0
    for index in range(start, end):
        stand, size = subsets.pool[index], 1 << (index - start)
        sign = 1.0 if schedule.week_of[stand] == late else -1.0
        more_volume = sign * arrays.volume[stand]
        more_hours = sign * (arrays.chip_hours[stand] + arrays.stand_move_hours)
        without = with_ = 0
        for place in range(2 * size):
            add = without == size or (with_ < size and volume[source, with_] + more_volume < volume[source, without])
            origin = with_ if add else without
            volume[target, place] = volume[source, origin] + add * more_volume
            hours[target, place] = hours[source, origin] + add * more_hours
            mask[target, place] = mask[source, origin] | (int(add) << index)
            with_ += add
            without += not add
        source, target = target, source


@inlined
def _nearest_above(subsets: Subsets, size: int, target: float, least_hours: float, most_hours: float) -> int:
    """The non-empty subset whose volume is least among those that reach the target and fit the hours, or 0."""
    volume, hours = subsets.volume, subsets.hours
    best, best_volume = 0, np.inf
    right_size = 1 << (size - size // 2)
    reach = right_size
    for left in range(1 << (size // 2)):
        while reach > 0 and volume[0, left] + volume[1, reach - 1] >= target - 1e-8:
            reach -= 1
        for right in range(reach, min(reach + _MOST_TRIED, right_size)):
            if volume[0, left] + volume[1, right] >= best_volume:
                break
            mask = subsets.mask[0, left] | subsets.mask[1, right]
            if mask and least_hours - 1e-8 <= hours[0, left] + hours[1, right] <= most_hours + 1e-8:
                best, best_volume = mask, volume[0, left] + volume[1, right]
    return best
