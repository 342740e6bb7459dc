"""The supply network: several chippers feed terminals and heating plants, with drying and haulage."""

from chipbench.problems.network.arrays import Arrays, to_arrays
from chipbench.problems.network.converting import from_planning
from chipbench.problems.network.plan import Plan, from_plan, to_plan
from chipbench.problems.network.schema import Instance, Solution
from chipbench.problems.network.units import skip_if_out_of_range

__all__ = [
    "Arrays",
    "Instance",
    "Plan",
    "Solution",
    "from_plan",
    "from_planning",
    "skip_if_out_of_range",
    "to_arrays",
    "to_plan",
]
