"""Random routing instances: stands scattered over a square or in clusters, with one to the square kilometre."""

import math
from typing import Any

import numpy as np

from chipbench import InputError, Option
from chipbench.problems._names import name_suffix
from chipbench.problems.routing.arrays import Floats
from chipbench.problems.routing.schema import MAX_NODES, Instance

_MAX_MATRIX = 2_000

OPTIONS = (
    Option("nodes", 50, "Number of nodes.", minimum=1, maximum=MAX_NODES),
    Option("ends", "fixed", "Which ends are given.", choices=("fixed", "start", "end", "free", "closed")),
    Option("clusters", 0, "Number of clusters; 0 for an even scatter.", minimum=0, maximum=MAX_NODES),
    Option("asymmetry", 0.0, "The longest one-way detour, as a fraction of the straight line.", minimum=0, maximum=100),
)


def generate(seed: int = 0, name: str = "", **options: Any) -> Instance:
    """An instance; the keywords are those of ``OPTIONS``."""
    given: dict[str, Any] = {option.name: option.default for option in OPTIONS} | options
    size, ends, asymmetry = given["nodes"], given["ends"], given["asymmetry"]
    if asymmetry and size > _MAX_MATRIX:
        raise InputError(f"asymmetry needs a matrix, which is made for up to {_MAX_MATRIX:,} nodes. Ask for fewer.")
    rng = np.random.default_rng(seed)
    points = _scatter(rng, size, given["clusters"]).round(3)
    suffix = name_suffix(OPTIONS, given, ("nodes", "ends"))
    return Instance.model_validate(
        {
            "name": name or f"route-{size}-{ends}-s{seed}{suffix}",
            "origin": "Generated.",
            "nodes": [{"id": f"S{s}", "x": x, "y": y} for s, (x, y) in enumerate(points.tolist(), start=1)],
            "distances": _roads(rng, points, asymmetry).round(3).tolist() if asymmetry else None,
            "start": "S1" if ends in ("fixed", "start", "closed") else None,
            "end": {"fixed": f"S{size}", "end": f"S{size}", "closed": "S1"}.get(ends),
        }
    )


def _scatter(rng: np.random.Generator, size: int, clusters: int) -> Floats:
    side = math.sqrt(size)
    if not clusters:
        return rng.uniform(0, side, (size, 2))
    centres = rng.uniform(0, side, (clusters, 2))
    return centres[rng.integers(clusters, size=size)] + rng.normal(0, 0.1 * side / math.sqrt(clusters), (size, 2))


def _roads(rng: np.random.Generator, points: Floats, asymmetry: float) -> Floats:
    straight = np.linalg.norm(points[:, None] - points, axis=2)
    return np.asarray(straight * rng.uniform(1, 1 + asymmetry, straight.shape))
