"""What an engine is told, and where it reports."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from chipbench.io.wording import UNBOUNDED
from chipbench.mip.matrix import Floats, Matrix
from chipbench.mip.metrics import Counts
from chipbench.mip.model import Compiled
from chipbench.mip.polisher import Polisher
from chipbench.mip.scaling import unit_for
from chipbench.mip.unbounded import has_ray
from chipbench.plugin.options import PARAM, Value
from chipbench.plugin.solver import Run

_NO_BOUND = 1e19
"""Engines write "none yet" and "infeasible" as 1e20 or more."""
_ROUND_OFF = 1e-6
"""How far an engine's figures may lie from exact ones, as a fraction of them or of 1 in its units."""
_MIP_ALLOWANCE, _LP_ALLOWANCE = 1e-8, 1e-10
"""The share by which the last bound of a search, and the value of a relaxation, are lowered for round-off."""
_WORTH_TELLING = 1e-4
"""The rise, as a fraction, at which a bound is passed on before the search ends."""
_WIDE, _SMEAR = 1e4, 1e-5
"""A continuous column that costs so many times the bound may shift it by this share of its cost."""
_FINE = 16
"""The exponent of two to which the best cost is brought for another search."""
_CANCELLED = 1e-12
"""A cost below this share of what its columns could add up to is 0 but for round-off."""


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
    parameters: dict[str, Value]
    """The engine's own that the user gave, by the engine's names. They are to be set last."""

    def __init__(self, compiled: Compiled, run: Run) -> None:
        self.seed = run.seed % 2_000_000_000
        self.threads = run.threads
        self.gap = run.options["gap"]
        self.tolerance = 1e-7
        self.nodes = run.options["nodes"] or None
        self.parameters = {
            key.removeprefix(PARAM): value for key, value in run.options.items() if key.startswith(PARAM)
        }
        self._compiled, self._run = compiled, run
        self._relaxed: bool = run.options.get("relax", False)
        self._counts = Counts(run)
        self._at_root = True
        """Until the first bound from the tree."""
        self._root_bound = -math.inf
        model = compiled.model
        self._polish = Polisher(compiled.matrix, as_given=model.matrix is not None, tolerance=model.tolerance)
        self._scaling = self._polish.scaling
        self._money = self._scaling.money()
        """The engine's unit of cost. ``_bound`` and ``_told`` are in it; ``_cost`` and points are not scaled."""
        self._cost, self._bound, self._told = math.inf, -math.inf, -math.inf
        self._over = False
        """Set when the engine returns. Freeing its tree later can make it report its solution's cost as a bound."""
        self._blind = False
        """Whether a cost that the engine cannot see makes its bounds worthless."""
        self._dearest = 0.0
        """The largest cost of a continuous column, as the engine sees it."""
        self._refuted = False
        """Whether the engine has called the model infeasible."""
        self._last: Floats | None = None
        self._best: Floats | None = None
        self._start: Floats | None = None
        self._fault: Exception | None = None
        self._remarks: dict[str, None] = {}

    def start(self) -> Floats | None:
        """Run the solver that the option ``start`` names, if any, and return its solution as a feasible point."""
        if self._best is not None:
            return self._best / self._scaling.columns
        name = self._run.options["start"]
        if not name or self._relaxed:
            return None
        solution = self._run.delegate(name, self._run.options["start_share"] * self._run.remaining())
        values = None if solution is None else self._compiled.encode(solution)
        point = None if values is None else self._polish(values)
        if point is None:
            reason = "found no solution" if solution is None else "has a solution that the formulation cannot take"
            self._remarks[f"no start, as {name} {reason}"] = None
            return None
        self._start = point
        return point / self._scaling.columns

    def _begin_at(self, point: Floats) -> None:
        """Take a feasible point as the start, in place of the one that the option ``start`` would give."""
        matrix = self._compiled.matrix
        self._start, self._best, self._cost = point, point, float(matrix.cost @ point) + matrix.offset

    def _is_closed(self) -> bool:
        cost = self._cost / self._money
        return math.isfinite(cost) and cost - self._bound <= (self.gap + _ROUND_OFF) * max(abs(cost), 1.0)

    def remaining(self) -> float:
        """The engine's time limit, which leaves it time to stop and report. Ask after ``start``."""
        reserve = min(0.1 + 0.03 * self._run.time_limit, 3.0) + 5e-7 * self._compiled.matrix.rows.nnz
        return max(self._run.remaining() - float(reserve), 0.0)

    def solution(self, values: ArrayLike) -> None:
        """Report a feasible point, by column. It is copied."""
        try:
            if not self._relaxed:
                self._submit(values)
        except Exception as error:  # engines swallow or garble what their callbacks raise
            self._fault = self._fault or error

    def _submit(self, values: ArrayLike) -> None:
        matrix = self._compiled.matrix
        rounded = self._polish.rounded(np.asarray(values, np.float64))
        if self._last is not None and np.array_equal(rounded, self._last):
            return
        self._last = rounded
        point = self._polish(rounded, self._run.remaining())
        if point is None:
            self._remarks["dropped a solution that was infeasible once rounded"] = None
        elif (cost := float(matrix.cost @ point) + matrix.offset) < self._cost:
            self._cost, self._best = cost, point
            if not self._holds_only_the_start():
                self._run.submit(self._compiled.decode(point))

    def _holds_only_the_start(self) -> bool:
        """Engines report the start as their first solution. It is theirs to hand in only once they have searched."""
        return self._best is not None and self._start is not None and np.array_equal(self._best, self._start)

    def bound(self, value: float, *, at_root: bool = False) -> None:
        """Report the engine's lower bound, as often as you like. Its way of writing "none" is ignored.

        ``at_root`` says that it owes nothing to branching. The last such bound is the metric ``root_bound``.
        """
        if not self._over and self._bound < value and abs(value) < _NO_BOUND:
            self._bound = value
            self._at_root = self._at_root and at_root
            if self._at_root:
                self._root_bound = value
            if value - self._told > _WORTH_TELLING * abs(value):
                self._told = value
                self._tell(value, _ROUND_OFF * max(abs(value), 1.0))

    def count(self, nodes: float, lp_iterations: float | None = None) -> None:
        """Report the work so far, as often as you like and once at the end, for the metrics of these names."""
        if not self._over:
            self._counts.count(nodes, lp_iterations)

    def infeasible(self) -> None:
        """Report that the engine has proved that there is no feasible point."""
        self._refuted = True

    def _settle(self, status: str, optimise: Callable[[Matrix, "Search"], str], matrix: Matrix) -> str:
        """The status once "infeasible" and "unbounded" are told apart. An unbounded model gets a solution."""
        vague = "unb" in status.lower()
        if not (vague or self._refuted):
            return status
        ray = has_ray(self._scaling.matrix, self.remaining())
        if ray:
            self._bound, self._refuted = -math.inf, False
            if self._best is None:
                optimise(replace(matrix, cost=np.zeros_like(matrix.cost), offset=0.0), self)
            if self._best is not None:
                return UNBOUNDED
            if not self._refuted:
                return "the model is infeasible or unbounded"
        elif vague and (ray is None or "inf" not in status.lower()):
            return f"the engine's status is {status}, which could not be confirmed"
        self._run.infeasible("the engine found the model infeasible")
        return "infeasible" if vague or ray else status

    def _tell(self, bound: float, allowance: float) -> None:
        if self._blind:
            self._remarks["no bound is proven, as some costs are too small for the engine to see"] = None
            return
        self._run.bound(self._proven(bound, allowance))
        if math.isfinite(root_bound := min(self._root_bound, bound)):
            self._run.metric("root_bound", self._proven(root_bound, allowance))
            if not self._at_root:
                self._root_bound = -math.inf

    def _proven(self, bound: float, allowance: float) -> float:
        """An engine's bound in the instance's own sense and units."""
        safe = bound - allowance - self._smear(bound)
        return self._compiled.sign * self._money * (max(safe, 0.0) if bound > -1e-9 else safe)

    def _smear(self, bound: float) -> float:
        return _SMEAR * self._dearest if self._dearest > _WIDE * abs(bound) else 0.0

    def _conduct(self, optimise: Callable[[Matrix, "Search"], str]) -> None:
        """Let the engine search, and again in another unit of cost for as long as that is what the proof lacks."""
        matrix = self._scaling.priced_in(self._money)
        self._dearest = float(np.abs(matrix.cost[~matrix.integer]).max(initial=0.0))
        if self._relaxed:
            matrix = replace(matrix, integer=np.zeros_like(matrix.integer))
            self._remarks["the linear relaxation only"] = None
        self._blind = self._scaling.hides_costs(self._money)
        try:
            status = optimise(matrix, self)
        finally:
            self._over = True
            self._counts.end_search()
        status = self._settle(status, optimise, matrix)
        if self._fault:
            raise self._fault
        self._finish()
        self._run.note("; ".join([status, *self._remarks]))
        if self._needs_other_money(matrix):
            again = copy(self)
            again._money, again._bound, again._told = unit_for(self._cost, _FINE), -math.inf, -math.inf
            again._over, again._at_root, again._root_bound = False, False, -math.inf
            again._conduct(optimise)

    def _finish(self) -> None:
        """Hand in the last bound. One above the best cost is lowered only if round-off explains it."""
        if self._holds_only_the_start() and self._best is not None:
            self._run.submit(self._compiled.decode(self._best))
        bound, cost = self._bound, self._cost / self._money
        if math.isfinite(bound):
            if bound - cost <= _ROUND_OFF * max(abs(bound), 1.0):
                bound = min(bound, cost)
            share = _LP_ALLOWANCE if self._relaxed else _MIP_ALLOWANCE
            self._tell(bound, share * abs(bound) if abs(bound) >= 1 else _ROUND_OFF)

    def _needs_other_money(self, matrix: Matrix) -> bool:
        """Whether the engine closed its own gap, but on a cost too small for it or with some costs lowered."""
        if self._best is None or not self.remaining():
            return False
        point, cost = self._best / self._scaling.columns, abs(self._cost) / self._money
        seen = float(matrix.cost @ point) + matrix.offset
        closed = seen - self._bound <= self.gap * abs(seen) + _ROUND_OFF
        blurred = cost < 1 or self._smear(cost) > 0 or abs(cost - abs(seen)) > 1e-7 * cost
        gross = float(np.abs(self._scaling.matrix.cost) @ (point != 0)) * float(np.abs(point).max(initial=0.0))
        return (
            closed and blurred and unit_for(self._cost, _FINE) != self._money and abs(self._cost) > _CANCELLED * gross
        )
