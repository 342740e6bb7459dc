"""Linear programs as arrays, and bounds that do not rest on a solver's tolerances.

Every column is boxed, so any row multipliers at all give a bound by weak duality.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from chipbench_plugins._shared.kernels import Floats, Ints

Cut = tuple[NDArray[Any], Floats]
"""The columns and coefficients of a row `a x <= 0`."""
Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows, columns and coefficients, which broadcast against each other."""

_ROUND_OFF = 1e-12


class Rows:
    """A matrix and its sides, gathered block by block."""

    def __init__(self) -> None:
        self.entries: list[list[NDArray[Any]]] = [[np.zeros(0, np.int64)] * 3]
        self.lower: list[float] = []
        self.upper: list[float] = []

    def add(self, count: int, terms: Iterable[Term], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> None:
        """Add `count` rows, which the terms number from 0."""
        for term in terms:
            row, column, value = (part.ravel() for part in np.broadcast_arrays(*term))
            self.entries.append([row + len(self.lower), column, value.astype(np.float64)])
        self.lower += np.broadcast_to(lower, count).tolist()
        self.upper += np.broadcast_to(upper, count).tolist()

    def matrix(self, columns: int) -> Any:
        row, column, value = (np.concatenate(part) for part in zip(*self.entries, strict=True))
        matrix = sparse.csr_array((value, (row, column)), shape=(len(self.lower), columns))
        matrix.eliminate_zeros()
        return matrix


class Model:
    """Boxed columns, rows that always hold a place in the LP, and lazy rows `a x <= 0` that join it when broken."""

    def __init__(self) -> None:
        self.cost, self.lower, self.upper = np.zeros(0), np.zeros(0), np.zeros(0)
        self.rows, self.lazy = Rows(), Rows()

    def columns(self, *shape: int, cost: ArrayLike = 0.0, lower: ArrayLike = 0.0, upper: ArrayLike = 1.0) -> Ints:
        """Add an array of columns. Returns their indices."""
        first = len(self.cost)
        self.cost = np.append(self.cost, np.broadcast_to(cost, shape))
        self.lower = np.append(self.lower, np.broadcast_to(lower, shape))
        self.upper = np.append(self.upper, np.broadcast_to(upper, shape))
        return np.arange(first, len(self.cost)).reshape(shape)


def stack_cuts(cuts: list[Cut], width: int) -> Any:
    """The cuts as the rows of a matrix."""
    if not cuts:
        return sparse.csr_array((0, width))
    columns, values = zip(*cuts, strict=True)
    starts = np.cumsum([0, *map(len, columns)])
    return sparse.csr_array((np.concatenate(values), np.concatenate(columns), starts), (len(cuts), width))


def usable_duals(duals: Floats, lower: Floats, upper: Floats) -> Floats:
    """The duals, with zero for each that points to a side its row does not have."""
    return np.where(np.isfinite(np.where(duals > 0, lower, upper)), duals, 0)


def dual_bound(duals: Floats, sides: tuple[Floats, Floats], reduced: Floats, box: tuple[Floats, Floats]) -> float:
    """The bound from usable duals and their reduced costs, less an allowance for round-off."""
    rows = duals * np.where(duals == 0, 0, np.where(duals > 0, *sides))
    terms = np.concatenate([rows, reduced * np.where(reduced > 0, *box)])
    bound = float(terms.sum() - _ROUND_OFF * np.abs(terms).sum())
    return bound if math.isfinite(bound) else -math.inf
