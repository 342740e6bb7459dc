"""OR-Tools' CP-SAT, on a model of the yearly plan with one circuit a week."""

from importlib import import_module

import chipbench
from chipbench_plugins._shared.lazy import lazy
from chipbench_plugins.cpsat.parameters import PARAMETERS


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            name="cpsat",
            problems=["planning"],
            solve=lazy(f"{__name__}.search:solve"),
            description="OR-Tools' CP-SAT, with one circuit a week",
            options=[
                chipbench.Option("work", 0.0, "The most deterministic seconds of search; 0 for no limit.", minimum=0)
            ],
            parameters=PARAMETERS,
            warm_up=lambda: import_module(f"{__name__}.search"),
            requires=["ortools"],
            extra="cpsat",
            rules=["start_district", "storage_capacity", "purchase_price", "safety_stock", "earliest_week", "due_week"],
            formulations=[],
        )
    ]
