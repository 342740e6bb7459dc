"""Lin-Kernighan chains whose links are sequential 3-opt moves.

A link removes the tour's edges t1-t2, t3-t4 and t5-t6, and adds t2-t3, t4-t5 and t6-t1. The first two are candidates,
and what has been removed must outweigh what has been added at every step. If no link shortens the tour, the most
promising one is made anyway, and the next link starts by removing its t6-t1. A chain that never pays is undone.
"""

from chipbench_plugins._shared.kernels import Ints, inlined, subroutine
from chipbench_plugins.lk.graph import Graph, cost, locked
from chipbench_plugins.lk.tour import Tour, beside, flip, steps, undo

DEPTH = 10
"""The most links in a chain. Row ``k`` of a ``links`` array holds t1 to t6 of link ``k``."""


@inlined
def _was_added(links: Ints, depth: int, a: int, b: int) -> bool:
    for k in range(depth):
        for column in (1, 3):
            u, v = links[k, column], links[k, column + 1]
            if (u == a and v == b) or (u == b and v == a):
                return True
    return False


@inlined
def _write(links: Ints, depth: int, t3: int, t4: int, t5: int, t6: int) -> None:
    links[depth, 2], links[depth, 3], links[depth, 4], links[depth, 5] = t3, t4, t5, t6


@inlined
def _choose_link(graph: Graph, tour: Tour, links: Ints, depth: int, credit: float, noise: float) -> tuple[float, bool]:
    """Complete the link from its t1 and t2. Return the credit before t6-t1 is added, and whether the chain pays.

    The credit is 0 if there is no link. A 2-opt move is written with t5 = t1 and t6 = t4.
    """
    t1, t2 = links[depth, 0], links[depth, 1]
    way = 1 if beside(tour, t1, 1) == t2 else -1
    best = 0.0
    for i in range(graph.candidates.shape[1]):
        t3, after_t3 = graph.candidates[t2, i], credit - graph.costs[t2, i]
        if after_t3 <= noise:
            break
        to_t3 = steps(tour, t2, t3, way)
        if t3 == t1 or to_t3 == 1:
            continue
        for t4_side in (-1, 1):  # on side 1, t2 to t3 becomes a loop, which t5-t6 must open
            t4 = beside(tour, t3, t4_side * way)
            if locked(graph, t3, t4) or _was_added(links, depth, t3, t4):
                continue
            after_t4 = after_t3 + cost(graph, t3, t4)
            if t4_side < 0 and after_t4 - cost(graph, t4, t1) > noise:
                _write(links, depth, t3, t4, t1, t4)
                return after_t4, True
            for j in range(graph.candidates.shape[1]):
                t5, after_t5 = graph.candidates[t4, j], after_t4 - graph.costs[t4, j]
                if after_t5 <= noise:
                    break
                to_t5 = steps(tour, t2, t5, way)
                if t5 == t1 or to_t5 == to_t3 or to_t5 == to_t3 + 2 * t4_side or (t4_side > 0 and to_t5 > to_t3):
                    continue
                for t6_side in (1, -1):
                    t6 = beside(tour, t5, t6_side * way)
                    if t6 == t1 or (t4_side < 0 and (t6_side > 0) != (to_t5 < to_t3)) or locked(graph, t5, t6):
                        continue
                    after_t6 = after_t5 + cost(graph, t5, t6)
                    if after_t6 - cost(graph, t6, t1) > noise:
                        _write(links, depth, t3, t4, t5, t6)
                        return after_t6, True
                    if after_t6 > best and after_t6 > graph.costs[t6, 0] and not _was_added(links, depth, t5, t6):
                        best = after_t6
                        _write(links, depth, t3, t4, t5, t6)
    return best, False


@inlined
def _make_link(tour: Tour, links: Ints, depth: int) -> None:
    t1, t2, t3 = links[depth, 0], links[depth, 1], links[depth, 2]
    t4, t5, t6 = links[depth, 3], links[depth, 4], links[depth, 5]
    way = 1 if beside(tour, t1, 1) == t2 else -1
    if beside(tour, t3, way) != t4:
        flip(tour, t1, t2, t4)
        flip(tour, t1, t4, t6)
    elif beside(tour, t5, way) == t6:  # two stretches change places
        flip(tour, t1, t2, t3)
        flip(tour, t1, t3, t6)
        flip(tour, t3, t5, t2)
    else:  # two stretches turn round where they are
        flip(tour, t1, t2, t6)
        flip(tour, t2, t5, t3)


@subroutine
def improve(graph: Graph, tour: Tour, links: Ints, t1: int, t2: int, noise: float) -> tuple[float, int]:
    """Try a chain that starts by removing t1-t2. Return its gain, which is 0 or above ``noise``, and its link count."""
    written, credit = tour.head[0].written, cost(graph, t1, t2)
    for depth in range(DEPTH):
        links[depth, 0], links[depth, 1] = t1, t2
        credit, pays = _choose_link(graph, tour, links, depth, credit, noise)
        if not pays and (credit == 0 or depth == DEPTH - 1):
            break
        _make_link(tour, links, depth)
        t2 = links[depth, 5]
        if pays:
            return credit - cost(graph, t2, t1), depth + 1
    undo(tour, written)
    return 0.0, 0
