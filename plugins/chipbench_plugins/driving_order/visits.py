"""Where each visit begins and ends. A stay is a run of visits to one district, over one week or several."""

from itertools import groupby

import numpy as np

from chipbench.problems.planning import Instance, Solution
from chipbench_plugins._shared.paths import Floats, rearranged, rows_for
from chipbench_plugins.driving_order.search import short_path

Point = tuple[float, float]

_MOST_STANDS = 3_000
"""A larger visit keeps its order, as routing it would need a large matrix."""


def in_driving_order(instance: Instance, solution: Solution) -> Solution:
    places = {stand.id: (stand.x, stand.y) for stand in instance.stands if stand.x is not None and stand.y is not None}
    centres = _centres(instance, places)
    data = solution.model_dump()
    visits = (visit for week in data["weeks"] for visit in week["visits"])
    stays = [(district, list(stay)) for district, stay in groupby(visits, lambda visit: visit["district"])]
    around = [None, *(centres.get(district) for district, _ in stays), None]
    for (_, stay), before, after in zip(stays, around, around[2:], strict=False):
        work = [visit for visit in stay if any(id_ in places for id_ in visit["stands"])]
        for visit in work:
            placed = sorted(id_ for id_ in visit["stands"] if id_ in places)
            order = _route(np.array([places[id_] for id_ in placed]), before, after if visit is work[-1] else None)
            routed = (placed[index] for index in order)
            visit["stands"] = [next(routed) if id_ in places else id_ for id_ in visit["stands"]]
            before = places[placed[order[-1]]]
    return Solution.model_validate(data)


def _centres(instance: Instance, places: dict[str, Point]) -> dict[str, Point]:
    """A district's position, or else the mean of its stands'."""
    members: dict[str, list[Point]] = {}
    for stand in instance.stands:
        if stand.id in places:
            members.setdefault(stand.district, []).append(places[stand.id])
    means = {district: tuple(np.mean(points, axis=0)) for district, points in members.items()}
    return means | {d.id: (d.x, d.y) for d in instance.districts if d.x is not None and d.y is not None}


def _route(points: Floats, before: Point | None, after: Point | None) -> list[int]:
    if not 1 < len(points) <= _MOST_STANDS:
        return list(range(len(points)))
    nodes = rows_for(len(points), *_ends(points, before, after))
    x, y = points.T
    order = nodes[short_path(rearranged(np.hypot(x[:, None] - x, y[:, None] - y), nodes))]
    return [node for node in order.tolist() if node >= 0]


def _ends(points: Floats, before: Point | None, after: Point | None) -> tuple[int, int]:
    """The two different stands with the least way from ``before`` and on to ``after``; -1 for a free end."""
    pairs = [(a + b, i, j) for a, i in _two_nearest(points, before) for b, j in _two_nearest(points, after)]
    return min(pair for pair in pairs if pair[1] != pair[2] or pair[1] < 0)[1:]


def _two_nearest(points: Floats, target: Point | None) -> list[tuple[float, int]]:
    if target is None:
        return [(0.0, -1)]
    away = np.hypot(*(points - target).T)
    return [(away[index], index) for index in np.argsort(away, kind="stable")[:2].tolist()]
