"""A child as the few edges in which it differs from its parent, so that trying one costs little on any size of tour.

The removed edges cut the parent into segments: number ``s`` ends at the place ``cuts[s]``. The added edges join the
segments into subtours, which 2-opt moves then merge.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Ints, as_int, inlined, record, subroutine
from chipbench_plugins.lk.graph import Graph, cost, is_fixed
from chipbench_plugins.lk.params import LkParams
from chipbench_plugins.lk.tour import Member, Nodes, adjacent, node_at, place_of, wrap

NONE, FREE = -1, -2


class Child(NamedTuple):
    links: Ints
    """[node, side]: its neighbours if it is among the ``touched``, or else ``NONE``."""
    touched: Ints
    cuts: Ints
    subtour: Ints
    """By segment."""
    sizes: Ints
    """By subtour."""
    order: Nodes
    """Scratch space."""
    counts: Any


def new_child(size: int) -> Child:
    return Child(
        links=np.full((size, 2), NONE),
        touched=np.zeros(size, np.int64),
        cuts=np.zeros(size, np.int64),
        subtour=np.zeros(size, np.int64),
        sizes=np.zeros(size, np.int64),
        order=np.zeros(size, np.uint32),
        counts=record(touched=int, cuts=int),
    )


@inlined
def is_linked(child: Child, node: int, other: int) -> bool:
    """Whether a touched node has this neighbour."""
    return bool((child.links[node, 0] == other) | (child.links[node, 1] == other))


@inlined
def _neighbour(child: Child, parent: Member, node: int, side: int) -> int:
    link: int = child.links[node, side]
    return adjacent(parent, node, 2 * side - 1) if link == NONE else link


@subroutine
def relink(child: Child, parent: Member, node: int, old: int, new: int) -> None:
    counts = child.counts[0]
    if child.links[node, 0] == NONE:
        child.links[node, 0], child.links[node, 1] = adjacent(parent, node, -1), adjacent(parent, node, 1)
        child.touched[counts.touched] = node
        counts.touched += 1
    child.links[node, int(child.links[node, 0] != old)] = new


@inlined
def reset(child: Child) -> None:
    """Make it the same as its parent."""
    for k in range(child.counts[0].touched):
        child.links[child.touched[k], 0] = child.links[child.touched[k], 1] = NONE
    child.counts[0].touched = 0


@subroutine
def _find_cuts(child: Child, parent: Member) -> None:
    count = 0
    for k in range(child.counts[0].touched):
        node = child.touched[k]
        if not is_linked(child, node, adjacent(parent, node, 1)):
            place, slot = place_of(parent, node), count
            while slot and child.cuts[slot - 1] > place:
                child.cuts[slot] = child.cuts[slot - 1]
                slot -= 1
            child.cuts[slot] = place
            count += 1
    child.counts[0].cuts = count


@inlined
def _segment_at(child: Child, place: int) -> int:
    low, count = 0, child.counts[0].cuts
    while count > 1:
        half = count >> 1
        low += half * (child.cuts[np.uint64(low + half - 1)] < place)
        count -= half
    return 0 if child.cuts[np.uint64(low)] < place else low


@inlined
def _extent(child: Child, parent: Member, segment: int) -> tuple[int, int]:
    """A segment's first place, and its number of nodes."""
    first = wrap(parent, child.cuts[segment - 1 if segment else child.counts[0].cuts - 1] + 1)
    return first, wrap(parent, child.cuts[segment] - first) + 1


@inlined
def _pass_through(child: Child, parent: Member, before: int, entrance: int) -> tuple[int, int, int, int]:
    """Cross the segment that is entered here. Returns its node count, the direction, its exit and the next entrance."""
    first, count = _extent(child, parent, _segment_at(child, place_of(parent, entrance)))
    direction = 1 if place_of(parent, entrance) == first else -1
    last = node_at(parent, wrap(parent, place_of(parent, entrance) + direction * (count - 1)))
    before = adjacent(parent, last, -direction) if count > 1 else before
    return count, direction, last, child.links[last, int(child.links[last, 0] == before)]


@inlined
def _find_subtours(child: Child, parent: Member) -> int:
    found = 0
    for segment in range(child.counts[0].cuts):
        child.subtour[segment] = NONE
    for start in range(child.counts[0].cuts):
        segment, last, entrance = start, as_int(NONE), node_at(parent, child.cuts[start])
        child.sizes[found], is_new = 0, child.subtour[start] == NONE
        while child.subtour[segment] == NONE:
            child.subtour[segment] = found
            count, _, last, entrance = _pass_through(child, parent, last, entrance)
            child.sizes[found] += count
            segment = _segment_at(child, place_of(parent, entrance))
        found += is_new
    return found


@inlined
def _cheapest_merge(
    graph: Graph, child: Child, parent: Member, subtour: int, params: LkParams
) -> tuple[float, int, int, int, int]:
    """The cost of replacing a-b of this subtour and c-d of another by a-c and b-d, and those nodes."""
    best = (math.inf, 0, 0, 0, 0)
    small = child.sizes[subtour] <= params.max_small_subtour
    for segment in range(child.counts[0].cuts):
        first, count = _extent(child, parent, segment)
        step = 0 if child.subtour[segment] == subtour else count
        while step < count:
            a = node_at(parent, wrap(parent, first + step))
            step = max(step + 1, count - params.merge_reach) if step == params.merge_reach else step + 1
            for k in range(graph.candidates.shape[1] if small else min(params.merge_candidates, graph.costs.shape[1])):
                c = graph.candidates[np.uint64(a), k]
                place = place_of(parent, c)
                if wrap(parent, place - first) < count or child.subtour[_segment_at(child, place)] == subtour:
                    continue
                for side in range(2):
                    b = _neighbour(child, parent, a, side)
                    partial = math.inf if is_fixed(graph, a, b) else graph.costs[a, k] - cost(graph, a, b)
                    for other_side in range(2 * (small or partial < best[0])):
                        d = _neighbour(child, parent, c, other_side)
                        delta = math.inf if is_fixed(graph, c, d) else partial + cost(graph, b, d) - cost(graph, c, d)
                        if delta < best[0]:
                            best = (delta, a, b, c, d)
    return best


@subroutine
def merge_subtours(graph: Graph, child: Child, parent: Member, budget: float, params: LkParams) -> float:
    """Make the child one tour, by merging its smallest subtour again and again. Returns the length added.

    That is infinite, and the child unfinished, if no candidate leads out of a subtour or the ``budget`` runs out.
    """
    _find_cuts(child, parent)
    subtours, added = _find_subtours(child, parent), 0.0
    for _ in range(subtours - 1):
        smallest = 0
        for subtour in range(subtours):
            smallest = subtour if child.sizes[subtour] < child.sizes[smallest] else smallest
        delta, a, b, c, d = _cheapest_merge(graph, child, parent, smallest, params)
        added += delta
        if added > budget:
            return math.inf
        for node, old, new in ((a, b, c), (b, a, d), (c, d, a), (d, c, b)):
            relink(child, parent, node, old, new)
        joined = child.subtour[_segment_at(child, place_of(parent, c))]
        for segment in range(child.counts[0].cuts):
            child.subtour[segment] = joined if child.subtour[segment] == smallest else child.subtour[segment]
        child.sizes[joined] += child.sizes[smallest]
        child.sizes[smallest] = len(parent.order) + 1
    return added


@subroutine
def replace_parent(child: Child, parent: Member) -> None:
    """Write the child over its parent, whose longest segment stays in place."""
    _find_cuts(child, parent)
    start, kept = 0, 0
    for segment in range(child.counts[0].cuts):
        first, count = _extent(child, parent, segment)
        if count > kept:
            start, kept = first, count
    _, _, last, entrance = _pass_through(child, parent, as_int(NONE), node_at(parent, start))
    written = 0
    while written < len(parent.order) - kept:
        place = place_of(parent, entrance)
        count, direction, last, entrance = _pass_through(child, parent, last, entrance)
        for step in range(count):
            child.order[np.uint64(written + step)] = node_at(parent, wrap(parent, place + direction * step))
        written += count
    start = wrap(parent, start + kept)
    for step in range(written):
        node, place = child.order[step], wrap(parent, start + step)
        parent.order[np.uint64(place)], parent.place[node] = node, place
