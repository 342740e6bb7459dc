import math

import numpy as np
import pytest

from chipbench.problems.planning import from_plan, to_arrays
from chipbench.problems.planning.checker import check
from chipbench_plugins._shared.construction import greedy_plans
from chipbench_plugins.decomp.exact import ExactSearch
from chipbench_plugins.decomp.exact.model import Model
from chipbench_plugins.decomp.exact.neighbourhoods import NeighbourhoodSearch
from chipbench_plugins.decomp.exact.passes import Passes
from chipbench_plugins.decomp.params import ExactParams
from tests.support.all_rules import with_all_rules
from tests.support.recording_run import RecordingRun
from tests.support.tiny_planning import brute_force, tiny_instance


def first_plan(instance):
    return next(greedy_plans(to_arrays(instance), RecordingRun(instance, {})), (math.inf, None))


@pytest.mark.parametrize("seed", range(4))
def test_they_improve_a_plan_with_all_rules_and_cost_it_as_the_checker_does(seed):
    instance = with_all_rules(seed, stands=30, districts=4, weeks=6)
    arrays, (cost, plan) = to_arrays(instance), first_plan(instance)
    search = NeighbourhoodSearch(arrays, Model(arrays, ExactParams()), ExactParams())
    for _ in range(60):
        search.step(search.plan or plan, min(search.cost, cost) - 1e-6)
    verdict = check(instance, from_plan(instance, search.plan))
    assert verdict.feasible and verdict.objective == pytest.approx(search.cost) and search.cost < cost


def test_held_stands_keep_their_weeks():
    instance = with_all_rules(0, stands=16, districts=3, weeks=4)
    model, (_, plan) = Model(to_arrays(instance), ExactParams()), first_plan(instance)
    model.hold(plan.stand_week, held := np.arange(16) < 10)
    passes = Passes(model, ExactParams())
    passes.begin(range(4), False, math.inf)
    passes.work(10**9, math.inf)
    assert (model.plan(passes.best).stand_week == plan.stand_week)[held].all()


def test_the_proof_holds_beside_them():
    params, improved = ExactParams(proof_head_start=1, effort_per_step=20, first_free_stands=2), 0
    for seed in range(25):
        instance = tiny_instance(seed, rules=True)
        search, (cost, plan) = ExactSearch(to_arrays(instance), params), first_plan(instance)
        search.advance(math.inf, cost, plan)
        assert search.bound == pytest.approx(brute_force(instance), abs=1e-4), seed
        improved += search._neighbourhoods.plan is not None
    assert improved
