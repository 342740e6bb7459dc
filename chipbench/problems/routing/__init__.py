"""The order of the stands in a visit: a shortest path or closed tour through every node."""

from chipbench.problems.routing.arrays import Arrays, from_order, to_arrays, to_order
from chipbench.problems.routing.schema import Instance, Solution

__all__ = ["Arrays", "Instance", "Solution", "from_order", "to_arrays", "to_order"]
