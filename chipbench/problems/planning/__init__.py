"""The yearly plan: one chipper moves between districts and chips whole stands to meet weekly demand."""

from chipbench.problems.planning.arrays import Arrays, Plan, from_plan, to_arrays, to_plan
from chipbench.problems.planning.kilometres import visit_km
from chipbench.problems.planning.schema import Instance, Solution
from chipbench.problems.planning.units import skip_if_out_of_range

__all__ = [
    "Arrays",
    "Instance",
    "Plan",
    "Solution",
    "from_plan",
    "skip_if_out_of_range",
    "to_arrays",
    "to_plan",
    "visit_km",
]
