"""Small routing instances of every kind, and their optima by brute force."""

from itertools import permutations

import numpy as np

from chipbench.problems.routing import Instance, Solution, hooks
from chipbench.problems.routing.checker import check
from tests.support.recording_run import record

ENDS = ("fixed", "start", "end", "free", "closed")
KINDS = ("plane", "coincident", "asymmetric")


def random_case(size, ends, kind, seed=0):
    """Coincident points lie on a grid of 3 × 3; asymmetric distances are whole, or not, and have a junk diagonal."""
    rng = np.random.default_rng([size, ENDS.index(ends), seed])
    points = rng.integers(3, size=(size, 2)) if kind == "coincident" else rng.uniform(0, 50, (size, 2))
    ids = [f"n{node}" for node in rng.permutation(size)]
    return Instance(
        name="tiny",
        nodes=[{"id": f"n{node}", "x": x, "y": y} for node, (x, y) in enumerate(points.tolist())],
        distances=rng.uniform(0, 20, (size, size)).round(seed % 2 * 3).tolist() if kind == "asymmetric" else None,
        start=ids[0] if ends in ("fixed", "start", "closed") else None,
        end={"fixed": ids[-1], "end": ids[-1], "closed": ids[0]}.get(ends),
    )


def brute_force(instance):
    """The checker's length of the best of all orders."""
    ids = [node.id for node in instance.nodes]
    points = np.array([(node.x, node.y) for node in instance.nodes])
    matrix = np.array(instance.distances or np.linalg.norm(points[:, None] - points, axis=2))
    closed = instance.start is not None and instance.start == instance.end
    first = [] if instance.start is None else [ids.index(instance.start)]
    last = [] if instance.end is None else [ids.index(instance.end)]
    walks = np.array([[*first, *middle, *last] for middle in permutations(set(range(len(ids))) - {*first, *last})])
    best = walks[matrix[walks[:, :-1], walks[:, 1:]].sum(axis=1).argmin()]
    verdict = check(instance, Solution(instance=instance.name, order=[ids[i] for i in best[: -1 if closed else None]]))
    assert verdict.feasible
    return verdict.objective


def route(plugin, instance, options=None, **settings):
    """The finished run of a plugin module's solver."""
    problem, formulations = hooks.chipbench_problems()[0], hooks.chipbench_formulations()
    return record(
        plugin.chipbench_solvers()[0], instance, options, problem=problem, formulations=formulations, **settings
    )
