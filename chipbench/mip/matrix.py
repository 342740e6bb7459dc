"""A MIP as arrays, and the repair of an engine's round-off."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_ROW_TOLERANCE = 9e-7
"""Absolute, and just inside what the checkers allow."""


@dataclass(frozen=True, eq=False)
class Matrix:
    """Minimise ``cost @ x + offset`` with ``row_lower <= rows @ x <= row_upper`` and ``lower <= x <= upper``.

    An absent limit is infinite. Each row is an equation or has exactly one finite limit.
    """

    cost: Floats
    offset: float
    rows: Any
    """A ``scipy.sparse.csr_array``."""
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    """By column."""


class Polisher:
    """Rounds a point's integer columns, and gives the others their cheapest values by a linear program.

    Engines accept 0.9999999 as 1, and a large coefficient turns that into a broken rule. What comes out here holds
    with exactly whole numbers.
    """

    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        self._free = np.flatnonzero(~matrix.integer)
        part = matrix.rows[:, self._free]
        self._mixed = np.diff(part.indptr) > 0
        self._part = part[self._mixed].tocsc()

    def __call__(self, values: Floats) -> Floats | None:
        """The polished point, or None if there is none with these integer values."""
        from scipy.optimize import milp

        matrix, free, mixed = self._matrix, self._free, self._mixed
        point = np.where(matrix.integer, np.round(values), 0.0)
        activity = matrix.rows @ point
        lower, upper = matrix.row_lower - activity, matrix.row_upper - activity
        if (np.maximum(lower, -upper)[~mixed] > _ROW_TOLERANCE).any():
            return None
        if free.size:
            rows = (self._part, lower[mixed], upper[mixed])
            result = milp(matrix.cost[free], bounds=(matrix.lower[free], matrix.upper[free]), constraints=[rows])
            if not result.success:
                return None
            point[free] = np.clip(result.x, matrix.lower[free], matrix.upper[free])
        return point
