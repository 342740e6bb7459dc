"""Runs rounds of annealing in short bursts, and hands in the best schedule between them.

Rounds grow longer, so that a good answer comes early. Some start from nothing and some from the best schedule.
"""

import math
import time
from itertools import count

import numpy as np

import chipbench
from chipbench.problems.pidrp import Instance, to_arrays
from chipbench_plugins.supply.clerk import Clerk
from chipbench_plugins.supply.network import Network, lay_out
from chipbench_plugins.supply.schedule import new_schedule, overwrite
from chipbench_plugins.supply.search import Search, advance, new_search

BURST = 500_000
"""Work between looks at the clock: a few milliseconds."""
FIRST_ROUND, LONGEST_ROUND = 2, 500
"""Moves for each plant and period."""
HOT, WARM, COLD = 1.0, 0.3, 0.01
"""Temperatures, in typical costs of a visit: at a new start, at a start from the best schedule, and at the end."""
PATIENCE = 60
"""The search ends after this many rounds without a better schedule, so that tiny instances take little time."""


def warm_up() -> None:
    plant, depot = {"id": "p", "x": 1, "y": 0, "demand": [1]}, {"id": "d", "x": 0, "y": 0}
    document = {"name": "tiny", "truck_capacity": 1, "periods": [{}], "depots": [depot], "plants": [plant]}
    net = lay_out(to_arrays(Instance.model_validate(document)))
    advance(net, new_search(net, np.random.default_rng(0)), 1, BURST)


def solve(instance: Instance, run: chipbench.Run) -> None:
    net = lay_out(to_arrays(instance))
    if (cramped := np.flatnonzero((net.low > net.high).any(axis=1))).size:
        run.infeasible(f"no deliveries keep plant {instance.plants[cramped[0]].id!r} within its stock limits")
    elif (net.periods["least"] > net.periods["most"]).any():
        run.infeasible("the terminal's safety stock is above its max stock")
    else:
        _Rounds(instance, net, run).run_all()


class _Rounds:
    def __init__(self, instance: Instance, net: Network, run: chipbench.Run) -> None:
        self.net, self.run = net, run
        self.search: Search = new_search(net, np.random.default_rng(run.seed))
        self.clerk = Clerk(instance, net, self.search.best, run)
        self.head = self.search.head[0]
        self.last_move: int = run.options["iterations"] or 2**62
        self.burst_seconds = 0.0

    def run_all(self) -> None:
        length, idle = FIRST_ROUND, 0
        for number in count():
            if not self.may_go_on() or (idle >= PATIENCE and self.head["best"] < math.inf):
                break
            before = self.head["best"]
            self.anneal(length * max(self.net.low.size, 30), self.start(number, length))
            length, idle = min(4 * length, LONGEST_ROUND), 0 if self.head["best"] < before else idle + 1
        self.clerk.hand_in(self.head["best"], last=True)
        self.run.note(f"{self.head['moves']:,} moves")

    def may_go_on(self) -> bool:
        return bool(self.head["moves"] < self.last_move) and self.clerk.remaining() > 2 * self.burst_seconds

    def start(self, number: int, length: int) -> float:
        """Choose where a round begins, and return how hot."""
        search, solved = self.search, self.head["best"] < math.inf
        anew = length == LONGEST_ROUND and number % 2 == 1
        if anew or solved:
            overwrite(search.plan, new_schedule(self.net) if anew else search.best)
            overwrite(search.saved, search.plan)
            self.head["fresh"] = anew
        if not solved and number > 1:
            self.head["harsh"] = min(2 * self.head["harsh"], 1e6 * self.head["mildest"] + self.head["harsh"])
        return HOT if anew or length < LONGEST_ROUND else WARM

    def anneal(self, moves: int, heat: float) -> None:
        """Cool over this many moves, or over the time that is left if that runs out first."""
        head, first, seconds = self.head, int(self.head["moves"]), self.clerk.remaining()
        moves = min(moves, self.last_move - first)
        has_setups = self.net.periods["setup"].any()
        while head["moves"] < first + moves and self.may_go_on():
            progress = (head["moves"] - first) / moves
            if not self.run.options["iterations"]:
                progress = max(progress, 1 - self.clerk.remaining() / seconds)
            head["temperature"] = head["leg"] * heat * (COLD / heat) ** progress
            eagerness = 20 if head["moves"] < 4 * self.net.low.size else 0.5
            head["setups"] = has_setups * min(0.3, eagerness / len(self.net.low)) * (1 - progress)
            before = time.monotonic()
            advance(self.net, self.search, min(int(head["moves"]) + moves // 50 + 1, first + moves), BURST)
            self.burst_seconds = time.monotonic() - before
            self.clerk.hand_in(head["best"])
