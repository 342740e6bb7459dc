import itertools

import numpy as np
import pytest

from chipbench.problems.network import Instance, from_plan, to_arrays
from chipbench.problems.network.checker import check
from chipbench.problems.network.generator import generate
from chipbench_plugins.decomp.network.baseline import baseline_of
from chipbench_plugins.decomp.network.heuristic.params import HeuristicParams
from chipbench_plugins.decomp.network.heuristic.visits import anneal_routes
from chipbench_plugins.decomp.network.heuristic.wood import drying_classes
from chipbench_plugins.decomp.network.schedule.annealing import anneal_stands
from chipbench_plugins.decomp.network.schedule.params import ScheduleParams
from chipbench_plugins.decomp.network.search import Search
from tests.support.tiny_network import tiny_instance, with_rules


def searched(instance, ticks):
    clock = itertools.count().__next__
    params = HeuristicParams(), ScheduleParams(ample_seconds=5)
    search = Search(to_arrays(instance), baseline_of(instance), *params, np.random.default_rng(0), clock)
    list(search.round(ticks))
    return search


def costs(instance, search):
    verdict = check(instance, from_plan(instance, search.plan))
    assert verdict.feasible, verdict.violations
    assert verdict.objective == pytest.approx(search.cost, rel=1e-9, abs=1e-6)
    return verdict.costs


def test_its_plans_keep_every_rule_and_cost_what_the_checker_says():
    planned = 0
    for seed in range(40):
        instance = tiny_instance(seed, stands=8, districts=3, weeks=5, chippers=2, terminals=1, plants=2)
        if (search := searched(instance, 20)).plan:
            costs(instance, search)
            planned += 1
    assert planned >= 15


def test_it_leaves_out_a_chipper_and_a_terminal_that_cannot_pay():
    year = generate(1, kind="quarter").model_dump()
    year["chippers"].append(year["chippers"][0] | {"id": "spare", "fixed_cost": 1e6})
    year["terminals"] = [terminal | {"fixed_cost": 1e6} for terminal in year["terminals"]]
    instance = Instance.model_validate(year)
    paid = costs(instance, searched(instance, 60))
    assert paid["chippers"] < 1e6 and paid["terminals"] == 0


def test_it_opens_a_terminal_to_carry_wood_over_a_long_stop():
    year = generate(1, kind="quarter").model_dump()
    for chipper in year["chippers"]:
        chipper.update(hours=[80] * 7 + [0] * 6, overtime_hours=0)
    year["stands"] = [stand | {"earliest_week": None, "due_week": None} for stand in year["stands"]]
    year["terminals"] = [terminal | {"fixed_cost": 100, "moisture": 35} for terminal in year["terminals"]]
    instance = Instance.model_validate(year)
    assert costs(instance, searched(instance, 100))["terminals"] > 0


def test_stands_with_a_moisture_each_are_grouped_into_few_classes():
    year, rng = generate(1, kind="quarter").model_dump(), np.random.default_rng(0)
    year["stands"] = [stand | {"moisture": rng.uniform(25, 54)} for stand in year["stands"]]
    instance = Instance.model_validate(year)
    search = searched(instance, 60)
    assert costs(instance, search)["purchases"] < search.cost / 4
    assert len(drying_classes(to_arrays(instance), HeuristicParams().wood).energy) <= HeuristicParams().wood.max_classes


def test_its_plans_keep_the_optional_rules_and_pay_for_their_changes():
    planned = changed = 0
    for seed in range(30):
        instance = tiny_instance(seed, stands=8, districts=3, weeks=5, chippers=2, terminals=1, plants=2)
        old = searched(instance, 6).plan
        instance = with_rules(instance, seed, old and from_plan(instance, old))
        if (search := searched(instance, 12)).plan:
            planned, changed = planned + 1, changed + (costs(instance, search).get("changes", 0) > 0)
    assert planned >= 10 and changed >= 3


def test_dear_changes_keep_a_plan_that_still_works_load_for_load():
    instance = generate(1, kind="quarter")
    old = from_plan(instance, searched(instance, 20).plan)
    baseline = old.model_dump(include={"chippers", "transfers"}) | {"stand_cost": 1e6, "load_cost": 1e3}
    instance = Instance.model_validate(instance.model_dump() | {"baseline": baseline})
    assert costs(instance, searched(instance, 20))["changes"] == pytest.approx(0, abs=1e-3)


def test_it_hires_an_idle_chipper_when_the_baselines_break_down():
    instance = generate(1, kind="quarter")
    old, year = from_plan(instance, searched(instance, 20).plan), instance.model_dump()
    year["chippers"] = [chipper | {"hours": 0, "overtime_hours": 0} for chipper in year["chippers"]]
    year["chippers"].append(instance.chippers[0].model_dump() | {"id": "spare"})
    year["baseline"] = old.model_dump(include={"chippers"}) | {"stand_cost": 100}
    instance = Instance.model_validate(year)
    search = searched(instance, 100)
    costs(instance, search)
    assert set(from_plan(instance, search.plan).chippers) == {"spare"}


def test_no_shape_of_network_makes_a_kernel_compile_again():
    for seed in range(24):
        sizes = {"districts": 1 + seed % 3, "chippers": 1 + seed % 2, "terminals": seed // 2 % 2}
        searched(tiny_instance(seed, plants=1 + seed // 4 % 2, weeks=1 + seed // 8, **sizes), 1)
    assert [len(kernel.signatures) for kernel in (anneal_routes, anneal_stands)] == [1, 1]
