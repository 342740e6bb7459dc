import pytest

import chipbench
from chipbench.problems.network import from_plan, from_planning, starter, to_arrays
from chipbench.problems.network.checker import check
from chipbench.problems.network.edge_cases import edge_cases
from chipbench.problems.network.generator import generate
from chipbench.problems.network.hooks import chipbench_problems
from chipbench.problems.network.infeasibility import infeasibility
from chipbench_plugins._shared.network_construction import ConstructionParams, greedy_plans
from tests.support.odd_networks import odd_network
from tests.support.recording_run import RecordingRun, record
from tests.support.small_network import NETWORK, network
from tests.support.units import run_on

[PROBLEM] = chipbench_problems()


def test_its_plans_are_feasible_at_the_cost_that_it_states_and_it_seldom_finds_none():
    hopeful = [instance for seed in range(200) if not infeasibility(instance := odd_network(seed))]
    planned = 0
    for instance in hopeful:
        run, params = RecordingRun(instance, {}, problem=PROBLEM), ConstructionParams(random_passes=5)
        plans = list(greedy_plans(to_arrays(instance), run, params))
        planned += bool(plans)
        for cost, plan in plans:
            verdict = check(instance, from_plan(instance, plan))
            assert verdict.feasible and verdict.objective == pytest.approx(cost)
    assert planned > 0.8 * len(hopeful) > 40


@pytest.mark.parametrize(("instance", "best"), list(edge_cases()), ids=lambda each: getattr(each, "name", ""))
def test_it_solves_each_edge_case_whose_stated_plan_highs_proves_cheapest(instance, best):
    greedy, highs = run_on("greedy", instance), run_on("highs", instance)
    if best is None:
        assert highs.claimed_infeasible and not greedy.solutions
    else:
        verdict = check(instance, best)
        assert verdict.feasible and verdict.objective == pytest.approx(highs.objective) == greedy.objective


def test_it_buys_little_where_chipping_is_cheaper():
    instance = generate(1, kind="quarter")
    verdict = check(instance, run_on("greedy", instance).best)
    assert verdict.costs["purchases"] < 0.2 * verdict.objective


def test_it_does_without_a_chipper_that_does_not_pay():
    second = NETWORK["chippers"][0] | {"id": "dear", "start_district": "B", "fixed_cost": 1e6}
    run = run_on("greedy", network(chippers=[NETWORK["chippers"][0], second], plants={"demand": 280}))
    assert [set(solution.chippers) for solution in run.solutions] == [{"C", "dear"}, {"C"}]


@pytest.mark.parametrize("name", ["thesis-h10", "hard-windows", "hard-yard"])
def test_it_plans_a_converted_year(name):
    assert run_on("greedy", from_planning(chipbench.load_instance(name))).solutions


def test_the_starter_plans_generated_networks():
    [solver] = starter.chipbench_solvers()
    assert record(solver, generate(1, kind="quarter"), problem=PROBLEM).solutions
    assert sum(bool(record(solver, instance, problem=PROBLEM).solutions) for instance, _ in edge_cases())
