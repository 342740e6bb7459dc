"""Runs the search in short bursts, and hands in its best route between them."""

import time

import numpy as np

import chipbench
from chipbench.problems.routing import Arrays, Instance, from_order, to_arrays
from chipbench_plugins._shared.distances import EUCLIDEAN
from chipbench_plugins._shared.kernels import Ints
from chipbench_plugins.courier import Courier
from chipbench_plugins.lk.graph import lay_out
from chipbench_plugins.lk.search import advance, new_search

BURST = 500
"""Steps between looks at the clock: a millisecond or a few."""
PATIENCE = 50
"""The search ends after this many times n² kicks without a better route, so that tiny instances take no time."""


def warm_up() -> None:
    rng = np.random.default_rng(0)
    graph, tour, _ = lay_out(Arrays(5, rng.random((5, 2)), np.zeros((0, 0)), EUCLIDEAN, -1, -1), rng)
    new_search(graph, tour, rng)


def solve(instance: Instance, run: chipbench.Run) -> None:
    courier, arrays, rng = Courier(instance, run), to_arrays(instance), np.random.default_rng(run.seed)
    if arrays.size == 1:
        run.submit(from_order(instance, [0]))
        return
    graph, tour, route = lay_out(arrays, rng)
    search = new_search(graph, tour, rng)
    head, last_kick = search.head[0], run.options["iterations"] or 2**62

    def best_route() -> Ints:
        return route(search.best.astype(np.int64))

    more, burst_seconds = True, 0.0
    courier.offer(head["best"], best_route)
    while more and courier.remaining() > 2 * burst_seconds:
        before = time.monotonic()
        more = advance(graph, search, BURST, min(last_kick, int(head["best_kick"]) + PATIENCE * arrays.size**2))
        burst_seconds = time.monotonic() - before
        courier.offer(head["best"], best_route)
    courier.flush()
    run.note(f"{head['kicks']:,} kicks")
