"""A MIP as arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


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
