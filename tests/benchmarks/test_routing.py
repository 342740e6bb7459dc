"""Kicks of lk, each with its repair, from a tour that is already a local optimum."""

import numpy as np
import pytest

from chipbench.problems.routing import to_arrays
from chipbench.problems.routing.generator import generate
from chipbench_plugins.lk.graph import lay_out
from chipbench_plugins.lk.search import advance, new_search

KICKS = 1000


@pytest.mark.benchmark(group=f"{KICKS:,} kicks")
@pytest.mark.parametrize("nodes", [2_000, pytest.param(20_000, marks=pytest.mark.timed_only)], ids=["1x", "10x"])
def test_kicking_a_tour(benchmark, nodes):
    rng = np.random.default_rng(0)
    graph, tour, _ = lay_out(to_arrays(generate(nodes=nodes, ends="closed")), rng)
    search = new_search(graph, tour, rng)
    advance(graph, search, 10**9, 0)
    head = search.head[0]
    before = head["best"]
    benchmark.pedantic(lambda: advance(graph, search, 10**9, head["kicks"] + KICKS), rounds=10)
    assert head["best"] < before
