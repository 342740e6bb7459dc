"""One MIP for every engine.

A formulation builds a ``Model`` in Pyomo, which is compiled once to a ``Matrix``, or gives the matrix itself.
``engine`` turns a function that loads a matrix and reports to a ``Search`` into a solver of every problem that has a
formulation.
"""

from chipbench.mip.adapter import engine
from chipbench.mip.matrix import Matrix
from chipbench.mip.model import Model
from chipbench.mip.search import Search

__all__ = ["Matrix", "Model", "Search", "engine"]
