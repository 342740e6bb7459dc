"""For matheuristics: one formulation, built once, and solved again and again with some of its variables fixed.

An engine is reached through ``run.delegate``, which checks its solutions and keeps its claims from the run. The
engine's ``solve`` finds the subproblem in ``PENDING``, and so builds nothing.
"""

import math
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from copy import copy
from dataclasses import replace
from numbers import Real
from typing import Any, cast

import numpy as np

from chipbench.errors import Skip, did_you_mean
from chipbench.mip.matrix import Floats, Matrix
from chipbench.mip.metrics import report_size
from chipbench.mip.model import Compiled, Contradiction
from chipbench.mip.polisher import Polisher
from chipbench.mip.search import Search
from chipbench.mip.variables import variables
from chipbench.plugin.solver import Run

PENDING: ContextVar["Subproblem | None"] = ContextVar("subproblem", default=None)
_TOLERANCE = 1e-6


class Subproblem:
    """A formulation of the run's instance, whose variables can be fixed and freed by name, as in ``chip(4_0)``."""

    solved: bool
    """Whether the last ``solve`` left nothing better to find with these variables fixed, within the engine's gap."""

    def __init__(self, instance: Any, run: Run, formulation: str = "") -> None:
        try:
            self._compiled = Compiled(run.formulation(formulation).build(instance))
        except Contradiction as error:
            raise Skip(f"the formulation has no solution to improve: {error}") from None
        self.solved = False
        self._run, model = run, self._compiled.model
        self._polish = Polisher(self._compiled.matrix, as_given=model.matrix is not None, tolerance=model.tolerance)
        self._variables = dict(variables(self._compiled))
        self._fixed: dict[int, float] = {}
        self._start: Floats | None = None
        self._count = 0
        report_size(self._compiled, run)
        run.built()

    def names(self, *families: str, where: Callable[..., object] | None = None) -> list[str]:
        """The variables of these families, or of all, for whose subscripts ``where`` holds.

        ``names("chip", where=lambda stand, week: week < 3)`` gives ``chip(0_0)``, ``chip(0_1)`` and so on.
        """
        known = dict.fromkeys(variable.family for variable in self._variables.values())
        if unknown := [family for family in families if family not in known]:
            raise ValueError(f"the formulation has no family {unknown[0]!r}. {did_you_mean(unknown[0], known)}")
        return [
            name
            for name, variable in self._variables.items()
            if (not families or variable.family in families) and (where is None or where(*variable.subscripts))
        ]

    def fix(self, names: str | Iterable[str], to: Any) -> None:
        """Fix variables to a number, or each to its value in a solution."""
        matrix, columns = self._compiled.matrix, self._columns(names)
        point = np.full(matrix.cost.size, float(to)) if isinstance(to, Real) else self._point(to)
        if point is None:
            raise ValueError("the formulation cannot take this solution, so nothing can be fixed to it")
        for name, column in columns.items():
            value = point[column]
            inside = math.isfinite(value) and matrix.lower[column] <= value <= matrix.upper[column]
            if isinstance(to, Real) and (not inside or (matrix.integer[column] and value % 1)):
                raise ValueError(f"{name} cannot take the value {value:g}")
        self._fixed |= {column: float(point[column]) for column in columns.values()}

    def free(self, names: str | Iterable[str] | None = None) -> None:
        """Give these variables, or all, their own bounds back."""
        for column in list(self._fixed) if names is None else self._columns(names).values():
            self._fixed.pop(column, None)

    def solve(self, engine: str, seconds: float, start: Any = None) -> Any | None:
        """The best checked solution that an engine, such as ``scip:gap=0.01``, finds in this time; None for none.

        ``start`` is used if it agrees with what is fixed, and then the result is no worse. Solutions count for the run
        as they are found. A subproblem's bounds and infeasibility say nothing of the instance, and go nowhere.
        """
        self.solved, self._start, count = False, None if start is None else self._point(start), self._count
        token = PENDING.set(self)
        try:
            solution = self._run.delegate(engine, seconds)
        finally:
            PENDING.reset(token)
        if self._count == count:
            raise Skip(f"{engine} is no MIP engine, or is not installed")
        self._run.metric("subproblems", self._count)
        return solution

    def _columns(self, names: str | Iterable[str]) -> dict[str, int]:
        columns = {}
        for name in [names] if isinstance(names, str) else names:
            if name not in self._variables:
                raise ValueError(f"the formulation has no variable {name!r}. {did_you_mean(name, self._variables)}")
            if (column := self._variables[name].column) is not None:
                columns[name] = column
        return columns

    def _point(self, solution: Any) -> Floats | None:
        values = self._compiled.encode(solution)
        return None if values is None else self._polish(values)

    def _search(self, optimise: Callable[[Matrix, Search], str], run: Run) -> None:
        """The engine's turn, with the run that ``delegate`` gave it."""
        PENDING.set(None)  # a solver that the engine starts from has a model of its own
        self._count += 1
        columns, values = list(self._fixed), np.array(list(self._fixed.values()))
        restricted, matrix = copy(self._compiled), self._compiled.matrix
        restricted.matrix = replace(matrix, lower=matrix.lower.copy(), upper=matrix.upper.copy())
        restricted.matrix.lower[columns] = restricted.matrix.upper[columns] = values
        engine_run = _EngineRun(run, self._run)
        search = Search(restricted, cast(Run, engine_run))
        if self._start is not None and np.allclose(self._start[columns], values, rtol=0, atol=_TOLERANCE):
            search._begin_at(self._start)
        search._conduct(optimise)
        self.solved = engine_run.found_infeasible or search._is_closed()


class _EngineRun:
    """A delegate's run, whose solutions are the matheuristic's own work, and so stand even if it fails later."""

    def __init__(self, delegated: Run, own: Run) -> None:
        self._delegated, self._own = delegated, own
        self.found_infeasible = False

    def submit(self, solution: Any) -> None:
        self._own.submit(solution)
        self._delegated.submit(solution)

    def infeasible(self, reason: str = "") -> None:
        self.found_infeasible = True

    def __getattr__(self, name: str) -> Any:
        return getattr(self._delegated, name)
