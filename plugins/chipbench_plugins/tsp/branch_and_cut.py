"""Proves a path optimal, improving it where it must.

A fixed edge from the last row to the first makes the path a tour. The LP gains edges by pricing and cuts by separation
until it needs neither. Its reduced costs then rule out most edges, and MIPs over the rest are solved and cut until one
has no subtour. Costs are scaled for HiGHS, and every bound is lowered by more than its tolerances.
"""

import math

import numpy as np

import chipbench
from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins._shared.paths import Paths, length
from chipbench_plugins.tsp.cuts import Cut, blossoms, subtours
from chipbench_plugins.tsp.model import Model
from chipbench_plugins.tsp.params import TspParams

_SCALED_LENGTH = 1e5
_SLACK = 2e-3
"""In scaled units."""
_CLOSED = 1 - 5e-7
_MIP_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_abs_gap": _SLACK,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")},
}
"""The start is near the optimum and the trees are small, so restarts, strong branching and heuristics do not pay."""


class BranchAndCut:
    def __init__(self, paths: Paths, path: Ints, run: chipbench.Run, params: TspParams) -> None:
        self.paths, self.run, self.params = paths, run, params
        self.size = len(path) - paths.loop
        self.directed = not np.array_equal(paths.matrix, paths.matrix.T)
        self.integral = np.array_equal(paths.matrix, paths.matrix.round())
        self.path, self.upper, self.lower, self.scale = path, length(paths.matrix, path), 0.0, 1.0
        run.submit(paths.solution(path))
        run.bound(0.0)

    def solve(self) -> None:
        """Work until the gap is closed or time is up. A much shorter path calls for a fresh start at a finer scale."""
        before = math.inf
        while self._unfinished() and self.upper < before:
            before, self.scale = self.upper, _SCALED_LENGTH / self.upper
            relaxation = self._model()
            priced = self._relax(relaxation)
            if priced is not None and self._unfinished():
                self._branch(relaxation, *priced)

    def _unfinished(self) -> bool:
        return self.lower < self.upper * _CLOSED and self._seconds() > 0

    def _seconds(self) -> float:
        return max(self.run.remaining() - 0.02 * self.run.time_limit, 0.0)

    def _model(self) -> Model:
        size = self.size
        cost = np.minimum(self.paths.matrix[:size, :size], 2 * self.upper) * self.scale
        fixed = np.zeros((size, size), np.bool_)
        if not self.paths.loop:
            fixed[(-1, 0) if self.directed else (0, -1)] = True
        cost[np.eye(size, dtype=np.bool_) if self.directed else np.tri(size, dtype=np.bool_)] = np.inf
        cost[fixed] = 0.0
        return Model(cost, self.directed, fixed)

    def _edges_of_path(self) -> Flags:
        tour, edges = self.path[: self.size], np.zeros((self.size, self.size), np.bool_)
        edges[tour, np.roll(tour, -1)] = True
        return edges if self.directed else np.triu(edges | edges.T)

    def _relax(self, model: Model) -> tuple[float, Floats] | None:
        """The bound and reduced costs of the LP once it needs no cut and no edge, or None if it stops sooner."""
        near = self._least_by_row(model.cost if self.directed else np.minimum(model.cost, model.cost.T))
        model.add_edges((near | near.T | self._edges_of_path()) & np.isfinite(model.cost))
        while self._unfinished():
            if not model.run(time_limit=model.highs.getRunTime() + self._seconds(), threads=self.run.threads):
                break
            bound, reduced = model.price()
            self._raise_bound(bound)
            point = (self.size, model.tails, model.heads, np.array(model.highs.getSolution().col_value))
            cuts = subtours(*point)
            if not cuts and len(model.cuts) < self.params.max_cuts_per_node * self.size:
                cuts = blossoms(*point, self.params)
            outside = reduced.copy()
            outside[model.tails, model.heads] = np.inf
            entering = self._least_by_row(outside) & (outside < -1e-6)
            if not cuts and not entering.any():
                return bound, reduced
            model.add_edges(entering)
            model.add_cuts(cuts)
        return None

    def _branch(self, relaxation: Model, bound: float, reduced: Floats) -> None:
        """Solve MIPs over the edges of least reduced cost. A tour with any other edge costs ``cutoff`` or more."""
        max_reduced_cost = (self.upper - self.integral) * self.scale - bound + 2 * _SLACK
        if np.count_nonzero(reduced < max_reduced_cost) > (most := self.params.max_mip_edges):
            max_reduced_cost = float(np.partition(reduced, most, axis=None)[most])
        cutoff = bound + max(max_reduced_cost, 0.0)
        model = self._model()
        model.add_edges((reduced < max_reduced_cost) | self._edges_of_path())
        model.add_cuts(relaxation.binding_cuts())
        columns = np.arange(len(model.tails), dtype=np.int32)
        model.highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
        points: list[Floats] = []
        seed = self.run.seed % 2_000_000_000
        model.highs.cbMipSolution.subscribe(lambda event: points.append(np.round(event.data_out.mip_solution)))
        while self._unfinished():
            model.highs.setSolution(len(columns), columns, self._edges_of_path()[model.tails, model.heads] * 1.0)
            solved = model.run(time_limit=self._seconds(), threads=self.run.threads, random_seed=seed, **_MIP_OPTIONS)
            if solved:
                points.append(np.round(model.highs.getSolution().col_value))
            cuts = [cut for point in points for cut in self._separate_integral(model, point)]
            self._raise_bound(min(model.mip_bound(), cutoff))
            if not solved or not cuts:
                return
            model.add_cuts(cuts)
            points.clear()

    def _separate_integral(self, model: Model, point: Floats) -> list[Cut]:
        """The subtours of an integral point. If it is a tour, and shorter than the path, it takes its place."""
        cuts = subtours(self.size, model.tails, model.heads, point)
        if not cuts:
            path = self._path_from_edges(model.tails[point > 0], model.heads[point > 0])
            if (found := length(self.paths.matrix, path)) < self.upper:
                self.path, self.upper = path, found
                self.run.submit(self.paths.solution(path))
        return cuts

    def _path_from_edges(self, tails: Ints, heads: Ints) -> Ints:
        adjacent: list[list[int]] = [[] for _ in range(self.size)]
        for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
            adjacent[tail].append(head)
            if not self.directed:
                adjacent[head].append(tail)
        last = len(self.path) - 1
        path = [last, 0]
        for _ in range(last - 1):
            path.append(next(node for node in adjacent[path[-1]] if node != path[-2]))
        return np.array([*path[1:], last])

    def _raise_bound(self, scaled: float) -> None:
        bound = (scaled - _SLACK) / self.scale
        bound = math.ceil(bound) if self.integral else bound
        if bound > self.lower:
            self.lower = bound
            self.run.bound(bound)

    def _least_by_row(self, values: Floats) -> Flags:
        count = min(self.params.priced_edges, len(values) - 1)
        least = np.zeros(values.shape, np.bool_)
        np.put_along_axis(least, np.argpartition(values, count, axis=1)[:, :count], True, axis=1)
        return least
