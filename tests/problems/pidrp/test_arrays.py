from itertools import pairwise

import numpy as np
import pytest

from chipbench.problems.pidrp import from_plan, to_arrays, to_plan
from chipbench.problems.pidrp.checker import check
from chipbench.problems.pidrp.edge_cases import edge_cases
from chipbench.problems.pidrp.generator import with_witness

CASES = [*edge_cases(), *(with_witness(plants=4, periods=3, depots=2, convention=c) for c in ("thesis", "irp", "prp"))]
every_case = pytest.mark.parametrize(("instance", "solution"), CASES, ids=[instance.name for instance, _ in CASES])


def price(data, plan):
    """The cost by the arrays alone, or None if a limit is broken."""
    terminal = data.terminal_initial + (plan.production - plan.delivery.sum(axis=1)).cumsum()
    plants = data.plant_initial + (plan.delivery - data.demand).cumsum(axis=0)
    routes = [(t, depot, list(stops)) for t, period in enumerate(plan.routes) for depot, stops in period]
    ranges = [
        (data.production_min, plan.production, data.production_max),
        (np.maximum(data.terminal_min, data.production_lead * plan.production), terminal, data.terminal_max),
        (data.plant_min, plants, data.plant_max),
        *((0, plan.delivery[t, stops].sum(), data.truck_capacity) for t, _, stops in routes),
    ]
    if not all(np.all(low <= value) and np.all(value <= high) for low, value, high in ranges):
        return None
    legs = [leg for _, depot, stops in routes for leg in pairwise([depot, *np.add(stops, len(data.trucks)), depot])]
    holding = data.terminal_holding * terminal.sum() + (plants * data.plant_holding).sum()
    making = data.unit_cost @ plan.production + data.setup_cost @ (plan.production > 0)
    return holding + making + sum(data.cost[leg] for leg in legs)


@every_case
def test_a_solution_survives_the_round_trip(instance, solution):
    assert from_plan(instance, to_plan(instance, solution)) == solution


@every_case
def test_the_arrays_and_the_checker_agree_on_nearby_plans(instance, solution):
    data, rng, base = to_arrays(instance), np.random.default_rng(0), to_plan(instance, solution)
    assert price(data, base) == pytest.approx(check(instance, solution).objective)

    def nudged(amounts):
        return np.maximum(amounts + rng.integers(-2, 3, amounts.shape) * (rng.random(amounts.shape) < 0.3), 0)

    for _ in range(40):
        plan = base._replace(production=nudged(base.production), delivery=nudged(base.delivery) * (base.delivery > 0))
        verdict = check(instance, from_plan(instance, plan))
        assert price(data, plan) == (pytest.approx(verdict.objective) if verdict.feasible else None)


def test_a_delivery_without_a_route_is_refused():
    instance, solution = CASES[-1]
    with pytest.raises(ValueError, match="has a delivery but no route"):
        from_plan(instance, to_plan(instance, solution)._replace(routes=[[]] * 3))


def test_a_negative_amount_is_refused():
    instance, solution = CASES[-1]
    with pytest.raises(ValueError, match="negative"):
        from_plan(instance, to_plan(instance, solution)._replace(production=np.full(3, -1.0)))
