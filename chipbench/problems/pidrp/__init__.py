"""The whole chain: production, stock at a terminal and at heating plants, and truck routes in each period."""

from chipbench.problems.pidrp.arrays import Arrays, Plan, from_plan, to_arrays, to_plan
from chipbench.problems.pidrp.schema import Instance, Solution

__all__ = ["Arrays", "Instance", "Plan", "Solution", "from_plan", "to_arrays", "to_plan"]
