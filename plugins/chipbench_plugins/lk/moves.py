"""Lin-Kernighan moves whose basic step is a sequential 3-opt move. Row ``k`` of ``t`` holds t1 to t6 of step ``k``.

A step removes the tour's edges t1-t2, t3-t4 and t5-t6, and adds t2-t3, t4-t5 and t6-t1. The first two are candidates,
and the cumulative gain must stay positive. If no step shortens the tour, the one with the highest gain is made anyway,
and the next starts by removing its t6-t1. A move that never shortens the tour is undone.
"""

from chipbench_plugins._shared.kernels import Ints, inlined, subroutine
from chipbench_plugins.lk.graph import Graph, cost, is_fixed
from chipbench_plugins.lk.tour import Tour, adjacent, flip, steps, undo


@inlined
def _was_added(t: Ints, depth: int, a: int, b: int) -> bool:
    for k in range(depth):
        for column in (1, 3):
            u, v = t[k, column], t[k, column + 1]
            if (u == a and v == b) or (u == b and v == a):
                return True
    return False


@inlined
def _write(t: Ints, depth: int, t3: int, t4: int, t5: int, t6: int) -> None:
    t[depth, 2], t[depth, 3], t[depth, 4], t[depth, 5] = t3, t4, t5, t6


@inlined
def _choose_step(graph: Graph, tour: Tour, t: Ints, depth: int, gain: float, epsilon: float) -> tuple[float, bool]:
    """Complete the step from its t1 and t2. Return the gain before t6-t1 is added, and whether the tour gets shorter.

    The gain is 0 if there is no step. A 2-opt move is written with t5 = t1 and t6 = t4.
    """
    t1, t2 = t[depth, 0], t[depth, 1]
    direction = 1 if adjacent(tour, t1, 1) == t2 else -1
    best = 0.0
    for i in range(graph.candidates.shape[1]):
        t3, gain_t3 = graph.candidates[t2, i], gain - graph.costs[t2, i]
        if gain_t3 <= epsilon:
            break
        to_t3 = steps(tour, t2, t3, direction)
        if t3 == t1 or to_t3 == 1:
            continue
        for t4_side in (-1, 1):  # on side 1, t2 to t3 becomes a subtour, which t5-t6 must open
            t4 = adjacent(tour, t3, t4_side * direction)
            if is_fixed(graph, t3, t4) or _was_added(t, depth, t3, t4):
                continue
            gain_t4 = gain_t3 + cost(graph, t3, t4)
            if t4_side < 0 and gain_t4 - cost(graph, t4, t1) > epsilon:
                _write(t, depth, t3, t4, t1, t4)
                return gain_t4, True
            for j in range(graph.candidates.shape[1]):
                t5, gain_t5 = graph.candidates[t4, j], gain_t4 - graph.costs[t4, j]
                if gain_t5 <= epsilon:
                    break
                to_t5 = steps(tour, t2, t5, direction)
                if t5 == t1 or to_t5 == to_t3 or to_t5 == to_t3 + 2 * t4_side or (t4_side > 0 and to_t5 > to_t3):
                    continue
                for t6_side in (1, -1):
                    t6 = adjacent(tour, t5, t6_side * direction)
                    if t6 == t1 or (t4_side < 0 and (t6_side > 0) != (to_t5 < to_t3)) or is_fixed(graph, t5, t6):
                        continue
                    gain_t6 = gain_t5 + cost(graph, t5, t6)
                    if gain_t6 - cost(graph, t6, t1) > epsilon:
                        _write(t, depth, t3, t4, t5, t6)
                        return gain_t6, True
                    if gain_t6 > best and gain_t6 > graph.costs[t6, 0] and not _was_added(t, depth, t5, t6):
                        best = gain_t6
                        _write(t, depth, t3, t4, t5, t6)
    return best, False


@inlined
def _make_step(tour: Tour, t: Ints, depth: int) -> None:
    t1, t2, t3 = t[depth, 0], t[depth, 1], t[depth, 2]
    t4, t5, t6 = t[depth, 3], t[depth, 4], t[depth, 5]
    direction = 1 if adjacent(tour, t1, 1) == t2 else -1
    if adjacent(tour, t3, direction) != t4:
        flip(tour, t1, t2, t4)
        flip(tour, t1, t4, t6)
    elif adjacent(tour, t5, direction) == t6:  # two segments change places
        flip(tour, t1, t2, t3)
        flip(tour, t1, t3, t6)
        flip(tour, t3, t5, t2)
    else:  # two segments are reversed in place
        flip(tour, t1, t2, t6)
        flip(tour, t2, t5, t3)


@subroutine
def improve(graph: Graph, tour: Tour, t: Ints, t1: int, t2: int, epsilon: float) -> tuple[float, int]:
    """Try a move that starts by removing t1-t2. Return its gain, which is 0 or above ``epsilon``, and its depth."""
    logged, gain = tour.state[0].logged, cost(graph, t1, t2)
    for depth in range(len(t)):
        t[depth, 0], t[depth, 1] = t1, t2
        gain, improves = _choose_step(graph, tour, t, depth, gain, epsilon)
        if not improves and (gain == 0 or depth == len(t) - 1):
            break
        _make_step(tour, t, depth)
        t2 = t[depth, 5]
        if improves:
            return gain - cost(graph, t2, t1), depth + 1
    undo(tour, logged)
    return 0.0, 0
