"""Runs rounds of annealing in short batches of moves, and offers the best schedule between them.

Rounds grow longer, so that a good answer comes early. Some start from nothing and some from the best schedule.
"""

import math
import time
from itertools import count

import numpy as np

import chipbench
from chipbench.problems.pidrp import Instance, Solution, from_plan, skip_if_out_of_range, to_arrays
from chipbench_plugins._shared.throughput import metered, reporting
from chipbench_plugins.supply.network import Network, build_network
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.schedule import new_schedule, overwrite, to_plan
from chipbench_plugins.supply.search import advance, new_search

_MAX_PENALTY_STEP = 1e6
"""In least load penalties. It keeps the stock penalty of an infeasible instance finite."""


def warm_up() -> None:
    plant, depot = {"id": "p", "x": 1, "y": 0, "demand": [1]}, {"id": "d", "x": 0, "y": 0}
    document = {"name": "tiny", "truck_capacity": 1, "periods": [{}], "depots": [depot], "plants": [plant]}
    net = build_network(to_arrays(Instance.model_validate(document)), params := SupplyParams())
    advance(net, new_search(net, np.random.default_rng(0), params), 1, params.batch_work)


@reporting
def solve(instance: Instance, run: chipbench.Run, params: SupplyParams | None = None) -> None:
    skip_if_out_of_range(arrays := to_arrays(instance))
    net = build_network(arrays, params := params or SupplyParams())
    if (infeasible := np.flatnonzero((net.lower > net.upper).any(axis=1))).size:
        run.infeasible(f"no deliveries keep plant {instance.plants[infeasible[0]].id!r} within its stock limits")
    elif (net.periods["min_stock"] > net.periods["max_stock"]).any():
        run.infeasible("no stock at the terminal lies between its safety stock and its max stock")
    else:
        _Annealing(instance, net, run, params).run_rounds()


class _Annealing:
    def __init__(self, instance: Instance, net: Network, run: chipbench.Run, params: SupplyParams) -> None:
        self.instance, self.net, self.run, self.params = instance, net, run, params
        self.search = new_search(net, np.random.default_rng(run.seed), params)
        self.submitter = chipbench.Submitter(run, work_ratio=params.submit_work_ratio, delay=0)
        self.state = self.search.state[0]
        self.last_move: int = run.options["iterations"] or 2**62
        self.batch_seconds = 0.0
        self.round_size = max(net.lower.size, params.min_round_size)

    def run_rounds(self) -> None:
        params, state, length, stalled = self.params, self.state, self.params.first_round, 0
        for number in count():
            if not self.may_go_on() or (stalled >= params.max_stalled_rounds and state["best_cost"] < math.inf):
                break
            before = state["best_cost"]
            self.anneal(length * self.round_size, self.restart(number, length))
            if number == 0:
                self.try_setups()
            length = min(params.round_growth * length, params.longest_round)
            stalled = 0 if state["best_cost"] < before else stalled + 1
        self.submitter.flush()
        self.run.note(f"{state['moves']:,} moves")

    def try_setups(self) -> None:
        """Give other layouts of set-ups a short round each, since one move seldom shows what a layout is worth."""
        params, search = self.params, self.search
        setups = self.net.periods["setup"] @ search.best.periods["has_setup"]
        if math.isinf(self.state["best_cost"]) or setups <= params.trial_threshold * search.best.routes["length"].sum():
            return
        for trial in range(params.setup_trials):
            if not self.may_go_on():
                break
            overwrite(search.current, search.best)
            overwrite(search.previous, search.best)
            self.state["trial"] = trial + 1
            self.anneal(params.trial_round * self.round_size, params.reheat_temperature, keep_setups=True)
        self.state["trial"] = 0

    def may_go_on(self) -> bool:
        return bool(self.state["moves"] < self.last_move) and self.submitter.remaining() > 2 * self.batch_seconds

    def restart(self, number: int, length: int) -> float:
        """Choose the schedule that a round begins with, and return its temperature."""
        search, params, state, solved = self.search, self.params, self.state, self.state["best_cost"] < math.inf
        anew = length == params.longest_round and number % 2 == 1
        if anew or solved:
            overwrite(search.current, new_schedule(self.net) if anew else search.best)
            overwrite(search.previous, search.current)
            state["construct"] = anew
        if not solved and number > 1:
            highest = state["stock_penalty"] + _MAX_PENALTY_STEP * state["min_load_penalty"]
            state["stock_penalty"] = min(params.stock_penalty_increase * state["stock_penalty"], highest)
        return params.initial_temperature if anew or length < params.longest_round else params.reheat_temperature

    def anneal(self, moves: int, initial: float, *, keep_setups: bool = False) -> None:
        """Cool from the ``initial`` temperature over this many moves, or over the time left if that runs out first."""
        net, params, state = self.net, self.params, self.state
        first, seconds = int(state["moves"]), self.submitter.remaining()
        free_setups = net.periods["setup"].any() and not keep_setups
        moves = min(moves, self.last_move - first)
        while (done := int(state["moves"])) < first + moves and self.may_go_on():
            progress = (done - first) / moves
            if not self.run.options["iterations"]:
                progress = max(progress, 1 - self.submitter.remaining() / seconds)
            state["temperature"] = state["visit_cost"] * initial * (params.final_temperature / initial) ** progress
            rate = params.early_setup_rate if done < params.early_moves * net.lower.size else params.setup_rate
            state["setup_rate"] = free_setups * min(params.max_setup_rate, rate / len(net.lower)) * (1 - progress)
            before = time.monotonic()
            with metered("moves") as tally:
                advance(
                    net, self.search, min(done + moves // params.cooling_steps + 1, first + moves), params.batch_work
                )
                tally.work = int(state["moves"]) - done
            self.batch_seconds = time.monotonic() - before
            self.submitter.offer(state["best_cost"], self.best_solution)

    def best_solution(self) -> Solution:
        """Fixed production is the instance's own, since the network may leave out its fractions."""
        plan, fixed = to_plan(self.net, self.search.best), [p.fixed_production for p in self.instance.periods]
        production = [made if given is None else given for made, given in zip(plan.production, fixed, strict=True)]
        return from_plan(self.instance, plan._replace(production=np.array(production)))
