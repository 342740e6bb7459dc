"""The optional rules of a network, against brute force."""

import itertools
import math

import pytest

from chipbench.problems.network import Instance, hooks, to_arrays
from chipbench.problems.network.infeasibility import infeasibility
from chipbench_plugins import greedy
from chipbench_plugins.decomp.network.bound import BoundSearch
from chipbench_plugins.decomp.network.bound.rules import without_rules
from chipbench_plugins.decomp.network.bound_params import NetworkBoundParams
from tests.problems.network.test_formulations import small
from tests.support.brute_network import brute_force
from tests.support.recording_run import record
from tests.support.tiny_network import ruled_case

SEEDS = range(16)


def bound(instance):
    relaxed, added = without_rules(to_arrays(instance))
    return BoundSearch(relaxed, NetworkBoundParams(), itertools.count().__next__).advance(80, math.inf) - added


def test_no_plan_costs_less_than_the_bound():
    for instance, optimum in map(ruled_case, SEEDS):
        assert bound(instance) <= optimum + 1e-9, instance.name


def test_a_begun_stand_needs_no_hours_to_set_up():
    data = small([[0]], [(0, 5, {"due_week": 1})], [5], 5).model_dump()
    data["chippers"][0].update(begun="S0", setup_hours=3, cost_per_hour=2)
    instance = Instance.model_validate(data)
    assert not infeasibility(instance)
    assert 9.9 < bound(instance) <= brute_force(instance) == pytest.approx(10)


def test_no_quick_proof_rules_out_a_network_that_has_a_plan():
    assert not any(infeasibility(instance) for instance, optimum in map(ruled_case, SEEDS) if optimum < math.inf)


def test_greedy_keeps_the_rules_and_mostly_finds_a_plan():
    (solver,), problem = greedy.chipbench_solvers(), hooks.chipbench_problems()[0]
    cases = [instance for instance, optimum in map(ruled_case, SEEDS) if optimum < math.inf]
    runs = [record(solver, instance, problem=problem) for instance in cases]
    assert not any(math.isnan(cost) for run in runs for cost in run.objectives)
    assert sum(bool(run.solutions) for run in runs) >= 0.75 * len(cases) > 5
