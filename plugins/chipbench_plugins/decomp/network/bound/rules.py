"""The optional rules, which the bound lets go."""

import numpy as np

from chipbench.problems.network import Arrays

_TOLERANCE = 1e-6
"""The checker's."""


def without_rules(arrays: Arrays) -> tuple[Arrays, float]:
    """A network that has a plan for each of this one's, and the most by which that is dearer.

    A begun stand is set up once more there, in hours that its chipper is given in the stand's first open week.
    """
    hours, required, added = arrays.hours.copy(), arrays.required.copy(), 0.0
    for chipper in np.flatnonzero(arrays.begun >= 0):
        stand, setup = arrays.begun[chipper], arrays.setup_hours[chipper]
        hours[chipper, arrays.open[stand].argmax()] += setup
        required[stand] &= arrays.volume[stand] > _TOLERANCE
        added += setup * arrays.cost_per_hour[chipper]
    possible = arrays.allowed.any(axis=1, keepdims=True)
    return arrays._replace(hours=hours, required=required, open=arrays.open & possible), added
