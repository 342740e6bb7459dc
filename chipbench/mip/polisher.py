"""The repair of an engine's round-off."""

import numpy as np

from chipbench.mip.matrix import Floats, Matrix
from chipbench.mip.scaling import Scaling, money_for

_ROW_TOLERANCE = 9e-7
"""Absolute, and just inside what the checkers allow."""
_ROUND_OFF = 4e-16
"""As a share of a row's terms. It counts only where they are too large for the tolerance to be resolved."""
_INFINITE = 1e19
"""An engine may put its infinity into a point of an unbounded model."""
_DEAREST = 1e15
"""HiGHS takes a cost far above this for infinite."""


class Polisher:
    """Rounds a point's integer columns, and gives the others their cheapest values by a linear program.

    Engines accept 0.9999999 as 1, and a large coefficient turns that into a broken rule. What comes out here holds
    with exactly whole numbers, in the formulation's own units.
    """

    def __init__(self, original: Matrix, *, as_given: bool = False, tolerance: float = 0.0) -> None:
        """With ``as_given`` nothing is scaled, and a point that is feasible once rounded needs no linear program.

        If the linear program fails, such a point may still break a row by the share ``tolerance`` of its terms.
        """
        self._original, self._as_given, self._tolerance = original, as_given, tolerance
        self.scaling = scaling = Scaling(original, as_given=as_given)
        self._free = np.flatnonzero(~original.integer)
        part = scaling.matrix.rows[:, self._free]
        self._mixed = np.diff(part.indptr) > 0
        self._part = part[self._mixed].tocsc()
        cost = scaling.matrix.cost[self._free]
        self._cost = np.clip(cost / money_for(cost), -_DEAREST, _DEAREST)

    def rounded(self, values: Floats) -> Floats:
        """All that the polished point depends on."""
        matrix = self._original
        others = np.clip(values, matrix.lower, matrix.upper) if self._as_given else 0.0
        return np.where(matrix.integer, np.round(values), others)

    def __call__(self, values: Floats, seconds: float = np.inf) -> Floats | None:
        """The polished point, or None if none with these integer values is found in time."""
        point = self.rounded(values)
        if not self._as_given:
            return self._cheapest(point, np.inf)
        if self._holds(point):
            return point
        if (cheapest := self._cheapest(point, seconds / 2)) is not None:
            return cheapest
        return point if self._holds(point, 0.9 * self._tolerance) else None

    def _cheapest(self, values: Floats, seconds: float) -> Floats | None:
        from scipy.optimize import milp

        matrix, free, mixed = self.scaling.matrix, self._free, self._mixed
        point = np.where(matrix.integer, values, 0.0)
        if free.size:
            activity = matrix.rows @ point
            rows = (self._part, (matrix.row_lower - activity)[mixed], (matrix.row_upper - activity)[mixed])
            bounds = matrix.lower[free], matrix.upper[free]
            result = milp(self._cost, bounds=bounds, constraints=[rows], options={"time_limit": seconds})
            if not result.success:
                return None
            point[free] = np.clip(result.x, matrix.lower[free], matrix.upper[free]) * self.scaling.columns[free]
        return point if self._holds(point) else None

    def _holds(self, point: Floats, share: float = 0.0) -> bool:
        matrix = self._original
        inside = np.maximum(matrix.lower - point, point - matrix.upper) <= _ROW_TOLERANCE
        if not (inside & (np.abs(point) < _INFINITE)).all():
            return False
        activity = matrix.rows @ point
        excess = np.maximum(matrix.row_lower - activity, activity - matrix.row_upper)
        broken = np.flatnonzero(excess > _ROW_TOLERANCE)
        terms = abs(matrix.rows[broken]) @ np.abs(point)
        larger_side = (terms + np.abs(activity[broken])) / 2
        return bool((excess[broken] <= np.maximum(_ROUND_OFF * terms, share * larger_side)).all())
