import math

import pytest

import chipbench
from chipbench.problems.planning.schema import rules_used
from chipbench_plugins import greedy
from tests.support.recording_run import record
from tests.support.tiny_planning import tiny_instance

[GREEDY] = greedy.chipbench_solvers()


@pytest.mark.parametrize("name", ["thesis-h10", "gen-8x120x12", "gen-12x400x26", "fld-2010-winter"])
def test_it_plans_the_bundled_instances(name):
    assert math.isfinite(record(GREEDY, chipbench.load_instance(name)).objective)


def test_it_honours_each_rule_that_it_declares():
    honoured = set()
    for seed in range(150):
        instance = tiny_instance(seed, rules=True)
        if rules_used(instance) <= set(GREEDY.rules) and record(GREEDY, instance).solutions:
            honoured |= rules_used(instance)
    assert honoured == set(GREEDY.rules)
