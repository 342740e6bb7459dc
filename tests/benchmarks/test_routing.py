"""Kicks of lk, each with its repair, from a tour that is already a local optimum."""

import numpy as np
import pytest

from chipbench.problems.routing.generator import generate
from chipbench_plugins.lk.graph import build_graph
from chipbench_plugins.lk.params import LkParams
from chipbench_plugins.lk.search import advance, new_search

KICKS = 1000


@pytest.mark.benchmark(group=f"{KICKS:,} kicks")
@pytest.mark.parametrize("nodes", [2_000, pytest.param(20_000, marks=pytest.mark.timed_only)], ids=["1x", "10x"])
def test_kicking_a_tour(benchmark, nodes):
    rng = np.random.default_rng(0)
    graph, draw, _ = build_graph(generate(nodes=nodes, ends="closed"), LkParams())
    search = new_search(graph, draw(rng), rng, LkParams())
    advance(graph, search, 10**9, 0)
    state = search.state[0]
    before = state["best_length"]
    benchmark.pedantic(lambda: advance(graph, search, 10**9, state["kicks"] + KICKS), rounds=10)
    assert state["best_length"] < before
