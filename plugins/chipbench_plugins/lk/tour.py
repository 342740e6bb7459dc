"""A closed tour in an array. Every change is a reversal, and is written in an undo log so that it can be undone.

``order[place[v]] == v`` always. A reversal takes the shorter side, so the array's direction means nothing.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench_plugins._shared.kernels import Ints, inlined, record, subroutine

Nodes = NDArray[np.uint32]
UNDO_CAPACITY = 8192


class Tour(NamedTuple):
    order: Nodes
    place: Nodes
    undo_log: Ints
    """The first place and the node count of each reversal."""
    state: Any


class Member(NamedTuple):
    """A tour of a population, which is never reversed in part."""

    order: Nodes
    place: Nodes


def new_tour(order: Ints) -> Tour:
    place, log = np.argsort(order).astype(np.uint32), np.zeros((UNDO_CAPACITY, 2), np.int64)
    return Tour(order=order.astype(np.uint32), place=place, undo_log=log, state=record(logged=np.int64))


@inlined
def node_at(tour: Tour | Member, place: int) -> int:
    return int(np.int64(tour.order[np.uint64(place)]))  # an unsigned index saves the test for a negative one


@inlined
def place_of(tour: Tour | Member, node: int) -> int:
    return int(np.int64(tour.place[np.uint64(node)]))


@inlined
def wrap(tour: Tour | Member, place: int) -> int:
    """The place, taken round the tour once if it is off either end."""
    size = len(tour.order)
    return place + size if place < 0 else place - size if place >= size else place


@inlined
def adjacent(tour: Tour | Member, node: int, direction: int) -> int:
    """The next node if ``direction`` is 1, the one before if it is -1."""
    return node_at(tour, wrap(tour, place_of(tour, node) + direction))


@inlined
def steps(tour: Tour, origin: int, node: int, direction: int) -> int:
    """How far along the tour ``node`` lies from ``origin``."""
    return wrap(tour, (place_of(tour, node) - place_of(tour, origin)) * direction)


@subroutine
def _reverse(order: Nodes, place: Nodes, first: int, count: int) -> None:
    size, swaps = len(order), count // 2
    last = (first + count - 1) % size
    while swaps:
        straight = min(swaps, size - first, last + 1)  # until either side meets an end of the array
        for step in range(straight):
            left, right = np.uint64(first + step), np.uint64(last - step)
            a, b = order[left], order[right]
            order[left], order[right] = b, a
            place[b], place[a] = left, right
        swaps -= straight
        first = first + straight if first + straight < size else 0
        last = last - straight if last >= straight else size - 1


@subroutine
def flip(tour: Tour, before: int, first: int, last: int) -> None:
    """Reverse the segment from ``first`` to ``last``. It leads away from ``before``, which is next to ``first``."""
    if adjacent(tour, before, 1) != first:
        first, last = last, first
    start, count = place_of(tour, first), steps(tour, first, last, 1) + 1
    if 2 * count > len(tour.order):
        start, count = wrap(tour, start + count), len(tour.order) - count
    _reverse(tour.order, tour.place, start, count)
    state = tour.state[0]
    tour.undo_log[state.logged, 0], tour.undo_log[state.logged, 1] = start, count
    state.logged += 1


@subroutine
def undo(tour: Tour, logged: int) -> None:
    """Go back to when the undo log had this many entries."""
    state = tour.state[0]
    while state.logged > logged:
        state.logged -= 1
        _reverse(tour.order, tour.place, tour.undo_log[state.logged, 0], tour.undo_log[state.logged, 1])
