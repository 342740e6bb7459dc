"""OR-Tools' CP-SAT, on a model of the yearly plan with one circuit a week."""

import importlib

import chipbench
from chipbench.problems.planning import Instance

_SEARCH = f"{__name__}.search"


def warm_up() -> None:
    importlib.import_module(_SEARCH)


def solve(instance: Instance, run: chipbench.Run) -> None:
    importlib.import_module(_SEARCH).solve(instance, run)


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            name="cpsat",
            problems=["planning"],
            solve=solve,
            description="OR-Tools' CP-SAT, with one circuit a week",
            options=[
                chipbench.Option("work", 0.0, "The most deterministic seconds of search; 0 for no limit.", minimum=0)
            ],
            warm_up=warm_up,
            requires=["ortools"],
            extra="cpsat",
        )
    ]
