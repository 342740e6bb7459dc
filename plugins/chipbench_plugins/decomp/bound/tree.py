"""Best-first branch and cut. The bound is that of the least open node."""

import heapq
import itertools
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from chipbench_plugins._shared.kernels import Floats, Ints
from chipbench_plugins.decomp.bound.lp import LinearProgram, LpResult, WarmStart
from chipbench_plugins.decomp.bound.model import Cut, Model
from chipbench_plugins.decomp.params import BranchAndCutParams

_FRACTIONAL = 1e-4
_FREE = -1


class Formulation(Protocol):
    """A mixed-integer program."""

    model: Model
    binaries: list[Ints]
    """The columns that must be 0 or 1, in groups; earlier groups are branched on first."""

    def cuts(self, values: Floats) -> list[Cut]:
        """Valid rows, besides the model's lazy ones, that `values` breaks."""


class Node(NamedTuple):
    """The solutions that agree with some choices. Nodes sort by bound."""

    bound: float
    number: int
    fixed: NDArray[np.int8]
    """By column: 0, 1 or `_FREE`."""
    start: WarmStart | None = None
    origin: tuple[int, int, float, float] | None = None
    """The column branched on, its side, how far it moved and the parent's bound."""


class BranchAndCut:
    """The search. Solutions that cost `upper` or more are of no interest, and the caller may lower it at any time.

    Open nodes' bounds are rounded down to the `resolution`, and the newest of equals is taken, to dive in ties.
    """

    def __init__(
        self, formulation: Formulation, params: BranchAndCutParams, upper: float, resolution: float = 0
    ) -> None:
        self.formulation, self.params, self.upper, self.resolution = formulation, params, upper, resolution
        self.program = LinearProgram(formulation.model, params)
        self.numbers = itertools.count(step=-1)
        self.open = [Node(-math.inf, next(self.numbers), np.full(len(self.program.cost), _FREE, np.int8))]
        self.current = math.inf
        """The bound of the node in hand."""
        self.nodes, self.done = 0, False
        self.solutions: list[tuple[float, Floats]] = []
        self.all_binaries = np.concatenate(formulation.binaries)
        self.gains = np.zeros((2, len(self.program.cost)))
        """By side and column: the sum of the bound's past rises per unit of change, and below, their number."""
        self.observations = np.zeros_like(self.gains)

    @property
    def bound(self) -> float:
        return min(self.current, self.open[0].bound if self.open else math.inf, self.upper)

    def expand(self) -> Iterator[None]:
        """Work on the least node, in short steps. The search is `done` when that cannot be split or reaches `upper`."""
        node = heapq.heappop(self.open)
        self.current = node.bound
        if node.bound < self.upper and (yield from self._replace(node)):
            self.current = math.inf
        self.nodes += 1
        self.done = self.current < math.inf or self.bound >= self.upper

    def _replace(self, node: Node) -> Generator[None, None, bool]:
        """Replace a node by its children. Returns False if it is the least and has none."""
        self._enter(node.fixed, node.start)
        result = yield from self._cut_loop(node)
        if node.origin is not None:
            self._update_pseudocost(*node.origin, self.current)
        if self.current >= self.upper:
            return True
        if result.values is not None:
            self.program.drop_slack_cuts(result.values)
            node = self._fix_by_reduced_cost(node, result)._replace(start=self.program.warm_start())
            if len(candidates := self._fractional(result.values)):
                yield from self._branch(node, result.values, candidates)
                return True
            self.solutions.append((self.current, result.values))
        if self.open and self.open[0].bound < self._rounded(self.current):
            heapq.heappush(self.open, node._replace(bound=self._rounded(self.current), origin=None))
            return True
        return False

    def _rounded(self, bound: float) -> float:
        return bound - bound % self.resolution if self.resolution and -math.inf < bound < self.upper else bound

    def _enter(self, fixed: NDArray[np.int8], start: WarmStart | None) -> None:
        model, free = self.formulation.model, fixed == _FREE
        self.program.set_box(np.where(free, model.lower, fixed), np.where(free, model.upper, fixed))
        if start is not None:
            self.program.restore(start)

    def _cut_loop(self, node: Node) -> Generator[None, None, LpResult]:
        """Solve and add broken rows until none is left, or until they gain little and there is a column to split."""
        history: list[float] = []
        window = self.params.root_stall_rounds if node.start is None else self.params.node_stall_rounds
        while True:
            result = yield from self.program.solve(self.upper)
            self.current = max(self.current, result.bound)
            if result.values is None or self.current >= self.upper:
                return result
            history.append(result.bound)
            gain = history[-1] - history[-1 - window] if len(history) > window else math.inf
            if gain < self.params.stall_gain * abs(history[-1]) and len(self._fractional(result.values)):
                return result
            if node.start is None and len(history) > 1 and history[-1] > history[-2] + 1e-6 * abs(history[-1]):
                self.program.drop_slack_cuts(result.values)
            cuts = self.formulation.cuts(result.values)
            self.program.add_cuts(cuts)
            if not self.program.add_violated_rows(result.values) and not cuts:
                return result

    def _fractional(self, values: Floats) -> Ints:
        """The columns to choose from: those of the first group that has any."""
        for columns in self.formulation.binaries:
            if len(found := columns[np.abs(values[columns] - 0.5) < 0.5 - _FRACTIONAL]):
                break
        return found

    def _fix_by_reduced_cost(self, node: Node, result: LpResult) -> Node:
        """Rule out what would lift the node's bound to `upper`."""
        free = self.all_binaries[self.program.lower[self.all_binaries] < self.program.upper[self.all_binaries]]
        reduced, room = result.reduced_costs[free], self.upper - result.bound
        return node._replace(fixed=_with(_with(node.fixed, free[reduced > room], 0), free[reduced < -room], 1))

    def _branch(self, node: Node, values: Floats, candidates: Ints) -> Iterator[None]:
        """Reliability branching: split on the best pseudocost score, after strong branching on untried columns."""
        distance = np.array([values[candidates], 1 - values[candidates]])
        bounds = np.full(distance.shape, self.current)
        ranking = np.argsort(-self._branching_scores(candidates, distance), kind="stable")
        for index in ranking[: self.params.strong_candidates].tolist():
            column = int(candidates[index])
            if self.observations[:, column].min() == 0:
                for side in (0, 1):
                    self._enter(_with(node.fixed, column, side), node.start)
                    result = yield from self.program.solve(self.upper, self.params.strong_pivots)
                    bounds[side, index] = max(result.bound, self.current)
                    self._update_pseudocost(column, side, distance[side, index], self.current, bounds[side, index])
        index = int(self._branching_scores(candidates, distance).argmax())
        column = int(candidates[index])
        for side in np.argsort(-distance[:, index]).tolist():  # the nearer last, and so first among equals
            origin = (column, side, distance[side, index], self.current)
            fixed = _with(node.fixed, column, side)
            child = Node(self._rounded(float(bounds[side, index])), next(self.numbers), fixed, node.start, origin)
            heapq.heappush(self.open, child)

    def _branching_scores(self, candidates: Ints, distance: Floats) -> Floats:
        """The product of the rises expected on the two sides. A column never tried is taken to be average."""
        tried = self.observations > 0
        rates = self.gains / np.maximum(self.observations, 1)
        average = (rates.sum(axis=1, keepdims=True) + 1e-9) / np.maximum(tried.sum(axis=1, keepdims=True), 1)
        rises = np.where(tried[:, candidates], rates[:, candidates], average) * distance
        return np.asarray((rises + self.params.score_floor * rises.mean()).prod(axis=0))

    def _update_pseudocost(self, column: int, side: int, distance: float, before: float, after: float) -> None:
        rise = min(after, self.upper, self.params.max_gain_ratio * abs(before) + 1) - before
        self.gains[side, column] += max(rise, 0) / max(distance, self.params.min_distance)
        self.observations[side, column] += 1


def _with(fixed: NDArray[np.int8], columns: int | Ints, value: int) -> NDArray[np.int8]:
    fixed = fixed.copy()
    fixed[columns] = value
    return fixed
