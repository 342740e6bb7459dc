"""What a formulation builds, and its compilation to a matrix."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from chipbench.mip.matrix import Floats, Matrix


@dataclass(frozen=True)
class Model:
    """A linear Pyomo model whose objective is the checker's, in the same sense, with the way to and from solutions."""

    pyomo: Any
    """A ``ConcreteModel``."""
    decode: Callable[[Callable[[Any], float]], Any]
    """``decode(value)`` returns a solution. ``value(variable)`` is exactly whole for an integer variable."""
    encode: Callable[[Any], Iterable[tuple[Any, float]]] | None = None
    """``encode(solution)`` yields ``(variable, value)`` for each integer variable that is not 0. The continuous ones
    are worked out. Without it, engines cannot be given a start."""


class Contradiction(Exception):
    """A constraint with no variables cannot hold, so the model is infeasible."""


class Compiled:
    """A model's matrix, and the translation between its columns and solutions."""

    def __init__(self, model: Model) -> None:
        from pyomo.common.errors import InfeasibleConstraintException
        from pyomo.core import Objective, maximize
        from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

        try:
            form = LinearStandardFormCompiler().write(model.pyomo, format=StandardFormFormat.MIXED_STANDARD_FORM)
        except InfeasibleConstraintException as error:
            raise Contradiction(str(error)) from None
        sense = np.array([row.bound_type for row in form.rows])
        bounds = np.array([variable.bounds for variable in form.columns], np.float64).reshape(-1, 2)  # None is NaN
        self.model = model
        objectives = model.pyomo.component_data_objects(Objective, active=True)
        self.sign = -1 if any(objective.sense == maximize for objective in objectives) else 1
        """The matrix is always minimised. Its costs times this are the model's."""
        self._column = {id(variable): column for column, variable in enumerate(form.columns)}
        self.matrix = Matrix(
            cost=np.asarray(form.c.toarray().sum(axis=0), np.float64),
            offset=float(sum(form.c_offset)),
            rows=form.A.tocsr().astype(np.float64),
            row_lower=np.where(sense <= 0, form.rhs, -np.inf),
            row_upper=np.where(sense >= 0, form.rhs, np.inf),
            lower=np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0]),
            upper=np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1]),
            integer=np.array([variable.is_integer() for variable in form.columns], np.bool_),
        )

    def decode(self, point: Floats) -> Any:
        values = point.tolist()

        def value(variable: Any) -> float:
            column = self._column.get(id(variable))
            return _idle_value(variable) if column is None else float(values[column])

        return self.model.decode(value)

    def encode(self, solution: Any) -> Floats | None:
        """A point with the solution's integer values, or None if the formulation has no encoder."""
        if self.model.encode is None:
            return None
        point = np.zeros(len(self._column))
        for variable, value in self.model.encode(solution):
            if id(variable) in self._column:
                point[self._column[id(variable)]] = value
        return point


def write(model: Model, path: Path, kind: str) -> None:
    """Write a file with the model's own names. ``kind`` is Pyomo's name for the format: ``"mps"`` or ``"cpxlp"``."""
    options = {"symbolic_solver_labels": True}
    model.pyomo.write(str(path), format=kind, io_options=options, int_marker=kind == "mps")


def _idle_value(variable: Any) -> float:
    """A variable that is fixed, or that nothing uses, has no column."""
    if variable.fixed:
        return float(variable.value)
    lower, upper = variable.bounds
    return float(np.clip(0.0, -np.inf if lower is None else lower, np.inf if upper is None else upper))
