"""A routing solver to start from: go to the nearest node not yet visited. Nodes are indices from 0."""

import numpy as np

import chipbench
from chipbench.problems.routing import Instance, from_order, to_arrays


def solve(instance: Instance, run: chipbench.Run) -> None:
    data, rng = to_arrays(instance), np.random.default_rng(run.seed)  # all randomness comes from run.seed
    first = [data.start] if data.start >= 0 else []  # -1 is a free end
    last = [data.end] if data.end not in (-1, data.start) else []  # a closed tour does not repeat its start
    for attempt in range(20):
        order, left = list(first), np.setdiff1d(np.arange(data.size), first + last)
        while left.size:
            if not run.remaining():  # seconds left; what comes later earns nothing
                return
            here = order[-1] if order else rng.choice(left)
            # An instance has a matrix or positions. Straight lines are a fair guide under any metric.
            away = data.matrix[here, left] if data.matrix.size else np.hypot(*(data.points[left] - data.points[here]).T)
            nearest = (away * rng.uniform(1, 1 + attempt / 50, left.size)).argmin()  # each attempt adds more noise
            order.append(left[nearest])
            left = np.delete(left, nearest)
        run.submit(from_order(instance, order + last))  # as often as you like: the best counts


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [chipbench.Solver(name="starter", problems=["routing"], solve=solve)]
