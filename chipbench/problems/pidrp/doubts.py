"""Figures of a valid instance that are unlikely to be meant."""

import math
from collections.abc import Iterator

from chipbench.problems.pidrp.schema import Depot, Instance, Plant


def doubts(instance: Instance) -> Iterator[str]:
    if not instance.round_distances:
        return
    if instance.distances is None:
        places: list[Depot | Plant] = [*instance.depots, *instance.plants]
        xs, ys = [place.x or 0.0 for place in places], [place.y or 0.0 for place in places]
        longest = math.hypot(max(xs) - min(xs), max(ys) - min(ys))
    else:
        longest = max(map(max, instance.distances))
    if 0 < longest < 1.5:
        yield "all distances round to 0 or 1, so travel costs say little. Scale the coordinates, for example by 1,000."
