"""Figures of a valid instance that are unlikely to be meant."""

from collections.abc import Iterator

from chipbench.problems.routing.schema import Instance

_COARSE = 10
"""If no distance is longer than this, rounding to whole numbers decides the route."""


def doubts(instance: Instance) -> Iterator[str]:
    if instance.metric in (None, "euclidean") or len(instance.nodes) < 3:
        return
    xs, ys = [node.x or 0.0 for node in instance.nodes], [node.y or 0.0 for node in instance.nodes]
    if instance.metric == "geo":
        if max(map(abs, xs)) > 90 or max(map(abs, ys)) > 360:
            yield "GEO takes x as a latitude and y as a longitude, but some are beyond 90 or 360. Check the metric."
        return
    width, height = max(xs) - min(xs), max(ys) - min(ys)
    diagonal = (width**2 + height**2) ** 0.5
    longest = {"man_2d": width + height, "max_2d": max(width, height), "att": diagonal / 10**0.5}
    span = longest.get(instance.metric or "", diagonal)
    most = int(span + (1 - 1e-12 if instance.metric in ("ceil_2d", "att") else 0.5))
    if most <= 1 or (most <= _COARSE and not all(value.is_integer() for value in (*xs, *ys))):
        found = "0 or 1" if most <= 1 else f"whole numbers from 0 to {most}"
        cure = "Scale the coordinates, for example by 1,000."
        yield f"all distances round to {found} under {str(instance.metric).upper()}, so costs say little. {cure}"
