"""The model as it is written, as a matrix. Only a semi-continuous variable needs more: a binary switch."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from chipbench import Skip
from chipbench.mip import Matrix, Model
from chipbench.problems.milp.schema import INFINITY, Instance, Solution

_TOLERANCE = 1e-6
_Floats = NDArray[np.float64]


def build(instance: Instance) -> Model:
    names, matrix = instance.variables.names, _as_written(instance)
    semi = np.isin(list(instance.variables.kinds), ["S", "N"]) & ((matrix.lower > 0) | (matrix.upper < 0))
    switched = np.flatnonzero(semi).tolist()

    def decode(value: Callable[[Any], float]) -> Solution:
        values = {name: number for column, name in enumerate(names) if (number := value(column))}
        for switch, column in enumerate(switched, len(names)):
            if not value(switch):
                values.pop(names[column], None)
        return Solution(instance=instance.name, values=values)

    def encode(solution: Solution) -> Iterator[tuple[int, float]]:
        point = [solution.values.get(name, 0.0) for name in names]
        return enumerate([*point, *(float(abs(point[column]) > _TOLERANCE) for column in switched)])

    added_rows = (f"{names[column]}_{end}" for end in ("least", "most") for column in switched)
    return Model(
        None,
        decode,
        encode,
        matrix=_with_switches(matrix, switched, names) if switched else matrix,
        maximise=instance.sense == "maximise",
        names=[*names, *(f"{names[column]}_used" for column in switched)],
        row_names=[*instance.constraints.names, *added_rows],
        tolerance=_TOLERANCE,
    )


def _as_written(instance: Instance) -> Matrix:
    variables, constraints, sign = instance.variables, instance.constraints, -1 if instance.sense == "maximise" else 1
    entries = np.array(constraints.coefficients, np.float64), np.array(constraints.columns, np.int64)
    shape = len(constraints.names), len(variables.names)
    rows = sparse.csr_array((*entries, np.cumsum([0, *constraints.lengths])), shape)
    rows.eliminate_zeros()
    return Matrix(
        cost=sign * np.array(variables.objective),
        offset=sign * instance.constant,
        rows=rows,
        row_lower=_limits(constraints.lower, -1),
        row_upper=_limits(constraints.upper, 1),
        lower=_limits(variables.lower, -1),
        upper=_limits(variables.upper, 1),
        integer=np.isin(list(variables.kinds), ["I", "N"]),
    )


def _limits(given: Sequence[float | None], side: int) -> _Floats:
    limits = np.array(given, np.float64)
    return np.where(side * limits < INFINITY, limits, side * np.inf)


def _with_switches(matrix: Matrix, columns: list[int], names: Sequence[str]) -> Matrix:
    """Adds ``lower * used <= x <= upper * used`` for each of the columns, and lets its bounds take in 0."""
    lower, upper, count = matrix.lower.copy(), matrix.upper.copy(), len(columns)
    lower[columns], upper[columns] = np.minimum(lower[columns], 0), np.maximum(upper[columns], 0)
    implied = _implied_bounds(replace(matrix, lower=lower, upper=upper))
    least, most = np.maximum(matrix.lower, implied[0])[columns], np.minimum(matrix.upper, implied[1])[columns]
    if (endless := np.flatnonzero(np.isinf(least) | np.isinf(most))).size:
        name = names[columns[endless[0]]]
        raise Skip(f"the semi-continuous variable {name} needs a finite bound, and no single constraint implies one")
    chosen = sparse.eye_array(len(names), format="csr")[columns]
    blocks = [[matrix.rows, None], [chosen, sparse.diags_array(-least)], [chosen, sparse.diags_array(-most)]]
    zeros, ones = np.zeros(count), np.ones(count)
    return Matrix(
        cost=np.r_[matrix.cost, zeros],
        offset=matrix.offset,
        rows=sparse.block_array(blocks, format="csr"),
        row_lower=np.r_[matrix.row_lower, zeros, -np.inf * ones],
        row_upper=np.r_[matrix.row_upper, np.inf * ones, zeros],
        lower=np.r_[lower, zeros],
        upper=np.r_[upper, ones],
        integer=np.r_[matrix.integer, ones > 0],
    )


def _implied_bounds(matrix: Matrix) -> tuple[_Floats, _Floats]:
    """The bounds that single rows imply, given the other columns' own. They are a little wide, for round-off."""
    entries = sparse.vstack([matrix.rows, -matrix.rows]).tocoo()
    limits, row, column, value = np.r_[matrix.row_upper, -matrix.row_lower], entries.row, entries.col, entries.data
    least = value * np.where(value > 0, matrix.lower[column], matrix.upper[column])
    endless = np.isinf(least)
    least[endless] = 0
    others, size, open_ends = (np.bincount(row, part, limits.size)[row] for part in (least, np.abs(least), endless))
    room = limits[row] - (others - least) + 1e-9 * (size + np.abs(limits[row]))
    bound = np.where(open_ends > endless, np.inf, room) / value
    lower, upper = np.full(matrix.cost.size, -np.inf), np.full(matrix.cost.size, np.inf)
    np.maximum.at(lower, column[value < 0], bound[value < 0])
    np.minimum.at(upper, column[value > 0], bound[value > 0])
    return lower, upper
