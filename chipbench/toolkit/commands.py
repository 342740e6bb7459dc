"""For commands and importers: what they are given, the usual flags as annotations, and the arithmetic of gaps."""

from chipbench.cli.common import (
    DEFAULT_SECONDS,
    STDOUT,
    HtmlFile,
    InstanceArgument,
    JsonFile,
    MemoryLimit,
    Seed,
    SolutionArgument,
    SolverSpec,
    Threads,
    TimeLimit,
)
from chipbench.cli.invocation import Attempt, Invocation
from chipbench.results.record import OPTIMAL_GAP, clearly_above, relative_gap

__all__ = [
    "DEFAULT_SECONDS",
    "OPTIMAL_GAP",
    "STDOUT",
    "Attempt",
    "HtmlFile",
    "InstanceArgument",
    "Invocation",
    "JsonFile",
    "MemoryLimit",
    "Seed",
    "SolutionArgument",
    "SolverSpec",
    "Threads",
    "TimeLimit",
    "clearly_above",
    "relative_gap",
]
