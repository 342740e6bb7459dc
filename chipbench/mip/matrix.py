"""A MIP as arrays."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Matrix:
    """Minimise ``cost @ x + offset`` with ``row_lower <= rows @ x <= row_upper`` and ``lower <= x <= upper``.

    An absent limit is infinite. In what an engine is given, each row is an equation or has exactly one finite limit.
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


def one_sided(matrix: Matrix) -> tuple[Matrix, NDArray[np.intp]]:
    """With two rows in place of each range and none for a row without limits, and the original of each row."""
    lower, upper = matrix.row_lower, matrix.row_upper
    origin = np.repeat(np.arange(lower.size), np.isfinite(lower).astype(int) + (np.isfinite(upper) & (lower != upper)))
    lower, upper = lower[origin], upper[origin]
    pairs = np.flatnonzero(origin[:-1] == origin[1:])
    upper[pairs], lower[pairs + 1] = np.inf, -np.inf
    return replace(matrix, rows=matrix.rows[origin], row_lower=lower, row_upper=upper), origin


def best_ends(matrix: Matrix) -> Floats:
    """The bound at which each column costs least, which may be infinite; 0 for a column with no cost."""
    return np.where(matrix.cost > 0, matrix.lower, np.where(matrix.cost < 0, matrix.upper, 0.0))
