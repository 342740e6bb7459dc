"""Hands in the best schedule, often enough for a true trace and seldom enough to cost little."""

import math
import time

import numpy as np

import chipbench
from chipbench.problems.pidrp import Instance, Plan, from_plan
from chipbench_plugins.supply.network import Network
from chipbench_plugins.supply.schedule import Schedule

_WORK_PER_DELIVERY = 20
"""Searching gets at least this many times what handing in takes."""


class Clerk:
    def __init__(self, instance: Instance, net: Network, best: Schedule, run: chipbench.Run) -> None:
        self._instance, self._net, self._best, self._run = instance, net, best, run
        self._cost, self._due, self._seconds = math.inf, 0.0, 0.0

    def remaining(self) -> float:
        """Seconds left for searching, if the last schedule is to arrive in time."""
        return max(self._run.remaining() - min(0.03 * self._run.time_limit, 0.1) - 3 * self._seconds, 0.0)

    def hand_in(self, cost: float, *, last: bool = False) -> None:
        """Submit the best schedule, which has this cost, if it is new and its time has come."""
        if cost < self._cost and (last or time.monotonic() >= self._due):
            before = time.thread_time()
            self._run.submit(from_plan(self._instance, self._plan()))
            self._cost, self._seconds = cost, time.thread_time() - before
            self._due = time.monotonic() + _WORK_PER_DELIVERY * self._seconds

    def _plan(self) -> Plan:
        net, best = self._net, self._best
        routes: list[list[tuple[int, list[int]]]] = [[] for _ in net.periods]
        for route in np.flatnonzero(best.routes["stops"]):
            period, truck = divmod(int(route), len(net.home))
            stops = best.stops[route, : best.routes[route]["stops"]].tolist()
            routes[period].append((int(net.home[truck]) - len(net.low), stops))
        return Plan(net.periods["given"] + best.periods["made"], best.quantity.T, routes)
