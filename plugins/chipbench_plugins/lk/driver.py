"""Kicks one tour for a quick answer, then merges ever larger populations, and offers the best route meanwhile."""

import math
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import chipbench
from chipbench.problems.routing import Instance, from_order
from chipbench_plugins._shared.throughput import metered, reporting
from chipbench_plugins.lk.evolution import Evolution, Map
from chipbench_plugins.lk.graph import ROUND_OFF, build_graph
from chipbench_plugins.lk.params import LkParams
from chipbench_plugins.lk.search import advance, new_search
from chipbench_plugins.lk.tour import Nodes

_ENDLESS = 2**62


def warm_up() -> None:
    rng, params = np.random.default_rng(0), LkParams()
    document = {"name": "warm-up", "nodes": [{"id": str(k), "x": k, "y": k * k} for k in range(5)]}
    build_graph(Instance.model_validate(document | {"distances": (1 - np.eye(5)).tolist()}), params)
    graph, draw, _ = build_graph(Instance.model_validate(document), params)
    search = new_search(graph, draw(rng), rng, params)
    Evolution(graph, [(0.0, search.best)] * 2, rng, 1, params).advance(map)


@reporting
def solve(instance: Instance, run: chipbench.Run, params: LkParams | None = None) -> None:
    if len(instance.nodes) == 1:
        run.submit(from_order(instance, [0]))
        return
    with chipbench.Submitter(run) as submitter, ThreadPoolExecutor(run.threads) as pool:
        _Driver(instance, run, submitter, pool.map if run.threads > 1 else map, params or LkParams()).solve()


class _Driver:
    def __init__(
        self, instance: Instance, run: chipbench.Run, submitter: chipbench.Submitter, each: Map, params: LkParams
    ) -> None:
        self.instance, self.run, self.submitter, self.each, self.params = instance, run, submitter, each, params
        self.rng = np.random.default_rng(run.seed)
        self.graph, self.draw, self.route = build_graph(instance, params)
        self.length, self.order = math.inf, self.draw(self.rng).astype(np.uint32)
        self.kicks = self.generations = 0

    def solve(self) -> None:
        params, kicks, members = self.params, self.run.options["iterations"], self.run.options["population"]
        if kicks or members:
            self.kick(kicks)
            if members:
                self.merge(self.found(members, math.inf), paced=False)
        elif len(self.order) < params.min_merged_nodes:
            self.kick(_ENDLESS)
        else:
            before = time.monotonic()
            self.kick(0)
            descent = time.monotonic() - before
            self.kick(len(self.order), (1 - params.first_kicks_share) * self.submitter.remaining())
            self.merge_populations(descent / self.run.threads)
            self.kick(_ENDLESS)
        self.run.note(f"{self.generations:,} generations, {self.kicks:,} kicks")

    def offer(self, length: float, order: Nodes) -> None:
        if length < self.length - ROUND_OFF * abs(length):
            self.length, self.order = length, order.copy()
        self.submitter.offer(self.length, lambda: from_order(self.instance, self.route(self.order.astype(np.int64))))

    def kick(self, kicks: int, reserve: float = 0.0) -> None:
        """Bring the best tour to a local optimum, and kick it so often, or until ``reserve`` seconds are left."""
        params, more, batch_seconds = self.params, True, 0.0
        search = new_search(self.graph, self.order.astype(np.int64), self.rng, params)
        state = search.state[0]
        self.offer(state["best_length"], search.best)
        while more and self.submitter.remaining() >= reserve + 2 * batch_seconds and self.submitter.remaining():
            before = time.monotonic()
            stalled_at = int(state["best_kick"]) + params.max_stalled_kicks * len(self.instance.nodes) ** 2
            with metered("kicks") as tally:
                done = int(state["kicks"])
                more = advance(self.graph, search, params.batch_steps, min(kicks, stalled_at))
                tally.work = int(state["kicks"]) - done
            batch_seconds = time.monotonic() - before
            self.offer(state["best_length"], search.best)
        self.kicks += int(state["kicks"])

    def merge_populations(self, member_seconds: float) -> None:
        """Until the time left is too short for a population. Each one shows how to share the next one's time."""
        params, members, share = self.params, self.params.first_population, self.params.founding_share
        while (seconds := share * self.submitter.remaining()) > params.min_population * member_seconds:
            began, is_last = time.monotonic(), members * params.population_growth * member_seconds > seconds
            tours = self.found(params.max_population if is_last else members, seconds)
            founding = time.monotonic() - began
            self.merge(tours, paced=True)
            member_seconds, share = founding / len(tours), founding / (time.monotonic() - began) * params.share_decay
            members = min(members * params.population_growth, params.max_population)

    def found(self, members: int, seconds: float) -> list[tuple[float, Nodes]]:
        """Make so many local optima, or as many as fit in the time."""
        tours: list[tuple[float, Nodes]] = []
        deadline = time.monotonic() + seconds
        while len(tours) < members and time.monotonic() < deadline and self.submitter.remaining():
            seeds = self.rng.integers(2**63, size=min(self.run.threads, members - len(tours)))
            tours += self.each(self.local_optimum, seeds)
            self.offer(*min(tours, key=lambda tour: tour[0]))
        return tours

    def local_optimum(self, seed: int) -> tuple[float, Nodes]:
        """It gets a few kicks at long edges, since moves along candidates seldom reorder clusters."""
        rng, params = np.random.default_rng(seed), self.params.model_copy(update={"long_edge_rate": 1.0})
        search = new_search(self.graph, self.draw(rng), rng, params)
        advance(
            self.graph,
            search,
            _ENDLESS,
            math.ceil(min(params.member_kicks, params.member_kick_share * len(search.best))),
        )
        return search.state[0]["best_length"], search.best

    def merge(self, tours: list[tuple[float, Nodes]], *, paced: bool) -> None:
        """The best tour so far joins only once the population has converged, or all would soon be like it."""
        if len(tours) < 2:
            return
        evolution, earlier = (
            Evolution(self.graph, tours, self.rng, self.run.threads, self.params),
            (self.length, self.order),
        )
        self.evolve(evolution, paced)
        evolution.admit(*earlier)
        self.evolve(evolution, paced=False)

    def evolve(self, evolution: Evolution, paced: bool) -> None:
        seconds = 0.0
        while not evolution.has_converged() and self.submitter.remaining() > 2 * seconds:
            before = time.monotonic()
            evolution.advance(self.each)
            self.generations += 1
            self.offer(*evolution.best())
            if paced:
                evolution.keep_pace(self.submitter.remaining())
            seconds = time.monotonic() - before
