"""Moves of supply, from a schedule that is already feasible."""

import numpy as np
import pytest

from chipbench.problems.pidrp import to_arrays
from chipbench.problems.pidrp.generator import generate
from chipbench_plugins.supply.network import build_network
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.search import advance, new_search

MOVES = 200


@pytest.mark.benchmark(group=f"{MOVES} moves in a network")
@pytest.mark.parametrize("plants", [20, pytest.param(200, marks=pytest.mark.timed_only)], ids=["1x", "10x"])
def test_replanning_deliveries(benchmark, plants):
    net = build_network(to_arrays(generate(plants=plants, periods=12)), SupplyParams())
    search = new_search(net, np.random.default_rng(0), SupplyParams())
    state = search.state[0]
    while state["best_cost"] == np.inf:
        advance(net, search, state["moves"] + 1, 10**12)
    before = state["best_cost"]
    benchmark.pedantic(lambda: advance(net, search, state["moves"] + MOVES, 10**12), rounds=10)
    assert state["best_cost"] < before
