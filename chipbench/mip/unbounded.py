"""Tells an unbounded model from an infeasible one, which engines often leave open and sometimes get wrong."""

import numpy as np

from chipbench.mip.matrix import Matrix, best_ends

_LEAST_DESCENT = 1e-7
"""As a share of the terms of a ray's cost. Less may be round-off."""


def has_ray(matrix: Matrix, seconds: float) -> bool | None:
    """Whether the cost falls along some direction that no limit blocks; None if that is not settled in time.

    With such a ray a model is unbounded if it is feasible at all, and without one it is not, whichever columns are
    integer (Meyer's theorem, for rational data).
    """
    from scipy.optimize import milp

    if np.isfinite(best_ends(matrix)).all():
        return False
    bounds = np.where(np.isinf(matrix.lower), -1.0, 0.0), np.where(np.isinf(matrix.upper), 1.0, 0.0)
    limits = (np.where(np.isinf(limit), limit, 0.0) for limit in (matrix.row_lower, matrix.row_upper))
    result = milp(matrix.cost, bounds=bounds, constraints=[(matrix.rows, *limits)], options={"time_limit": seconds})
    if not result.success:
        return None
    return bool(result.fun < -_LEAST_DESCENT * max(float(np.abs(matrix.cost) @ np.abs(result.x)), 1e-2))
