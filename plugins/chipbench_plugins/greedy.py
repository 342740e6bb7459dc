"""A plain baseline for the yearly plan. ``_shared.construction`` has the method, with which ``decomp`` also begins."""

import chipbench
from chipbench.problems.planning import Instance, from_plan, to_arrays
from chipbench_plugins._shared.construction import greedy_plans


def solve(instance: Instance, run: chipbench.Run) -> None:
    for _, plan in greedy_plans(to_arrays(instance), run):
        run.submit(from_plan(instance, plan))


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            name="greedy",
            problems=["planning"],
            solve=solve,
            description="A baseline: the fastest stands first, then the nearest district",
            rules=["start_district", "storage_capacity", "purchase_price", "safety_stock", "earliest_week", "due_week"],
            formulations=[],
        )
    ]
