"""The judge of routes. It works from the documents alone and shares no code with any solver or formulation."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise

from chipbench import Verdict, Violation
from chipbench.problems.routing.schema import Instance, Solution

_PLANAR: dict[str, Callable[[float, float], float]] = {
    "euclidean": math.hypot,
    "euc_2d": lambda dx, dy: math.floor(math.sqrt(dx * dx + dy * dy) + 0.5),
    "ceil_2d": lambda dx, dy: math.ceil(math.sqrt(dx * dx + dy * dy)),
    "att": lambda dx, dy: math.ceil(math.sqrt((dx * dx + dy * dy) / 10.0)),
    "man_2d": lambda dx, dy: math.floor(abs(dx) + abs(dy) + 0.5),
    "max_2d": lambda dx, dy: math.floor(max(abs(dx), abs(dy)) + 0.5),
}


def check(instance: Instance, solution: Solution) -> Verdict:
    """Every rule that the route breaks, and its length over the nodes that exist."""
    rows = {node.id: row for row, node in enumerate(instance.nodes)}
    closed = instance.start is not None and instance.start == instance.end
    walk = [rows[id_] for id_ in solution.order if id_ in rows]
    legs = pairwise(walk + walk[:1] if closed else walk)
    length = math.fsum(_leg(instance, a, b) for a, b in legs if a != b)
    return Verdict(length, [*_miscounts(rows, solution.order), *_wrong_ends(instance, solution.order, closed)])


def _miscounts(rows: dict[str, int], order: list[str]) -> Iterator[Violation]:
    visits = Counter(order)
    for id_, count in visits.items():
        if id_ not in rows:
            yield Violation("unknown_node", f"there is no node {id_!r}", {"node": id_})
        elif count > 1:
            yield Violation(
                "repeated_node", f"node {id_!r} is listed {count} times, not once", {"node": id_}, count - 1
            )
    for id_ in rows:
        if id_ not in visits:
            yield Violation("missing_node", f"node {id_!r} is never visited", {"node": id_}, 1)


def _wrong_ends(instance: Instance, order: list[str], closed: bool) -> Iterator[Violation]:
    if order and instance.start not in (None, order[0]):
        yield Violation("start", f"the route starts at {order[0]!r}, not at {instance.start!r}", {"node": order[0]})
    if order and not closed and instance.end not in (None, order[-1]):
        yield Violation("end", f"the route ends at {order[-1]!r}, not at {instance.end!r}", {"node": order[-1]})


def _leg(instance: Instance, row: int, column: int) -> float:
    if instance.distances is not None:
        return instance.distances[row][column]
    a, b = instance.nodes[row], instance.nodes[column]
    ax, ay, bx, by = a.x or 0.0, a.y or 0.0, b.x or 0.0, b.y or 0.0
    if instance.metric == "geo":
        return _over_the_globe(*map(_radians, (ax, ay, bx, by)))
    return _PLANAR[instance.metric or "euclidean"](ax - bx, ay - by)


def _radians(angle: float) -> float:
    """From degrees and minutes, written DDD.MM, with TSPLIB's value of pi."""
    minutes, degrees = math.modf(angle)
    return 3.141592 * (degrees + 5.0 * minutes / 3.0) / 180.0


def _over_the_globe(north_a: float, east_a: float, north_b: float, east_b: float) -> float:
    across = math.cos(east_a - east_b)
    cosine = 0.5 * ((1.0 + across) * math.cos(north_a - north_b) - (1.0 - across) * math.cos(north_a + north_b))
    return math.floor(6378.388 * math.acos(max(-1.0, min(cosine, 1.0))) + 1.0)
