"""Runs solvers head to head on wood-chip supply problems, and checks every answer.

The public API is the names in ``__all__`` here, in ``chipbench.mip``, in each module of ``chipbench.toolkit`` and in
each ``chipbench.problems.<name>``. Everything else is private.
"""

from chipbench.api import check, check_solver, compare, load_instance, load_solution
from chipbench.errors import InputError, Skip
from chipbench.plugin.command import Command
from chipbench.plugin.hookspecs import hookimpl
from chipbench.plugin.jit import jit
from chipbench.plugin.options import Option
from chipbench.plugin.parameters import Parameters
from chipbench.plugin.problem import Finisher, Formulation, Problem, Reader, Verdict, Violation
from chipbench.plugin.solver import Run, Solver
from chipbench.plugin.submitter import Submitter
from chipbench.plugin.version import VERSION
from chipbench.plugin.warm_up import WarmUp

__version__ = VERSION

__all__ = [
    "Command",
    "Finisher",
    "Formulation",
    "InputError",
    "Option",
    "Parameters",
    "Problem",
    "Reader",
    "Run",
    "Skip",
    "Solver",
    "Submitter",
    "Verdict",
    "Violation",
    "WarmUp",
    "check",
    "check_solver",
    "compare",
    "hookimpl",
    "jit",
    "load_instance",
    "load_solution",
]
