"""One thread's rounds of annealing, in short batches of moves between which it looks at the clock."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.supply.network import Network
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.schedule import Schedule, copy_of, overwrite
from chipbench_plugins.supply.search import advance, new_search

_MAX_PENALTY_STEP = 1e6
"""In least load penalties. It keeps the stock penalty of an infeasible instance finite."""


class Result(NamedTuple):
    cost: float
    """Infinite if the round met no feasible schedule. It then gives its last."""
    schedule: Schedule


class Round(NamedTuple):
    start: Schedule
    """If it has no routes, they are built first."""
    temperature: float
    moves: float
    seconds: float = math.inf
    """The round is as long as whichever of the two runs out first."""
    trial: int = 0
    """If not 0, the round begins by changing the set-ups as ``change_setups`` does, and then keeps them."""
    jitter: float = 0.0
    repair: bool = False
    """Whether the round begins by reinserting every plant."""


class Annealer:
    def __init__(
        self,
        net: Network,
        rng: np.random.Generator,
        params: SupplyParams,
        remaining: Callable[[], float],
        offer: Callable[[Result], None],
    ) -> None:
        self.net, self.params, self.remaining, self.offer = net, params, remaining, offer
        self.search = new_search(net, rng, params)
        self.state = self.search.state[0]
        self.seconds_per_move = 0.0

    def anneal(self, round_: Round) -> Result:
        search, state, params = self.search, self.state, self.params
        overwrite(search.current, round_.start)
        overwrite(search.previous, round_.start)
        state["construct"] = round_.repair or not round_.start.routes["stops"].any()
        state["trial"], state["jitter"] = round_.trial, round_.jitter
        state["initial_temperature"], state["warmth"] = state["visit_cost"] * round_.temperature, 1.0
        state["best_cost"] = math.inf
        first, deadline = int(state["moves"]), time.monotonic() + min(round_.seconds, self.remaining())
        while (seconds := deadline - time.monotonic()) > 0:
            done, left = int(state["moves"]) - first, round_.moves + first - int(state["moves"])
            if round_.seconds < math.inf and self.seconds_per_move:
                left = min(left, seconds / self.seconds_per_move)
            if left < 1:
                break
            state["cooling"] = state["warmth"] / left
            self._set_rates(round_, done, done / (done + left))
            self._advance(math.ceil(min(left, (done + left) / params.rate_steps)))
        solved = state["best_cost"] < math.inf
        return Result(float(state["best_cost"]), copy_of(search.best if solved else search.current))

    def raise_stock_penalty(self) -> None:
        highest = self.state["stock_penalty"] + _MAX_PENALTY_STEP * self.state["shortage_price"]
        self.state["stock_penalty"] = min(self.params.stock_penalty_increase * self.state["stock_penalty"], highest)

    def _set_rates(self, round_: Round, done: int, progress: float) -> None:
        """Of the moves that reinsert a whole route or every plant, which are the rarer the more plants that is."""
        net, params, state, stops = self.net, self.params, self.state, self.search.current.routes["stops"]
        is_full = round_.start.periods["has_setup"].sum() == np.count_nonzero(net.periods["capacity"])
        early = is_full and not round_.start.routes["stops"].any() and done < params.early_moves * net.lower.size
        rate = min(params.max_setup_rate, (params.early_setup_rate if early else params.setup_rate) / len(net.lower))
        state["setup_rate"] = rate * (1 - progress) if net.periods["setup"].any() and not round_.trial else 0.0
        usual = max(stops.sum() / max(np.count_nonzero(stops), 1), params.move_route_stops)
        state["move_route_rate"] = params.move_route_rate * params.move_route_stops / usual

    def _advance(self, moves: int) -> None:
        first, before = int(self.state["moves"]), time.monotonic()
        with metered("moves") as tally:
            advance(self.net, self.search, first + moves, self.params.batch_work)
            tally.work = int(self.state["moves"]) - first
        self.offer(Result(float(self.state["best_cost"]), self.search.best))
        latest = (time.monotonic() - before) / tally.work
        self.seconds_per_move = (latest + (self.seconds_per_move or latest)) / 2
