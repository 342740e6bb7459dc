"""Best-first branch and cut on a relaxation. The bound is that of the least open node."""

import heapq
import itertools
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from chipbench_plugins.decomp.bound.connectivity import broken_cuts
from chipbench_plugins.decomp.bound.lp import Floats, Ints, Outcome, Program, Snapshot
from chipbench_plugins.decomp.bound.relaxation import Relaxation

_FRACTIONAL = 1e-4
_ROWS_PER_ROUND = 300
_CUTS_PER_ROUND = 60
_TRIALS = 8
_TRIAL_PIVOTS = 60
_STALL = 0.02


class Node(NamedTuple):
    """The plans that agree with some choices. Nodes sort by bound."""

    bound: float
    number: int
    zeros: Ints
    ones: Ints
    start: Snapshot | None = None
    origin: tuple[int, int, float, float] | None = None
    """The column branched on, its side, how far it moved and the parent's bound."""


class Tree:
    """The search. Plans that cost `upper` or more are of no interest, and the caller may lower it at any time."""

    def __init__(self, relaxation: Relaxation, upper: float) -> None:
        self.relaxation, self.upper = relaxation, upper
        self.program = Program(relaxation.model)
        self.numbers = itertools.count()
        self.open: list[Node] = []
        self.current = -math.inf
        """The bound of the node in hand."""
        self.solution: Floats | None = None
        """The relaxation's optimum, once found."""
        self.solutions: list[tuple[float, Floats]] = []
        self.choices = relaxation.choices
        self.whole = np.concatenate(self.choices)
        self.gains = np.zeros((2, len(self.program.cost)))
        """By side and column: the sum of the bound's past rises per unit of change, and in `trials` their number."""
        self.trials = np.zeros_like(self.gains)
        self.nodes = 0

    @property
    def bound(self) -> float:
        return min(self.current, self.open[0].bound if self.open else math.inf, self.upper)

    def steps(self) -> Iterator[None]:
        """Search in short steps, until the least node cannot be split or reaches `upper`."""
        nothing = np.zeros(0, np.int64)
        node = Node(-math.inf, next(self.numbers), nothing, nothing)
        while node.bound < self.upper:
            self.current = node.bound
            self.nodes += 1
            if not (yield from self._expand(node)):
                return
            if not self.open:
                break
            node = heapq.heappop(self.open)
        self.current = math.inf

    def _expand(self, node: Node) -> Generator[None, None, bool]:
        """Replace a node by its children. Returns False if it is the least and has none."""
        self._enter(node.zeros, node.ones, node.start)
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
        self.solution = outcome.values
        return False

    def _enter(self, zeros: Ints, ones: Ints, start: Snapshot | None) -> None:
        lower, upper = self.relaxation.model.lower.copy(), self.relaxation.model.upper.copy()
        lower[ones], upper[zeros] = 1, 0
        self.program.set_box(lower, upper)
        if start is not None:
            self.program.restore(start)

    def _tighten(self, node: Node) -> Generator[None, None, Outcome]:
        """Solve and add broken rows until none is left, or until they gain little and there is a column to split."""
        history: list[float] = []
        patience = 10 if node.start is None else 2
        while True:
            outcome = yield from self.program.solve(self.upper * (1 + 1e-7) + 1e-7)
            self.current = max(self.current, outcome.bound)
            if outcome.values is None or self.current >= self.upper:
                return outcome
            history.append(outcome.bound)
            stalled = len(history) > patience and history[-1] - history[-1 - patience] < STALL[0] * abs(history[-1])
            if stalled and len(self._fractional(outcome.values)):
                return outcome
            if node.start is None and len(history) > 1 and history[-1] > history[-2] + 1e-6 * abs(history[-1]):
                self.program.drop_slack_cuts(outcome.values)
            cuts = self.relaxation.cuts(outcome.values)
            self.program.add_cuts(cuts)
            if not self.program.add_broken_rows(outcome.values, _ROWS_PER_ROUND) and not cuts:
                return outcome

    def _fractional(self, values: Floats) -> Ints:
        """The columns to choose from: sights and places before moves."""
        for columns in self.choices:
            if len(found := columns[np.abs(values[columns] - 0.5) < 0.5 - _FRACTIONAL]):
                break
        return found

    def _fix_by_reduced_cost(self, node: Node, outcome: Outcome) -> Node:
        """Rule out what would lift the node's bound to `upper`."""
        free = self.whole[self.program.lower[self.whole] < self.program.upper[self.whole]]
        reduced, room = outcome.reduced_costs[free], self.upper - outcome.bound
        zeros, ones = np.append(node.zeros, free[reduced > room]), np.append(node.ones, free[reduced < -room])
        return node._replace(zeros=zeros.astype(np.int32), ones=ones.astype(np.int32))

    def _branch(self, node: Node, values: Floats, candidates: Ints) -> Iterator[None]:
        """Split on the column that promises most, after trying out the likeliest of those never tried."""
        distance = np.array([values[candidates], 1 - values[candidates]])
        bounds = np.full(distance.shape, self.current)
        for index in np.argsort(-self._promise(candidates, distance), kind="stable")[: STALL[1]].tolist():
            column = int(candidates[index])
            if self.trials[:, column].min() < STALL[3]:
                for side in (0, 1):
                    self._enter(*_with(node, column, side), node.start)
                    outcome = yield from self.program.solve(self.upper, STALL[2])
                    bounds[side, index] = max(outcome.bound, self.current)
                    self._learn(column, side, distance[side, index], self.current, bounds[side, index])
        index = int(self._promise(candidates, distance).argmax())
        column = int(candidates[index])
        for side in (0, 1):
            origin = (column, side, distance[side, index], self.current)
            child = Node(float(bounds[side, index]), next(self.numbers), *_with(node, column, side), node.start, origin)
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

STALL=[0.002,8,60,1]

def _with(node: Node, column: int, side: int) -> tuple[Ints, Ints]:
    """A node's zeros and ones, and one choice more."""
    return (node.zeros, np.append(node.ones, column)) if side else (np.append(node.zeros, column), node.ones)
