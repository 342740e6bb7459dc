"""Makes a solver of a MIP engine."""

import importlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from chipbench.mip.matrix import Matrix
from chipbench.mip.metrics import report_size
from chipbench.mip.model import Compiled, Contradiction
from chipbench.mip.search import Search
from chipbench.mip.subproblem import PENDING
from chipbench.plugin.options import Option
from chipbench.plugin.solver import Run, Solver

_OPTIONS = (
    Option("formulation", "", "The formulation; empty for the problem's default.", refers_to="formulation"),
    Option("start", "", "A solution file to start from, or a solver to run first.", refers_to="solver"),
    Option("start_share", 0.1, "The share of the time left that the start solver gets.", minimum=0, maximum=1),
    Option("gap", 1e-7, "The relative gap at which to stop.", minimum=0, maximum=1),
    Option("nodes", 0, "The most branch-and-bound nodes; 0 for no limit.", minimum=0, maximum=2_000_000_000),
    Option("relax", False, "Solve only the linear relaxation, and report its value as the bound."),
)
_LIBRARIES = ("pyomo.environ", "pyomo.repn.plugins.standard_form", "scipy.optimize")


def engine(
    name: str,
    optimise: Callable[[Matrix, Search], str],
    *,
    imports: Sequence[str] = (),
    requires: Sequence[str] = (),
    **declaration: Any,
) -> Solver:
    """A solver of every problem that has a formulation.

    ``optimise(matrix, search)`` solves the matrix, reports to ``search`` and returns the engine's own status. The
    matrix is scaled where its numbers are far from 1, and all that ``search`` takes and gives is in its units. If the
    optimum proves too small for the engine's tolerances, ``optimise`` is called again in another unit of cost. The
    modules in ``imports`` are loaded before the clock starts. Other keywords are those of ``Solver``; with
    ``parameters``, what users set arrives as ``search.parameters``.
    """

    def warm_up() -> None:
        for module in (*_LIBRARIES, *imports):
            importlib.import_module(module)

    def solve(instance: Any, run: Run) -> None:
        if subproblem := PENDING.get():
            subproblem._search(optimise if subproblem._compiled.matrix.cost.size else _decide_nothing, run)
            return
        try:
            compiled = Compiled(run.formulation(run.options["formulation"]).build(instance))
        except Contradiction as error:
            run.built()
            run.infeasible(str(error))
            return
        report_size(compiled, run)
        search = Search(compiled, run)
        run.built()
        search._conduct(optimise if compiled.matrix.cost.size else _decide_nothing)

    declaration.setdefault("rules", ["*"])  # the formulation answers for them
    return Solver(name, ["*"], solve, options=_OPTIONS, warm_up=warm_up, requires=[*requires, "pyomo"], **declaration)


def _decide_nothing(matrix: Matrix, search: Search) -> str:
    search.solution(np.zeros(0))
    search.bound(matrix.offset)
    return "nothing to decide"
