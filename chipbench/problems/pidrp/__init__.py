"""The whole chain: production, stock at a terminal and at heating plants, and truck routes in each period."""

from chipbench.problems.pidrp.arrays import Arrays, Plan, from_plan, to_arrays, to_plan
from chipbench.problems.pidrp.schema import Instance, Solution
from chipbench.problems.pidrp.units import skip_if_out_of_range

__all__ = ["Arrays", "Instance", "Plan", "Solution", "from_plan", "skip_if_out_of_range", "to_arrays", "to_plan"]
