"""One MIP for every engine.

A formulation builds a ``Model`` in Pyomo, which is compiled once to a ``Matrix``, or gives the matrix itself.
``engine`` turns a function that loads a matrix and reports to a ``Search`` into a solver of every problem that has a
formulation. A ``Subproblem`` lets a matheuristic fix some of its variables, and hand the rest to an engine.
"""

from chipbench.mip.adapter import engine
from chipbench.mip.matrix import Matrix
from chipbench.mip.model import Model
from chipbench.mip.search import Search
from chipbench.mip.subproblem import Subproblem

__all__ = ["Matrix", "Model", "Search", "Subproblem", "engine"]
