import math

import pytest

import chipbench
from chipbench.problems.planning import from_plan, to_arrays
from chipbench.problems.planning.schema import rules_used
from chipbench_plugins import greedy
from chipbench_plugins._shared.construction import greedy_plans
from chipbench_plugins._shared.rules import NETWORK_RULES
from tests.support.all_rules import with_all_rules
from tests.support.recording_run import RecordingRun, record
from tests.support.tiny_planning import tiny_instance

[GREEDY] = greedy.chipbench_solvers()


@pytest.mark.parametrize(
    "name", ["thesis-h10", "gen-8x120x12", "gen-12x400x26", "fld-2010-winter", "hard-windows", "hard-yard"]
)
def test_it_plans_the_bundled_instances(name):
    assert math.isfinite(record(GREEDY, chipbench.load_instance(name)).objective)


def test_it_honours_each_rule_that_it_declares():
    honoured = set()
    for seed in range(150):
        instance = tiny_instance(seed, rules=True)
        if record(GREEDY, instance).solutions:
            honoured |= rules_used(instance)
    assert honoured == set(GREEDY.rules) - set(NETWORK_RULES)


def test_its_own_costs_are_the_checkers():
    instances = [with_all_rules(seed, stands=30, districts=4, weeks=6) for seed in range(10)]
    found = [(one, *each) for one in instances for each in greedy_plans(to_arrays(one), RecordingRun(one, {}))]
    assert any(plan.purchase.any() for *_, plan in found)
    for instance, cost, plan in found:
        assert chipbench.check(instance, from_plan(instance, plan)).objective == pytest.approx(cost, rel=1e-12)
