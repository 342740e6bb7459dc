"""Splitting the stands of two weeks anew, so that the stock between them comes as near to its floor as can be.

This is a subset-sum problem, solved by meeting in the middle: the stands that could change weeks form two halves, the
subsets of each half are listed by the volume that they bring forward, and the lists are scanned against each other.
"""

from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared import kernels
from chipbench_plugins._shared.kernels import Floats, Ints, Random, below, inlined, kernel, subroutine, uniform
from chipbench_plugins.decomp.heuristic.exchanges import visits_in
from chipbench_plugins.decomp.heuristic.schedule import Schedule, allowed, try_exchange
from chipbench_plugins.decomp.params import MAX_EXCHANGED, ExchangeParams


class Subsets(NamedTuple):
    """By half (a third row is scratch) and in order of volume: what each subset brings to the early week."""

    volume: Floats
    hours: Floats
    mask: Ints
    pool: Ints
    """The stands that the masks refer to."""


def new_subsets() -> Subsets:
    shape = (3, 2 ** (MAX_EXCHANGED // 2))
    mask, pool = np.zeros(shape, np.int64), np.zeros(MAX_EXCHANGED, np.int64)
    return Subsets(volume=np.zeros(shape), hours=np.zeros(shape), mask=mask, pool=pool)


@kernel
def repartition_weeks(
    arrays: Arrays,
    schedule: Schedule,
    params: ExchangeParams,
    first: Ints,
    subsets: Subsets,
    random: Random,
    steps: int,
    temperature: float,
) -> None:
    weeks = len(arrays.demand)
    for _ in range(steps):
        early = below(random, weeks)
        late = weeks
        if uniform(random) >= params.repartition_unchipped:
            late = min(early + 1 + int(params.repartition_reach * uniform(random) ** 3), weeks)
        target = _target(arrays, schedule, uniform(random) < params.repartition_backward, early, late)
        tight = abs(target) < 1e-7 and _spare_hours(arrays, schedule, early) >= 0
        if tight and uniform(random) < params.repartition_skip:
            continue
        wanted = params.min_pool + 2 * below(random, (MAX_EXCHANGED - params.min_pool) // 2)
        size = _fill_pool(arrays, schedule, first, subsets.pool[:wanted], random, early, late)
        _list_subsets(arrays, schedule, subsets, 0, 0, size // 2, late)
        _list_subsets(arrays, schedule, subsets, 1, size // 2, size, late)
        max_hours, min_hours = _spare_hours(arrays, schedule, early), -_spare_hours(arrays, schedule, late)
        mask = _nearest_above(subsets, size, params.subset_partners, target, min(min_hours, max_hours), max_hours)
        chosen = 0
        for index in range(size):
            if mask >> index & 1:
                schedule.exchanged[chosen] = subsets.pool[index]
                chosen += 1
        if chosen > 0:
            try_exchange(arrays, schedule, early, late, chosen, kernels.tolerance(random, temperature))


@inlined
def _spare_hours(arrays: Arrays, schedule: Schedule, week: int) -> float:
    return float(arrays.hours[week] - schedule.used[week]) if week < len(arrays.demand) else np.inf


@inlined
def _target(arrays: Arrays, schedule: Schedule, backward: bool, early: int, late: int) -> float:
    """The volume to bring forward: what leaves no spare stock, or if ``backward`` what hands a later error back."""
    weeks = len(arrays.demand)
    if backward:
        if late < weeks and schedule.shortage[late] > 1e-7:
            return float(-schedule.shortage[late])
        if late == weeks:
            return float(arrays.safety_stock[weeks - 1] - schedule.stock[weeks - 1])
    spare = np.inf
    for week in range(early, late):
        spare = min(spare, schedule.stock[week] - arrays.safety_stock[week] - schedule.shortage[week])
    return -spare


@subroutine
def _fill_pool(
    arrays: Arrays, schedule: Schedule, first: Ints, pool: Ints, random: Random, early: int, late: int
) -> int:
    """Draw stands that could go to the other week, by reservoir sampling. Returns how many."""
    wanted, met = len(pool), 0
    start, end = visits_in(schedule, early)
    if end - start > 1 and schedule.present[early, schedule.visit_district[end - 1]] > 1:
        end -= 1
    for visit in range(start, end):
        for stand in range(first[schedule.visit_district[visit]], first[schedule.visit_district[visit] + 1]):
            week = schedule.week_of[stand]
            if (week == early or week == late) and allowed(arrays, schedule, stand, early + late - week):  # noqa: SIM109
                place = below(random, met + 1)
                if met < wanted:
                    pool[met] = pool[place]
                if place < wanted:
                    pool[place] = stand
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
def _nearest_above(subsets: Subsets, size: int, tried: int, target: float, min_hours: float, max_hours: float) -> int:
    """The non-empty subset whose volume is least among those that reach the target and fit the hours, or 0."""
    volume, hours = subsets.volume, subsets.hours
    best, best_volume = 0, np.inf
    right_size = 1 << (size - size // 2)
    reach = right_size
    for left in range(1 << (size // 2)):
        while reach > 0 and volume[0, left] + volume[1, reach - 1] >= target - 1e-8:
            reach -= 1
        for right in range(reach, min(reach + tried, right_size)):
            if volume[0, left] + volume[1, right] >= best_volume:
                break
            mask = subsets.mask[0, left] | subsets.mask[1, right]
            if mask and min_hours - 1e-8 <= hours[0, left] + hours[1, right] <= max_hours + 1e-8:
                best, best_volume = mask, volume[0, left] + volume[1, right]
    return best
