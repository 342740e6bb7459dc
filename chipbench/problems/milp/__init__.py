"""Anyone's mixed-integer linear program, from an MPS or LP file."""

from chipbench.problems.milp.schema import Instance, Solution

__all__ = ["Instance", "Solution"]
