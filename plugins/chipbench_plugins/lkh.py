"""Helsgaun's LKH 3, as built into the elkai package.

LKH gives its tour only when it returns, so it is called several times: one trial without node penalties, for an early
tour; one trial that works the penalties out and saves them; then ever longer runs with its default search.
"""

import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

import chipbench
from chipbench.problems.routing import Instance, from_order, to_arrays
from chipbench_plugins._shared.paths import paths_of, prepare, skip_above, whole_numbers

NOTICE = "LKH is licensed for research only, and elkai passes its terms on: no commercial use."
MAX_NODES = 3000
_LONGEST_LEG = 10**6
"""LKH multiplies distances by 100, and adds a few of them in 32 bits."""
_FIRST_RUN, _GROWTH = 0.05, 4


class _Problem:
    """An instance as a closed tour in TSPLIB's format. Symmetric distances stay so, since LKH is faster on them."""

    def __init__(self, instance: Instance) -> None:
        from chipbench_plugins._shared.distances import EUC_2D, EUCLIDEAN, full_matrix

        arrays = to_arrays(instance)
        self.ends = arrays.start, arrays.end
        symmetric = np.array_equal(arrays.matrix, arrays.matrix.T)
        self.paths = None if symmetric else paths_of(instance, arrays)
        distances = self.paths.round_trip() if self.paths else full_matrix(arrays)
        self.matrix = whole_numbers(distances, _LONGEST_LEG)
        self.has_dummy = symmetric and not arrays.start == arrays.end >= 0
        if self.has_dummy:  # it closes the route, and is so much nearer to a fixed end that good tours join the two
            dummy = np.full(arrays.size + 1, 2 * self.matrix.max() + 1 if max(self.ends) >= 0 else 0)
            dummy[[0, *(end + 1 for end in self.ends)]] = 0
            self.matrix = np.pad(self.matrix, (1, 0))
            self.matrix[0] = self.matrix[:, 0] = dummy
        self.text = f"TYPE : {'TSP' if symmetric else 'ATSP'}\nDIMENSION : {len(self.matrix)}\n"
        if arrays.metric in (EUCLIDEAN, EUC_2D) and not self.has_dummy:  # far less to write and read than a matrix
            scale = self.matrix.max() / (distances.max() or 1.0)
            points = ((arrays.points - arrays.points.min(axis=0)) * scale).tolist()
            self.text += "EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
            self.text += "".join(f"{i} {x:.6f} {y:.6f}\n" for i, (x, y) in enumerate(points, 1))
        else:
            self.text += "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
            self.text += "".join(" ".join(map(str, row.tolist())) + "\n" for row in self.matrix)

    def solve(self, **parameters: object) -> tuple[float, Any]:
        """One run's length, in LKH's units, and its order of the instance's nodes."""
        from elkai import _elkai  # the public classes take no seed and no limit

        settings = {"PROBLEM_FILE": ":stdin:", "RUNS": 1, **parameters}
        tour = np.array(_elkai.solve_problem("".join(f"{k} = {v}\n" for k, v in settings.items()), self.text)) - 1
        tour = np.roll(tour, -int(tour.argmin()))
        length = float(self.matrix[tour, np.roll(tour, -1)].sum())
        if self.paths:
            return length, self.paths.order([*tour, -1])
        if not self.has_dummy:
            return length, tour
        order, (start, end) = (tour[1:] - 1).tolist(), self.ends
        if order[-1] == start or order[0] == end:
            order.reverse()
        return length, sorted(order, key=lambda node: (node == end) - (node == start))


def _solve(instance: Instance, run: chipbench.Run) -> None:
    submitter = chipbench.Submitter(run)
    skip_above(MAX_NODES, instance)
    if len(instance.nodes) <= 3 and len((paths := paths_of(instance)).nodes) <= 3:  # there is only one route
        run.submit(paths.solution(list(range(len(paths.nodes)))))
        return
    problem = _Problem(instance)
    run.built()
    seeds = iter(range(100 * (run.seed % 10**7) + 1, 2**31))  # 0 would seed it from the clock

    def attempt(**parameters: object) -> tuple[float, float]:
        """Run LKH and hand in its tour. Return the seconds that it took, by the clock and on the processor."""
        wall, processor = time.monotonic(), time.process_time()
        length, order = problem.solve(SEED=next(seeds), **parameters)
        submitter.offer(length, lambda: from_order(instance, order))
        submitter.flush()
        return time.monotonic() - wall, time.process_time() - processor

    if run.options["iterations"]:
        attempt(MAX_TRIALS=run.options["iterations"])
        return
    overhead, _ = attempt(MAX_TRIALS=1, SUBGRADIENT="NO")
    with tempfile.TemporaryDirectory() as folder:
        penalties, seconds = Path(folder) / "penalties", max(_FIRST_RUN, 2 * overhead)
        wall, processor = attempt(MAX_TRIALS=1, PI_FILE=penalties, INITIAL_PERIOD=100)
        while (left := submitter.remaining() - 1.5 * overhead) > _FIRST_RUN / 2:
            seconds = 0.95 * left if left < 2 * seconds else seconds
            limit = seconds * min((processor + 0.01) / (wall + 0.01), 1)  # LKH counts processor time
            wall, processor = attempt(MAX_TRIALS=2**31 - 2, PI_FILE=penalties, TIME_LIMIT=f"{limit:.4f}")
            if processor < limit / 2:
                return  # it stops early only when its lower bound is reached
            seconds *= _GROWTH


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            "lkh",
            ["routing"],
            _solve,
            description="Helsgaun's LKH 3, through elkai",
            options=[chipbench.Option("iterations", 0, "Make one run of this many trials, repeatably.", minimum=0)],
            warm_up=lambda: prepare("elkai"),
            requires=["elkai"],
            extra="lkh",
            notice=NOTICE,
            rules=[],
            formulations=[],
        )
    ]
