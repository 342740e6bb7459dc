"""An example of a packaged solver, with an option, a warm-up and a bound: random insertion for routing."""

import numpy as np

import chipbench
from chipbench.problems.routing import Instance, from_order, to_arrays

MAX_NODES = 3000


def warm_up() -> None:
    import scipy.spatial.distance  # noqa: F401 (slow, so it is imported off the clock, and by no other command)


def solve(instance: Instance, run: chipbench.Run) -> None:
    from scipy.spatial.distance import cdist

    data, rng = to_arrays(instance), np.random.default_rng(run.seed)
    if data.size > MAX_NODES or data.metric > 1:
        raise chipbench.Skip(f"it takes up to {MAX_NODES} nodes, with a matrix or unrounded distances")
    km = np.pad(data.matrix if data.matrix.size else cdist(data.points, data.points), (0, 1))  # node -1 is a free end
    if data.size > 1:  # every node but one, at least, is left for some other node
        nearest = np.where(np.eye(data.size), np.inf, km[:-1, :-1]).min(axis=1)
        run.bound(nearest.sum() - nearest.max())
    for _ in range(run.options["restarts"]):
        path = np.array([data.start, data.end])
        for node in rng.permutation(np.setdiff1d(np.arange(data.size), path)):
            if not run.remaining():
                return
            detours = km[path[:-1], node] + km[node, path[1:]] - km[path[:-1], path[1:]]
            path = np.insert(path, detours.argmin() + 1, node)
        path = path[:-1] if data.start == data.end else path
        run.submit(from_order(instance, path[path >= 0]))


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            name="example",
            problems=["routing"],
            solve=solve,
            description="Inserts the nodes in random order, each where it adds least",
            options=[chipbench.Option("restarts", 20, "How many routes to build.", minimum=1)],
            warm_up=warm_up,
            rules=[],
            formulations=[],
        )
    ]
