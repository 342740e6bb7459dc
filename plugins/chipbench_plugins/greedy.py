"""Plain baselines. ``_shared.construction`` and ``_shared.network_construction`` have the methods."""

import chipbench
from chipbench.problems import network, planning
from chipbench_plugins._shared import construction, network_construction
from chipbench_plugins._shared.rules import NETWORK_RULES, PLANNING_RULES


def solve(instance: planning.Instance | network.Instance, run: chipbench.Run) -> None:
    if isinstance(instance, planning.Instance):
        for _, year in construction.greedy_plans(planning.to_arrays(instance), run):
            run.submit(planning.from_plan(instance, year))
    else:
        network.skip_if_out_of_range(data := network.to_arrays(instance))
        for _, plan in network_construction.greedy_plans(data, run):
            run.submit(network.from_plan(instance, plan))


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            name="greedy",
            problems=["planning", "network"],
            solve=solve,
            description="A baseline that plans a week at a time, as one would by hand",
            rules=[*PLANNING_RULES, *NETWORK_RULES],
            formulations=[],
        )
    ]
