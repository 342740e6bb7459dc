"""The repair of an engine's round-off."""

import numpy as np

from chipbench.mip.matrix import Floats, Matrix
from chipbench.mip.scaling import Scaling, money_for

_ROW_TOLERANCE = 9e-7
"""Absolute, and just inside what the checkers allow."""
_ROUND_OFF = 4e-16
"""As a share of a row's terms. It counts only where they are too large for the tolerance to be resolved."""
_DEAREST = 1e15
"""HiGHS takes a cost far above this for infinite."""


class Polisher:
    """Rounds a point's integer columns, and gives the others their cheapest values by a linear program.

    Engines accept 0.9999999 as 1, and a large coefficient turns that into a broken rule. What comes out here holds
    with exactly whole numbers, in the formulation's own units.
    """

    def __init__(self, original: Matrix) -> None:
        self._original = original
        self.scaling = scaling = Scaling(original)
        self._free = np.flatnonzero(~original.integer)
        part = scaling.matrix.rows[:, self._free]
        self._mixed = np.diff(part.indptr) > 0
        self._part = part[self._mixed].tocsc()
        cost = scaling.matrix.cost[self._free]
        self._cost = np.clip(cost / money_for(cost), -_DEAREST, _DEAREST)

    def __call__(self, values: Floats) -> Floats | None:
        """The polished point, or None if there is none with these integer values."""
        from scipy.optimize import milp

        matrix, free, mixed = self.scaling.matrix, self._free, self._mixed
        point = np.where(matrix.integer, np.round(values), 0.0)
        if free.size:
            activity = matrix.rows @ point
            rows = (self._part, (matrix.row_lower - activity)[mixed], (matrix.row_upper - activity)[mixed])
            result = milp(self._cost, bounds=(matrix.lower[free], matrix.upper[free]), constraints=[rows])
            if not result.success:
                return None
            point[free] = np.clip(result.x, matrix.lower[free], matrix.upper[free]) * self.scaling.columns[free]
        return point if self._holds(point) else None

    def _holds(self, point: Floats) -> bool:
        matrix = self._original
        activity = matrix.rows @ point
        excess = np.maximum(matrix.row_lower - activity, activity - matrix.row_upper)
        broken = np.flatnonzero(excess > _ROW_TOLERANCE)
        return bool((excess[broken] <= _ROUND_OFF * (abs(matrix.rows[broken]) @ np.abs(point))).all())
