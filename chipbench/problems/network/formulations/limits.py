"""The size beyond which no model is built."""

import numpy as np

from chipbench import Skip
from chipbench.problems.network.arrays import Arrays

MAX_VARIABLES = 500_000
"""Building takes about 2 kB for each, and the engine more."""
_PER_STAND_WEEK, _PER_VISIT = 8, 5


def skip_if_too_large(data: Arrays) -> None:
    """Raise ``Skip`` if the model could have too many variables. They are counted from above, and none is made."""
    (chippers, weeks), districts, sites = data.hours.shape, len(data.move_km), len(data.capacity)
    sources = len(np.unique(data.district * len(data.moisture) + data.drying))
    stand_weeks = int(np.logical_or.accumulate(data.open, axis=1).sum())
    fleet = chippers * (_PER_STAND_WEEK * stand_weeks + (weeks + 1) * districts * (districts + _PER_VISIT))
    count = fleet + weeks * sites * (sources + data.terminals + 2) + 1
    if count > MAX_VARIABLES:
        raise Skip(
            f"too large: the formulation would have up to {count:,} variables, and its limit is {MAX_VARIABLES:,}. "
            "Use the default solver, or plan fewer stands, weeks or chippers"
        )
