"""The hooks that a plugin may implement. Each returns a list of declarations."""

from collections.abc import Iterable

import pluggy

from chipbench.plugin.command import Command
from chipbench.plugin.problem import Finisher, Formulation, Problem, Reader
from chipbench.plugin.solver import Solver

hookspec = pluggy.HookspecMarker("chipbench")
hookimpl = pluggy.HookimplMarker("chipbench")
"""Marks a function of a plugin as one of the hooks, such as ``chipbench_solvers``."""


@hookspec
def chipbench_solvers() -> Iterable[Solver]:
    """The plugin's solvers."""
    return ()


@hookspec
def chipbench_problems() -> Iterable[Problem]:
    """The plugin's problems."""
    return ()


@hookspec
def chipbench_formulations() -> Iterable[Formulation]:
    """The plugin's MIP formulations, which every MIP engine can then solve."""
    return ()


@hookspec
def chipbench_readers() -> Iterable[Reader]:
    """The plugin's readers of files that are not JSON."""
    return ()


@hookspec
def chipbench_finishers() -> Iterable[Finisher]:
    """The plugin's last steps for the solutions of ``chipbench solve``."""
    return ()


@hookspec
def chipbench_commands() -> Iterable[Command]:
    """The plugin's commands."""
    return ()
