"""The supply network: several chippers feed terminals and heating plants, with drying and haulage."""

from chipbench.problems.network.arrays import Arrays, to_arrays
from chipbench.problems.network.plan import Plan, from_plan, to_plan
from chipbench.problems.network.schema import Instance, Solution

__all__ = ["Arrays", "Instance", "Plan", "Solution", "from_plan", "to_arrays", "to_plan"]
