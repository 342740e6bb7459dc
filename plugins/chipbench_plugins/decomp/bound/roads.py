"""The moves that a relaxed walk may make: shortest paths, and among many districts only those between neighbours.

Every other move goes by way of a hub, in two halves that together are no dearer and no slower than the move itself.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Flags, Floats, Ints, kernel
from chipbench_plugins.decomp.bound.yield_classes import TOLERANCE, changeover_hours

_ENTRIES_PER_STEP = 30_000_000


class Roads(NamedTuple):
    """By arc. The hub is numbered after the last district."""

    origin: Ints
    target: Ints
    cost: Floats
    hours: Floats
    """Less the changeover that an arrival saves."""


def find_roads(arrays: Arrays, neighbours: int) -> Generator[None, None, Roads]:
    """Each district's arcs to and from so many `neighbours`, and the hub's. Works in short steps."""
    fits, hub = arrays.move_hours <= arrays.hours.max() + TOLERANCE, len(arrays.move_cost)
    cost = yield from _close(np.where(fits, arrays.move_cost, np.inf))
    hours = yield from _close(np.where(fits, np.maximum(arrays.move_hours - changeover_hours(arrays), 0), np.inf))
    usable = np.isfinite(cost) & ~np.eye(hub, dtype=bool)
    near = _nearest(cost, neighbours) | _nearest(cost.T, neighbours).T
    direct, far = usable & near, usable & ~near
    leaving, entering = np.flatnonzero(far.any(axis=1)), np.flatnonzero(far.any(axis=0))
    yield

    def by_arc(lengths: Floats) -> Floats:
        of_far = np.where(far, lengths, np.inf)[leaving][:, entering]
        out = of_far.min(axis=1, initial=np.inf) / 2
        return np.concatenate([lengths[direct], out, (of_far - out[:, None]).min(axis=0, initial=np.inf)])

    origin, target = np.nonzero(direct)
    return Roads(
        origin=np.concatenate([origin, leaving, np.full(len(entering), hub)]),
        target=np.concatenate([target, np.full(len(leaving), hub), entering]),
        cost=by_arc(cost),
        hours=by_arc(hours),
    )


def _nearest(cost: Floats, count: int) -> Flags:
    """In each row, the least `count` entries, and one more for the diagonal."""
    count = min(count, len(cost) - 1)
    near = np.zeros(cost.shape, np.bool_)
    np.put_along_axis(near, np.argpartition(cost, count, axis=1)[:, : count + 1], True, axis=1)
    return near


def _close(lengths: Floats) -> Generator[None, None, Floats]:
    """Floyd and Warshall's closure, in place."""
    step = 1 + _ENTRIES_PER_STEP // lengths.size
    for via in range(0, len(lengths), step):
        _pass_through(lengths, np.empty(len(lengths)), via, min(via + step, len(lengths)))
        yield
    return lengths


@kernel
def _pass_through(lengths: Floats, onward: Floats, first: int, stop: int) -> None:
    for via in range(first, stop):
        for target in range(len(lengths)):
            onward[target] = lengths[via, target]
        for origin in range(len(lengths)):
            there = lengths[origin, via]
            for target in range(len(lengths)):
                lengths[origin, target] = min(lengths[origin, target], there + onward[target])
