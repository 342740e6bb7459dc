"""A linear program whose rows and columns are series, with a member for each week.

An entry ties each week of a row to the same week of a column, or to one a fixed lag earlier. So a product with the
matrix is a sum of whole series, which the processor does many weeks at a time. A yearly column has one value for all
weeks, and a yearly row holds for the mean over the weeks. Every column is boxed, so any duals at all give a bound.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chipbench_plugins._shared.kernels import Flags, Floats, Ints, kernel
from chipbench_plugins.decomp.network.bound.lanes import LANES

Table = NDArray[Any]
"""By series and week. Zeros follow each series, and a series of zeros comes first and last, so a lag reads zeros."""


class Entries(NamedTuple):
    row: Ints
    column: Ints
    lag: Ints
    factor: Floats
    pattern: Ints
    """A series by which the factor is multiplied, by the row's week; 0 for none."""


class Matrix(NamedTuple):
    """Compressed lines, which are rows or columns. Each has two starts: of its plain entries, and of those with a
    pattern. Offsets are into flattened tables.
    """

    starts: NDArray[np.uint32]
    source: NDArray[np.uint32]
    factor: NDArray[Any]
    pattern: NDArray[np.uint32]
    patterns: NDArray[Any]


class Axis:
    """The rows or the columns, gathered block by block. A row's cost is 0."""

    def __init__(self, weeks: int, width: int) -> None:
        self.weeks, self.width, self.count = weeks, width, 0
        self._blocks: list[tuple[Table, Flags]] = []
        self.add(1, lower=0, upper=0)

    def add(self, *shape: int, cost: ArrayLike = 0.0, lower: ArrayLike, upper: ArrayLike, yearly: bool = False) -> Ints:
        """Add an array of series, to which the figures broadcast with a last axis of weeks. Returns their indices."""
        count, block = math.prod(shape), np.zeros((3, *shape, self.width))
        for part, figure in zip(block, (cost, lower, upper), strict=True):
            part[..., : self.weeks] = figure
        self._blocks.append((block.reshape(3, count, self.width), np.full(count, yearly)))
        self.count += count
        return np.arange(self.count - count, self.count).reshape(shape)

    def close(self) -> None:
        self.add(1, lower=0, upper=0)
        tables, yearly = zip(*self._blocks, strict=True)
        self.cost, self.lower, self.upper = np.concatenate(tables, axis=1)
        self.yearly = np.concatenate(yearly)
        self._blocks.clear()


class SeriesModel:
    """Gathers a program. No lag may be longer than `longest_lag`."""

    def __init__(self, weeks: int, longest_lag: int) -> None:
        self.weeks, self.width = weeks, padded(weeks, longest_lag)
        self.row_axis, self.column_axis, self._patterns = (Axis(weeks, self.width) for _ in range(3))
        self._entries: list[list[NDArray[Any]]] = []

    def columns(
        self, *shape: int, cost: ArrayLike = 0.0, lower: ArrayLike = 0.0, upper: ArrayLike, yearly: bool = False
    ) -> Ints:
        return self.column_axis.add(*shape, cost=cost, lower=lower, upper=upper, yearly=yearly)

    def rows(self, *shape: int, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf, yearly: bool = False) -> Ints:
        return self.row_axis.add(*shape, lower=lower, upper=upper, yearly=yearly)

    def enter(
        self, rows: ArrayLike, columns: ArrayLike, factor: ArrayLike = 1.0, lag: ArrayLike = 0, pattern: ArrayLike = 0
    ) -> None:
        """Add entries; the arguments broadcast. Those with a factor of 0, or in series 0, are left out."""
        parts = np.broadcast_arrays(rows, columns, lag, np.asarray(factor, np.float64), pattern)
        kept = (parts[0] != 0) & (parts[1] != 0) & (parts[3] != 0)
        self._entries.append([part[kept] for part in parts])

    def weekly(self, figures: ArrayLike) -> Ints:
        """The patterns of these figures, whose last axis is weeks."""
        return self._patterns.add(*np.shape(figures)[:-1], cost=figures, lower=0, upper=0)

    def close(self) -> None:
        for axis in (self.row_axis, self.column_axis, self._patterns):
            axis.close()
        self.entries = Entries(*(np.concatenate(part) for part in zip(*self._entries, strict=True)))
        self.patterns = self._patterns.cost.ravel().copy()
        self.patterns[: self.width] = 1
        del self._entries, self._patterns


def compress(entries: Entries, patterns: Floats, lines: int, width: int, transposed: bool) -> Matrix:
    """The matrix or its transpose."""
    line, other = (entries.column, entries.row) if transposed else (entries.row, entries.column)
    source = other * width + (entries.lag if transposed else -entries.lag)
    pattern = np.where(entries.pattern > 0, entries.pattern * width + entries.lag * transposed, 0)
    part = 2 * line + (pattern > 0)
    order, starts = np.argsort(part, kind="stable"), np.append(0, np.bincount(part, minlength=2 * lines).cumsum())
    factor = entries.factor[order]
    return Matrix(
        starts.astype(np.uint32), source[order].astype(np.uint32), factor, pattern[order].astype(np.uint32), patterns
    )


def padded(weeks: int, longest_lag: int) -> int:
    """The width of a table."""
    return -(-(weeks + longest_lag) // LANES) * LANES


def product(matrix: Matrix, table: Floats, yearly: Flags, weeks: int) -> Floats:
    """In double precision. A yearly line has its mean in each week."""
    result = np.zeros((len(yearly), table.shape[1]))
    _multiply(matrix, table.ravel(), weeks, result)
    result[yearly, :weeks] = result[yearly, :weeks].mean(axis=1, keepdims=True)
    return result


@kernel
def _multiply(matrix: Matrix, vector: Floats, weeks: int, result: Floats) -> None:
    """Unsigned offsets spare the test for negative indices."""
    for line in range(len(result)):
        total = result[line]
        for entry in range(matrix.starts[2 * line], matrix.starts[2 * line + 2]):
            source, pattern = np.uint64(matrix.source[entry]), np.uint64(matrix.pattern[entry])
            factor = matrix.factor[entry]
            for week in range(np.uint64(weeks)):
                total[week] += factor * matrix.patterns[pattern + week] * vector[source + week]
