"""The double bridge: cut the tour into stretches A B C D, and join them as A D C B. No single link takes it back.

The cuts are usually near one another, so that the repair is quick. Some kicks cut two long edges instead, which lets
the order of whole clusters change.
"""

from chipbench_plugins._shared.kernels import Ints, Random, below, inlined, subroutine, uniform
from chipbench_plugins.lk.graph import Graph, cost, locked
from chipbench_plugins.lk.tour import Tour, beside, flip, node_at, place_of

WALK = 40
"""The most steps along candidates from one cut to the next."""
LEAPING = 0.1
"""The share of kicks that cut long edges."""
_SAMPLE = 200
_TRIES = 12


@inlined
def _wander(graph: Graph, node: int, steps: int, random: Random) -> int:
    for _ in range(steps):
        step = graph.candidates[node, below(random, graph.candidates.shape[1])]
        node = node if step == graph.hub else step
        node = graph.mate[node] if graph.directed else node
    return node


@inlined
def _before_long_edge(graph: Graph, tour: Tour, random: Random) -> int:
    choice, longest = 0, -1.0
    for _ in range(1 + min(len(tour.order) // 8, _SAMPLE)):
        node = below(random, len(tour.order))
        length = cost(graph, node, beside(tour, node, 1))
        if length > longest:
            choice, longest = node, length
    return choice


@subroutine
def choose_cuts(graph: Graph, tour: Tour, cuts: Ints, random: Random) -> bool:
    """Find the places of four edges, in rising order. A tiny tour may not have four."""
    node, reach, found = below(random, len(tour.order)), 1 + below(random, WALK), 0
    leaps = 2 if uniform(random) < LEAPING else 0
    for attempt in range(2 * _TRIES):
        if attempt < leaps:
            node = _before_long_edge(graph, tour, random)
        elif attempt < _TRIES:
            node = _wander(graph, node, reach, random)
        else:
            node = below(random, len(tour.order))
        tail = beside(tour, node, -1) if locked(graph, node, beside(tour, node, 1)) else node
        place, usable = place_of(tour, tail), not locked(graph, tail, beside(tour, tail, 1))
        for k in range(found):
            usable &= cuts[k] != place
        if usable:
            for k in range(found):
                cuts[k], place = min(cuts[k], place), max(cuts[k], place)
            cuts[found] = place
            found += 1
            if found == 4:
                return True
    return False


@subroutine
def double_bridge(graph: Graph, tour: Tour, cuts: Ints, ends: Ints) -> float:
    """Return the length added. The four nodes before the cuts, then the four after them, are written in ``ends``."""
    longer = 0.0
    for k in range(4):
        tail, across = node_at(tour, cuts[k]), node_at(tour, cuts[k ^ 2])
        longer += cost(graph, tail, beside(tour, across, 1)) - cost(graph, tail, beside(tour, tail, 1))
        ends[k], ends[k + 4] = tail, beside(tour, tail, 1)
    a, b, c, d = ends[0], ends[1], ends[2], ends[3]
    flip(tour, a, ends[4], d)
    flip(tour, a, d, ends[6])
    flip(tour, d, c, ends[5])
    flip(tour, c, b, ends[4])
    return longer
