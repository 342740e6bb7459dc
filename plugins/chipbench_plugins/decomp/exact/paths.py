"""The ways through one week that no other way beats in both hours and cost."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from chipbench.problems.planning import Arrays


class Path(NamedTuple):
    """Visits to different districts, and the move to the next week's first district."""

    hours: float
    cost: float
    visits: tuple[int, ...]
    exit: int


def efficient_paths(arrays: Arrays) -> list[list[Path]]:
    """By set of districts: for each entry and exit, the efficient paths that visit at least those districts."""
    count = len(arrays.move_cost)
    fronts = _paths_by_visits(arrays)
    for district in range(count):
        for area in range(1 << count):
            if area >> district & 1:
                smaller = fronts[area ^ 1 << district]
                for ends, paths in fronts[area].items():
                    smaller[ends] = _efficient(smaller[ends] + paths)
    return [[path for paths in front.values() for path in paths] for front in fronts]


def cheapest_route(start: int, options: list[list[Path]], districts: int) -> list[tuple[int, ...]]:
    """The visits of the cheapest chain of one path for each week. A start of -1 is anywhere."""
    reached: dict[int, tuple[float, list[tuple[int, ...]]]]
    reached = {district: (0.0, []) for district in range(districts) if start in (-1, district)}
    for paths in options:
        previous, reached = reached, {}
        for path in paths:
            cost, route = previous.get(path.visits[0], (math.inf, []))
            if cost + path.cost < reached.get(path.exit, (math.inf,))[0]:
                reached[path.exit] = (cost + path.cost, [*route, path.visits])
    return min(reached.values())[1]


def _paths_by_visits(arrays: Arrays) -> list[defaultdict[tuple[int, int], list[Path]]]:
    """By set of districts, then by entry and exit: the efficient paths that visit exactly those districts."""
    hours, cost = arrays.move_hours.tolist(), arrays.move_cost.tolist()
    count = len(cost)
    fronts: list[defaultdict[tuple[int, int], list[Path]]] = [defaultdict(list) for _ in range(1 << count)]
    for district in range(count):
        fronts[0][district, district] = [Path(0.0, 0.0, (), district)]
    for area, front in enumerate(fronts):
        for (entry, here), paths in front.items():
            paths[:] = _efficient(paths)
            if not area >> here & 1:
                for there in range(count):
                    fronts[area | 1 << here][entry, there] += [
                        Path(p.hours + hours[here][there], p.cost + cost[here][there], (*p.visits, here), there)
                        for p in paths
                    ]
    fronts[0].clear()
    return fronts


def _efficient(paths: Iterable[Path]) -> list[Path]:
    kept: list[Path] = []
    for path in sorted(paths):
        if not kept or path.cost < kept[-1].cost:
            kept.append(path)
    return kept
