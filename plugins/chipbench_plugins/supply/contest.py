"""What the rounds of one run share: the threads, the budget of time or moves, and the best schedule."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import chipbench
from chipbench.problems.pidrp import Solution
from chipbench_plugins.supply.annealer import Annealer, Result, Round
from chipbench_plugins.supply.network import Network
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.schedule import Schedule, copy_of, new_schedule
from chipbench_plugins.supply.search import COST_TOLERANCE


class Contest:
    def __init__(
        self, net: Network, run: chipbench.Run, params: SupplyParams, solution: Callable[[Schedule], Solution]
    ) -> None:
        self.net, self.params, self.solution, self.rng = net, params, solution, np.random.default_rng(run.seed)
        self.submitter = chipbench.Submitter(run, work_ratio=params.submit_work_ratio)
        self.annealers = [
            Annealer(net, self.rng, params, self.submitter.remaining, self._offer) for _ in range(run.threads)
        ]
        self.last_move: float = run.options["iterations"] or math.inf
        self.best = Result(math.inf, new_schedule(net))
        self.repeats = 0
        """How many rounds that built their own routes have ended at the best cost."""
        self.tolerance = COST_TOLERANCE * self.annealers[0].state["visit_cost"]
        self.sweep = max(net.lower.size, params.min_sweep)
        self._lock = threading.Lock()

    def moves_made(self) -> int:
        return sum(int(annealer.state["moves"]) for annealer in self.annealers)

    def moves_left(self) -> float:
        """Of all threads. Unless there is a limit on moves, it is an estimate from the time left."""
        if self.last_move < math.inf:
            return self.last_move - self.moves_made()
        pace = self.annealers[0].seconds_per_move
        return self.submitter.remaining() * len(self.annealers) / pace if pace else math.inf

    def may_go_on(self) -> bool:
        in_time = self.submitter.remaining() > 2 * self.annealers[0].seconds_per_move
        return in_time and self.moves_made() < self.last_move and self.repeats < self.params.max_repeats

    def play(self, count: int, make: Callable[[int], Round]) -> list[Result]:
        """Play the rounds of so many numbers, each made as it begins. Any after the run's end are left out."""
        threads, results = min(len(self.annealers), count), {}
        allowed = self.last_move - self.moves_made()
        for annealer in self.annealers:  # a round on the clock needs a pace, which an idle thread has yet to show
            annealer.seconds_per_move = annealer.seconds_per_move or self.annealers[0].seconds_per_move

        def take_turns(thread: int) -> None:
            for number in range(thread, count, threads):
                if self.may_go_on():
                    round_, share = make(number), np.floor((allowed + count - 1 - number) / count)
                    round_ = round_._replace(moves=min(round_.moves, share))
                    results[number] = result = self.annealers[thread].anneal(round_)
                    if not round_.start.routes["stops"].any() and result.cost < self.best.cost + self.tolerance:
                        self.repeats += 1

        with ThreadPoolExecutor(threads) as pool:
            list((pool.map if threads > 1 else map)(take_turns, range(threads)))
        return [results[number] for number in sorted(results)]

    def _offer(self, result: Result) -> None:
        with self._lock:
            if result.cost < self.best.cost - self.tolerance:
                self.best, self.repeats = Result(result.cost, copy_of(result.schedule)), 0
            self.submitter.offer(self.best.cost, lambda: self.solution(self.best.schedule))
