"""What the problems share about the size of their numbers."""

import math
from collections.abc import Iterable, Sequence

from chipbench import Skip

_LEAST, _MOST = 1e-2, 1e9
"""The checkers allow 1e-6. That is a ten-thousandth of the first, and eight steps of a float at the second."""


def skip_if_small(what: str, largest: float, unit_of: str) -> None:
    if 0 < largest < _LEAST:
        raise Skip(
            f"out of range: {what} is {largest:.3g}, so the checker's tolerance of 1e-6 would decide which plans are "
            f"feasible. Use a smaller unit of {unit_of}, in which it is at least {_LEAST:g}"
        )


def skip_if_large(what: str, total: float, unit_of: str) -> None:
    if total > _MOST:
        raise Skip(
            f"out of range: {what} is {total:.3g}, too large for double precision to resolve the checker's tolerance "
            f"of 1e-6. Use a larger unit of {unit_of}, in which it is at most {_MOST:g}"
        )


def least_positive(values: Iterable[float], default: float = 1.0) -> float:
    return min((value for value in values if value > 0), default=default)


def short_distance(
    matrix: Sequence[Sequence[float]] | None, positions: Sequence[tuple[float | None, float | None]]
) -> float:
    """The shortest in the matrix, or else the places' spacing if they stood in a row; 0 if all are in one place."""
    if matrix is not None:
        return least_positive((min(filter(None, row), default=0.0) for row in matrix), 0.0)
    extents = [max(axis) - min(axis) for axis in ([p[k] or 0.0 for p in positions] for k in (0, 1))]
    return math.hypot(*extents) / len(positions)
