"""What an engine is told, and where it reports."""

import math

import numpy as np
from numpy.typing import ArrayLike

from chipbench.mip.matrix import Floats, Polisher
from chipbench.mip.model import Compiled
from chipbench.plugin.solver import Run

_NO_BOUND = 1e19
"""Engines write "none yet" and "infeasible" as 1e20 or more."""
_ROUND_OFF = 1e-6
"""How far an engine's figures may lie from exact ones, as a fraction."""
_WORTH_TELLING = 1e-4
"""The rise, as a fraction, at which a bound is passed on before the search ends."""


class Search:
    """One engine's work on one matrix. The settings are the same for every engine."""

    seed: int
    threads: int
    gap: float
    """The relative gap at which to stop. The absolute gap is to be 0."""
    tolerance: float
    """For integrality and for rows."""
    nodes: int | None
    """The most branch-and-bound nodes."""

    def __init__(self, compiled: Compiled, run: Run) -> None:
        self.seed = run.seed % 2_000_000_000
        self.threads = run.threads
        self.gap = run.options["gap"]
        self.tolerance = 1e-7
        self.nodes = run.options["nodes"] or None
        self._compiled, self._run = compiled, run
        self._polish = Polisher(compiled.matrix)
        self._cost, self._bound, self._told = math.inf, -math.inf, -math.inf
        self._last: Floats | None = None
        self._fault: Exception | None = None
        self._remarks: dict[str, None] = {}

    def start(self) -> Floats | None:
        """Run the solver that the option ``start`` names, if any, and return its solution as a feasible point."""
        name = self._run.options["start"]
        if not name:
            return None
        solution = self._run.delegate(name, self._run.options["start_share"] * self._run.remaining())
        values = None if solution is None else self._compiled.encode(solution)
        point = None if values is None else self._polish(values)
        if point is None:
            reason = "found no solution" if solution is None else "has a solution that the formulation cannot take"
            self._remarks[f"no start, as {name} {reason}"] = None
        return point

    def remaining(self) -> float:
        """The engine's time limit, which leaves it time to stop and report. Ask after ``start``."""
        reserve = min(0.1 + 0.03 * self._run.time_limit, 3.0) + 5e-7 * self._compiled.matrix.rows.nnz
        return max(self._run.remaining() - float(reserve), 0.0)

    def solution(self, values: ArrayLike) -> None:
        """Report a feasible point, by column. It is copied."""
        try:
            self._submit(values)
        except Exception as error:  # engines swallow or garble what their callbacks raise
            self._fault = self._fault or error

    def _submit(self, values: ArrayLike) -> None:
        matrix = self._compiled.matrix
        rounded = np.where(matrix.integer, np.round(np.asarray(values, np.float64)), 0.0)
        if self._last is not None and np.array_equal(rounded, self._last):
            return
        self._last = rounded
        point = self._polish(rounded)
        if point is None:
            self._remarks["dropped a solution that was infeasible once rounded"] = None
        elif (cost := float(matrix.cost @ point) + matrix.offset) < self._cost:
            self._cost = cost
            self._run.submit(self._compiled.decode(point))

    def bound(self, value: float) -> None:
        """Report the engine's lower bound, as often as you like. Its way of writing "none" is ignored."""
        if self._bound < value and abs(value) < _NO_BOUND:
            self._bound = value
            if value - self._told > _WORTH_TELLING * abs(value):
                self._told = value
                safe = value - _ROUND_OFF * max(abs(value), 1.0)
                self._run.bound(max(safe, 0.0) if value >= 0 else safe)

    def infeasible(self) -> None:
        """Report that the engine has proved that there is no feasible point."""
        self._run.infeasible("the engine found the model infeasible")

    def _finish(self, status: str) -> None:
        """Hand in the last bound. One above the best cost is lowered only if round-off explains it."""
        if self._fault:
            raise self._fault
        bound = self._bound
        if math.isfinite(bound):
            if bound - self._cost <= _ROUND_OFF * max(abs(bound), 1.0):
                bound = min(bound, self._cost)
            self._run.bound(0.0 if abs(bound) < 1e-9 else bound - 1e-8 * abs(bound))
        self._run.note("; ".join([status, *self._remarks]))
