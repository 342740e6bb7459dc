"""The networks for which no model is built."""

import numpy as np

from chipbench import Skip
from chipbench.problems._units import skip_if_large, skip_if_small
from chipbench.problems.network.arrays import Arrays

MAX_VARIABLES = 500_000
"""Pyomo and an engine take some kilobytes for each."""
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


def skip_if_out_of_range(data: Arrays) -> None:
    """Raise ``Skip`` if amounts are so small or so large that the checker's tolerance has no meaning."""
    longest = (data.hours + data.overtime_hours).max(initial=0.0)
    skip_if_small("the largest stand's volume", data.volume.max(initial=0.0), "volume")
    skip_if_small("the largest weekly demand", data.demand.max(), "energy")
    skip_if_small("the longest week's working time", longest, "time")
    skip_if_large("the largest stand's volume", data.volume.max(initial=0.0), "volume")
    energy = data.demand.sum(axis=1) + data.safety_stock.max(axis=1) + data.initial_stock
    skip_if_large("the sum of a site's demand and stocks", energy.max(), "energy")
