"""The beam search, alone: the annealing that otherwise steps in for it is kept out."""

import dataclasses

import numpy as np
import pytest

from chipbench.problems.planning import Instance, from_plan, to_arrays
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.generator import generate
from chipbench_plugins.decomp.heuristic import packer
from chipbench_plugins.decomp.heuristic.search import Search
from chipbench_plugins.decomp.heuristic.tactics import Tactics
from chipbench_plugins.decomp.params import HeuristicParams
from tests.support.tiny_planning import tiny_instance


@pytest.fixture(params=["forward", "backward"])
def packed(request, monkeypatch):
    first = Tactics.first
    monkeypatch.setattr(Tactics, "first", lambda params: dataclasses.replace(first(params), method=request.param))
    monkeypatch.setattr(packer.Packing, "anneal", lambda *_: iter(()))

    def run(instance, **changes):
        params = HeuristicParams(tactics={"change_method": 0}, **changes)
        search = Search(to_arrays(instance), params, np.random.default_rng(0))
        list(search.round())
        return search.best

    return run


def test_its_plans_keep_every_rule_and_cost_what_the_checker_says(packed):
    planned = 0
    for seed in range(40):
        instance = tiny_instance(seed, rules=True, stands=12, districts=4, weeks=4)
        if found := packed(instance):
            verdict = check(instance, from_plan(instance, found.plan))
            assert verdict.feasible and verdict.objective == pytest.approx(found.cost, abs=1e-5), seed
            planned += 1
    assert planned >= 15


def test_it_finds_a_hidden_partition_that_leaves_no_stock(packed):
    volumes = np.random.default_rng(5).uniform(50, 300, 20).round(2)
    stands = [{"id": f"S{n}", "district": "D1", "volume": v, "rate": 200} for n, v in enumerate(volumes.tolist())]
    weeks = [{"demand": round(float(part.sum()), 2), "hours": 40} for part in volumes.reshape(5, 4)]
    year = generate(1, stands=20, districts=1, weeks=5).model_dump() | {"holding_cost": 1, "initial_inventory": 0}
    found = packed(Instance.model_validate(year | {"stands": stands, "weeks": weeks}), beam_subsets=500_000)
    assert found.cost == pytest.approx(0, abs=1e-6)
