"""Puts the stands of each visit of a yearly plan in driving order."""

import chipbench
from chipbench.problems.planning import Instance, Solution, visit_km
from chipbench_plugins.driving_order.visits import in_driving_order


def finish(instance: Instance, solution: Solution) -> tuple[Solution, dict[str, float]]:
    if all(stand.x is None for stand in instance.stands):
        return solution, {}
    routed = in_driving_order(instance, solution)
    return routed, {"km_within_visits": sum(map(sum, visit_km(instance, routed)))}


@chipbench.hookimpl
def chipbench_finishers() -> list[chipbench.Finisher]:
    return [chipbench.Finisher("driving-order", "planning", finish)]
