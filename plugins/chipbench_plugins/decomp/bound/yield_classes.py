"""Stands as a few classes of splittable wood.

A stand's work is its chipping hours and the hour between stands; its yield is its volume per hour of work. Each stand
is cut in two parts, at the nearest levels of yield above and below its own, that add up to its volume and its work. So
whatever whole stands can do, the classes can do too, and the error shrinks with the square of the levels' spacing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints

TOLERANCE = 1.001e-6
"""What the checker forgives, in hours and m³."""


class YieldClasses(NamedTuple):
    """Classes of wood, alike in district, level of yield, phases allowed and whether they are required."""

    levels: Floats
    """The levels of yield, in m³ per hour, rising."""
    district: Ints
    level: Ints
    work: Floats
    required: NDArray[np.bool_]
    allowed: NDArray[np.bool_]
    """By class and phase."""
    hours: Floats
    """By week: the hours there are for work and moves."""

    @property
    def volume(self) -> Floats:
        return self.work * self.levels[self.level]


def changeover_hours(arrays: Arrays) -> float:
    """The hours charged to every stand. An arrival gives them back, so they may not exceed any move's."""
    return min(quickest_move(arrays), float(arrays.stand_move_hours))


def quickest_move(arrays: Arrays) -> float:
    """Its hours; infinite with one district."""
    return float(arrays.move_hours[~np.eye(len(arrays.move_hours), dtype=bool)].min(initial=np.inf))


def stand_kinds(arrays: Arrays) -> tuple[NDArray[np.bool_], Ints]:
    """By kind of stand and week: whether the week lies in its window and is long enough. And each stand's kind."""
    week, lengths = np.arange(len(arrays.hours)), np.unique(arrays.hours + TOLERANCE)
    features = (np.minimum(arrays.earliest, len(week)), np.minimum(arrays.latest, len(week)))
    too_short = np.searchsorted(lengths, arrays.chip_hours)
    keys = np.ravel_multi_index((*features, too_short), (len(week) + 1,) * 3)
    _, stand, kind = np.unique(keys, return_index=True, return_inverse=True)
    in_window = (arrays.earliest[stand, None] <= week) & (week <= arrays.latest[stand, None])
    return in_window & (arrays.chip_hours[stand, None] <= arrays.hours + TOLERANCE), kind


def allowed_weeks(arrays: Arrays) -> NDArray[np.bool_]:
    """By stand and week: whether the week lies in the stand's window and is long enough for it."""
    weeks, kind = stand_kinds(arrays)
    return weeks[kind]


def week_hours(arrays: Arrays) -> Floats:
    """The hours of each week, with the changeover that its first stand saves."""
    return arrays.hours + changeover_hours(arrays) * stand_kinds(arrays)[0].any(axis=0) + TOLERANCE


def classify(arrays: Arrays, edges: list[int], level_count: int) -> YieldClasses:
    """The classes for the phases that begin and end at the weeks `edges`."""
    work = arrays.chip_hours + changeover_hours(arrays)
    yields = arrays.volume / work
    levels = yield_levels(yields, work, level_count)
    position = np.interp(yields, levels, np.arange(len(levels)))
    below = position.astype(np.int64)
    part_work = np.concatenate([work * (1 - position + below), work * (position - below)])
    patterns, pattern = _phase_patterns(arrays, edges)
    shape = (len(levels) + 1, len(arrays.move_cost), 2, max(len(patterns), 1))
    features = (np.tile(feature, 2) for feature in (arrays.district, arrays.required.astype(np.int64), pattern))
    parts = np.ravel_multi_index((np.concatenate([below, below + 1]), *features), shape)[part_work > 0]
    keys, members = np.unique(parts, return_inverse=True)
    class_work = np.bincount(members, part_work[part_work > 0], len(keys)).astype(np.float64)
    level, district, required, pattern = np.unravel_index(keys, shape)
    return YieldClasses(
        levels=levels,
        district=district,
        level=level,
        work=class_work,
        required=required > 0,
        allowed=patterns[pattern],
        hours=week_hours(arrays),
    )


def _phase_patterns(arrays: Arrays, edges: list[int]) -> tuple[NDArray[np.bool_], Ints]:
    """The distinct sets of phases in which stands are allowed, and by stand the number of its set."""
    weeks, kind = stand_kinds(arrays)
    by_kind = np.logical_or.reduceat(weeks, edges[:-1], axis=1)
    packed = np.packbits(by_kind, axis=1)
    _, first, pattern = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True)
    return by_kind[first], pattern[kind]


def yield_levels(yields: Floats, work: Floats, count: int) -> Floats:
    """Halve, again and again, the span between levels in which cutting stands in two gains most."""
    if not len(yields):
        return np.ones(1)
    levels = np.unique([yields.min(), yields.max()])
    while 1 < len(levels) < count:
        span = np.clip(np.searchsorted(levels, yields) - 1, 0, len(levels) - 2)
        low, high = levels[span], levels[span + 1]
        gain = work * (yields - low) * (high - yields) / (high - low)
        inside = span == np.bincount(span, gain).argmax()
        if gain[inside].sum() < 1e-6:
            break
        levels = np.union1d(levels, [np.average(yields[inside], weights=gain[inside])])
    return levels
