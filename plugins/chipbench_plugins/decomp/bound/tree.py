"""Best-first branch and cut. The bound is that of the least open node."""

import heapq
import itertools
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from chipbench_plugins._shared.kernels import Floats, Ints
from chipbench_plugins.decomp.bound.lp import Outcome, Program, Snapshot
from chipbench_plugins.decomp.bound.model import Cut, Model

_FRACTIONAL = 1e-4
_ROWS_PER_ROUND = 500
_TRIALS = 8
_TRIAL_PIVOTS = 60
_STALL = 0.002
_FREE = -1


class Formulation(Protocol):
    """A mixed-integer program."""

    model: Model
    choices: list[Ints]
    """The columns that must be 0 or 1, in groups; earlier groups are branched on first."""

    def cuts(self, values: Floats) -> list[Cut]:
        """Valid rows, besides the model's lazy ones, that `values` breaks."""


class Node(NamedTuple):
    """The solutions that agree with some choices. Nodes sort by bound."""

    bound: float
    number: int
    fixed: NDArray[np.int8]
    """By column: 0, 1 or `_FREE`."""
    start: Snapshot | None = None
    origin: tuple[int, int, float, float] | None = None
    """The column branched on, its side, how far it moved and the parent's bound."""


class Tree:
    """The search. Solutions that cost `upper` or more are of no interest, and the caller may lower it at any time."""

    def __init__(self, formulation: Formulation, upper: float) -> None:
        self.formulation, self.upper = formulation, upper
        self.program = Program(formulation.model)
        self.numbers = itertools.count()
        self.open = [Node(-math.inf, next(self.numbers), np.full(len(self.program.cost), _FREE, np.int8))]
        self.current = math.inf
        """The bound of the node in hand."""
        self.nodes, self.done = 0, False
        self.solutions: list[tuple[float, Floats]] = []
        self.whole = np.concatenate(formulation.choices)
        self.gains = np.zeros((2, len(self.program.cost)))
        """By side and column: the sum of the bound's past rises per unit of change, and in `trials` their number."""
        self.trials = np.zeros_like(self.gains)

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
        outcome = yield from self._tighten(node)
        if node.origin is not None:
            self._learn(*node.origin, self.current)
        if self.current >= self.upper:
            return True
        if outcome.values is not None:
            self.program.drop_slack_cuts(outcome.values)
            node = self._fix_by_reduced_cost(node, outcome)._replace(start=self.program.snapshot())
            if len(candidates := self._fractional(outcome.values)):
                yield from self._branch(node, outcome.values, candidates)
                return True
            self.solutions.append((self.current, outcome.values))
        if self.open and self.open[0].bound < self.current:
            heapq.heappush(self.open, node._replace(bound=self.current, origin=None))
            return True
        return False

    def _enter(self, fixed: NDArray[np.int8], start: Snapshot | None) -> None:
        model, free = self.formulation.model, fixed == _FREE
        self.program.set_box(np.where(free, model.lower, fixed), np.where(free, model.upper, fixed))
        if start is not None:
            self.program.restore(start)

    def _tighten(self, node: Node) -> Generator[None, None, Outcome]:
        """Solve and add broken rows until none is left, or until they gain little and there is a column to split."""
        history: list[float] = []
        patience = 10 if node.start is None else 2
        while True:
            outcome = yield from self.program.solve(self.upper)
            self.current = max(self.current, outcome.bound)
            if outcome.values is None or self.current >= self.upper:
                return outcome
            history.append(outcome.bound)
            stalled = len(history) > patience and history[-1] - history[-1 - patience] < _STALL * abs(history[-1])
            if stalled and len(self._fractional(outcome.values)):
                return outcome
            if node.start is None and len(history) > 1 and history[-1] > history[-2] + 1e-6 * abs(history[-1]):
                self.program.drop_slack_cuts(outcome.values)
            cuts = self.formulation.cuts(outcome.values)
            self.program.add_cuts(cuts)
            if not self.program.add_broken_rows(outcome.values, _ROWS_PER_ROUND) and not cuts:
                return outcome

    def _fractional(self, values: Floats) -> Ints:
        """The columns to choose from: those of the first group that has any."""
        for columns in self.formulation.choices:
            if len(found := columns[np.abs(values[columns] - 0.5) < 0.5 - _FRACTIONAL]):
                break
        return found

    def _fix_by_reduced_cost(self, node: Node, outcome: Outcome) -> Node:
        """Rule out what would lift the node's bound to `upper`."""
        free = self.whole[self.program.lower[self.whole] < self.program.upper[self.whole]]
        reduced, room = outcome.reduced_costs[free], self.upper - outcome.bound
        return node._replace(fixed=_with(_with(node.fixed, free[reduced > room], 0), free[reduced < -room], 1))

    def _branch(self, node: Node, values: Floats, candidates: Ints) -> Iterator[None]:
        """Split on the column that promises most, after trying out the likeliest of those never tried."""
        distance = np.array([values[candidates], 1 - values[candidates]])
        bounds = np.full(distance.shape, self.current)
        for index in np.argsort(-self._promise(candidates, distance), kind="stable")[:_TRIALS].tolist():
            column = int(candidates[index])
            if self.trials[:, column].min() == 0:
                for side in (0, 1):
                    self._enter(_with(node.fixed, column, side), node.start)
                    outcome = yield from self.program.solve(self.upper, _TRIAL_PIVOTS)
                    bounds[side, index] = max(outcome.bound, self.current)
                    self._learn(column, side, distance[side, index], self.current, bounds[side, index])
        index = int(self._promise(candidates, distance).argmax())
        column = int(candidates[index])
        for side in (0, 1):
            origin = (column, side, distance[side, index], self.current)
            fixed = _with(node.fixed, column, side)
            child = Node(float(bounds[side, index]), next(self.numbers), fixed, node.start, origin)
            heapq.heappush(self.open, child)

    def _promise(self, candidates: Ints, distance: Floats) -> Floats:
        """The product of the rises expected on the two sides. A column never tried is taken to be average."""
        tried = self.trials > 0
        rates = self.gains / np.maximum(self.trials, 1)
        average = (rates.sum(axis=1, keepdims=True) + 1e-9) / np.maximum(tried.sum(axis=1, keepdims=True), 1)
        rises = np.where(tried[:, candidates], rates[:, candidates], average) * distance
        return np.asarray((rises + 0.01 * rises.mean()).prod(axis=0))

    def _learn(self, column: int, side: int, distance: float, before: float, after: float) -> None:
        rise = min(after, self.upper, 1.2 * abs(before) + 1) - before
        self.gains[side, column] += max(rise, 0) / max(distance, 0.05)
        self.trials[side, column] += 1


def _with(fixed: NDArray[np.int8], columns: int | Ints, value: int) -> NDArray[np.int8]:
    fixed = fixed.copy()
    fixed[columns] = value
    return fixed
