"""What a formulation builds, and its compilation to a matrix."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from chipbench.mip.matrix import Floats, Matrix, one_sided

_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Model:
    """A linear model whose objective is the checker's, in the same sense, with the way to and from solutions."""

    pyomo: Any
    """A ``ConcreteModel``, or None if ``matrix`` is given."""
    decode: Callable[[Callable[[Any], float]], Any]
    """``decode(value)`` returns a solution. ``value(variable)`` is exactly whole for an integer variable."""
    encode: Callable[[Any], Iterable[tuple[Any, float]]] | None = None
    """``encode(solution)`` yields ``(variable, value)`` for each integer variable that is not 0. The continuous ones
    are worked out. Without it, engines cannot be given a start."""
    _: KW_ONLY
    matrix: Matrix | None = None
    """The model as arrays, whose rows may have any limits. A variable is then the index of its column.

    Engines get its rows and columns unscaled, and their values for continuous columns stand if they are feasible.
    """
    maximise: bool = False
    """Whether the checker's objective is the negative of that of ``matrix``, which is minimised."""
    names: Sequence[str] = ()
    """Of the columns of ``matrix``."""
    row_names: Sequence[str] = ()
    """Of the rows of ``matrix``."""
    tolerance: float = 0.0
    """The share of a row's terms by which the checker lets it be broken, if its tolerance is relative."""


class Contradiction(Exception):
    """A constraint with no variables, or a pair of bounds, cannot hold, so the model is infeasible."""


class Compiled:
    """A model's matrix, and the translation between its columns and solutions."""

    sign: int
    """The matrix is always minimised. Its costs times this are the model's."""

    def __init__(self, model: Model) -> None:
        self.model = model
        if model.matrix is None:
            self._compile(model.pyomo)
        else:
            self.sign = -1 if model.maximise else 1
            self.matrix = _without_trivia(one_sided(model.matrix)[0])

    def _compile(self, pyomo: Any) -> None:
        from pyomo.common.errors import InfeasibleConstraintException
        from pyomo.core import Objective, maximize
        from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

        try:
            form = LinearStandardFormCompiler().write(pyomo, format=StandardFormFormat.MIXED_STANDARD_FORM)
        except InfeasibleConstraintException as error:
            raise Contradiction(str(error)) from None
        sense = np.array([row.bound_type for row in form.rows])
        bounds = np.array([variable.bounds for variable in form.columns], np.float64).reshape(-1, 2)  # None is NaN
        objectives = pyomo.component_data_objects(Objective, active=True)
        self.sign = -1 if any(objective.sense == maximize for objective in objectives) else 1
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
        if self.model.matrix is not None:
            return self.model.decode(values.__getitem__)

        def value(variable: Any) -> float:
            column = self._column.get(id(variable))
            return _idle_value(variable) if column is None else float(values[column])

        return self.model.decode(value)

    def encode(self, solution: Any) -> Floats | None:
        """A point with the solution's integer values, or None if the formulation has no encoder."""
        if self.model.encode is None:
            return None
        point = np.zeros(self.matrix.cost.size)
        for variable, value in self.model.encode(solution):
            if self.model.matrix is not None:
                point[variable] = value
            elif id(variable) in self._column:
                point[self._column[id(variable)]] = value
        return point


def _without_trivia(matrix: Matrix) -> Matrix:
    """Without empty rows and crossed bounds, which each engine would treat in a way of its own."""
    empty = np.diff(matrix.rows.indptr) == 0
    if (np.maximum(matrix.row_lower, -matrix.row_upper)[empty] > _TOLERANCE).any():
        raise Contradiction("a constraint with no variables cannot hold")
    if (matrix.lower - matrix.upper > 2 * _TOLERANCE * np.maximum(np.abs(matrix.lower), 1.0)).any():
        raise Contradiction("a variable's lower bound is above its upper bound")
    return replace(
        matrix,
        rows=matrix.rows[~empty],
        row_lower=matrix.row_lower[~empty],
        row_upper=matrix.row_upper[~empty],
        lower=np.minimum(matrix.lower, matrix.upper),
    )


def _idle_value(variable: Any) -> float:
    """A variable that is fixed, or that nothing uses, has no column."""
    if variable.fixed:
        return float(variable.value)
    lower, upper = variable.bounds
    return float(np.clip(0.0, -np.inf if lower is None else lower, np.inf if upper is None else upper))
