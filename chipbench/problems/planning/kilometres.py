"""How far the chipper drives between the stands of a visit. It is reported, and is no part of the cost."""

import math
from itertools import pairwise, starmap

from chipbench.problems.planning.schema import Instance, Solution


def visit_km(instance: Instance, solution: Solution) -> list[list[float]]:
    """By week and visit: the straight lines from stand to stand in the listed order, past those with no position."""
    places = {stand.id: (stand.x, stand.y) for stand in instance.stands if stand.x is not None and stand.y is not None}

    def length(stands: list[str]) -> float:
        return math.fsum(starmap(math.dist, pairwise(places[id_] for id_ in stands if id_ in places)))

    return [[length(visit.stands) for visit in week.visits] for week in solution.weeks]
