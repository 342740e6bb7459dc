"""Runs the search in short batches of steps, and offers its best route between them."""

import time

import numpy as np

import chipbench
from chipbench.problems.routing import Instance, Solution, from_order
from chipbench_plugins._shared.throughput import metered, reporting
from chipbench_plugins.lk.graph import build_graph
from chipbench_plugins.lk.params import LkParams
from chipbench_plugins.lk.search import advance, new_search


def warm_up() -> None:
    rng, params = np.random.default_rng(0), LkParams()
    nodes = [{"id": str(k), "x": k, "y": k * k} for k in range(5)]
    graph, tour, _ = build_graph(Instance.model_validate({"name": "warm-up", "nodes": nodes}), rng, params)
    new_search(graph, tour, rng, params)


@reporting
def solve(instance: Instance, run: chipbench.Run, params: LkParams | None = None) -> None:
    submitter, size, rng = chipbench.Submitter(run), len(instance.nodes), np.random.default_rng(run.seed)
    if size == 1:
        run.submit(from_order(instance, [0]))
        return
    graph, tour, route = build_graph(instance, rng, params := params or LkParams())
    search = new_search(graph, tour, rng, params)
    state, last_kick = search.state[0], run.options["iterations"] or 2**62

    def best_route() -> Solution:
        return from_order(instance, route(search.best.astype(np.int64)))

    more, batch_seconds = True, 0.0
    submitter.offer(state["best_length"], best_route)
    while more and submitter.remaining() > 2 * batch_seconds:
        before, stalled_at = time.monotonic(), int(state["best_kick"]) + params.max_stalled_kicks * size**2
        with metered("kicks") as tally:
            kicks = int(state["kicks"])
            more = advance(graph, search, params.batch_steps, min(last_kick, stalled_at))
            tally.work = int(state["kicks"]) - kicks
        batch_seconds = time.monotonic() - before
        submitter.offer(state["best_length"], best_route)
    submitter.flush()
    run.note(f"{state['kicks']:,} kicks")
