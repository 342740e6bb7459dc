"""A linear program that is put together from arrays, and solved by HiGHS in short steps."""

from collections.abc import Generator
from typing import Any

import highspy
import numpy as np

from chipbench_plugins._shared.kernels import Floats, Ints
from chipbench_plugins._shared.simplex import new_simplex, run_simplex

_PIVOTS_PER_STEP = 500


class Program:
    """Gathers columns and rows in blocks, as arrays of their numbers."""

    def __init__(self) -> None:
        self._columns: list[Floats] = []
        self._rows: list[Floats] = []
        self._entries: list[list[Any]] = []

    @staticmethod
    def _add(blocks: list[Floats], *figures: Any) -> Ints:
        block = np.array(np.broadcast_arrays(*figures), np.float64)
        first = sum(each.shape[1] for each in blocks)
        blocks.append(block.reshape(len(figures), -1))
        return first + np.arange(blocks[-1].shape[1]).reshape(block.shape[1:])

    def rows(self, lower: Any, upper: Any) -> Ints:
        return self._add(self._rows, lower, upper)

    def columns(self, cost: Any, lower: Any, upper: Any, *entries: tuple[Ints, Any]) -> Ints:
        columns = self._add(self._columns, cost, lower, upper)
        for rows, values in entries:
            self.enter(rows, columns, values)
        return columns

    def enter(self, rows: Ints, columns: Ints, values: Any) -> None:
        self._entries.append([each.ravel() for each in np.broadcast_arrays(rows, columns, values)])

    def solve(self) -> Generator[None, None, tuple[Floats, Floats, float] | None]:
        """The columns, the duals and the cost, if they are optimal."""
        (cost, lower, upper), (least, most) = np.hstack(self._columns), np.hstack(self._rows)
        rows, columns, values = (np.concatenate(each) for each in zip(*self._entries, strict=True))
        order = np.argsort(columns, kind="stable")
        highs = new_simplex(simplex_iteration_limit=_PIVOTS_PER_STEP, primal_feasibility_tolerance=1e-9)
        highs.addRows(len(least), least, most, 0, np.zeros(len(least)), [], [])
        starts, scale = np.searchsorted(columns[order], np.arange(len(cost))), float(np.abs(cost).max()) / 1e4 or 1.0
        highs.addCols(len(cost), cost / scale, lower, upper, len(order), starts, rows[order], values[order])
        for _ in range(20 * len(least) // _PIVOTS_PER_STEP + 2):
            run_simplex(highs)
            if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
            yield
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        values = np.clip(solution.col_value, lower, upper)
        return values, scale * np.array(solution.row_dual), float(cost @ values)
