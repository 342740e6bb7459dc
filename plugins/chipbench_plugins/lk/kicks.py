"""The double bridge: cut the tour into segments A B C D, and join them as A D C B. No single 3-opt step undoes it.

The cuts are usually near one another, so that the repair is quick. Some kicks cut two long edges instead, which lets
the order of whole clusters change.
"""

from chipbench_plugins._shared.kernels import Ints, Random, below, inlined, subroutine, uniform
from chipbench_plugins.lk.graph import Graph, cost, is_fixed
from chipbench_plugins.lk.params import LkParams
from chipbench_plugins.lk.tour import Tour, adjacent, flip, node_at, place_of


@inlined
def _random_walk(graph: Graph, node: int, steps: int, random: Random) -> int:
    for _ in range(steps):
        step = graph.candidates[node, below(random, graph.candidates.shape[1])]
        node = node if step == graph.dummy else step
        node = graph.partner[node] if graph.directed else node
    return node


@inlined
def _before_long_edge(graph: Graph, tour: Tour, random: Random, params: LkParams) -> int:
    choice, longest = 0, -1.0
    for _ in range(1 + min(int(len(tour.order) * params.long_edge_share), params.long_edge_sample)):
        node = below(random, len(tour.order))
        length = cost(graph, node, adjacent(tour, node, 1))
        if length > longest:
            choice, longest = node, length
    return choice


@subroutine
def choose_cuts(graph: Graph, tour: Tour, cuts: Ints, random: Random, params: LkParams) -> bool:
    """Find the places of four edges, in rising order. A tiny tour may not have four."""
    node, walk_length, found = below(random, len(tour.order)), 1 + below(random, params.max_walk), 0
    long_cuts = 2 if uniform(random) < params.long_edge_rate else 0
    for attempt in range(2 * params.cut_attempts):
        if attempt < long_cuts:
            node = _before_long_edge(graph, tour, random, params)
        elif attempt < params.cut_attempts:
            node = _random_walk(graph, node, walk_length, random)
        else:
            node = below(random, len(tour.order))
        tail = adjacent(tour, node, -1) if is_fixed(graph, node, adjacent(tour, node, 1)) else node
        place, usable = place_of(tour, tail), not is_fixed(graph, tail, adjacent(tour, tail, 1))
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
    delta = 0.0
    for k in range(4):
        tail, across = node_at(tour, cuts[k]), node_at(tour, cuts[k ^ 2])
        delta += cost(graph, tail, adjacent(tour, across, 1)) - cost(graph, tail, adjacent(tour, tail, 1))
        ends[k], ends[k + 4] = tail, adjacent(tour, tail, 1)
    a, b, c, d = ends[0], ends[1], ends[2], ends[3]
    flip(tour, a, ends[4], d)
    flip(tour, a, d, ends[6])
    flip(tour, d, c, ends[5])
    flip(tour, c, b, ends[4])
    return delta
