"""Which pass to run next. Nothing here affects what is proven, only how soon.

The threshold grows so that each pass takes a few times the effort of the last; a pass that takes far more is dropped
for a lower threshold. The order of the weeks can change the effort a hundredfold, so rival orders repeat finished
passes, and one that does it with less effort takes over.
"""

import itertools
import math
import random
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays

_GROWTH = 3.0
"""The ratio of effort aimed at from one pass to the next."""
_SLIGHT = 30_000
"""An effort that is too small to learn from."""
_TRIALS = 3_000_000
"""The effort that rivals may have in any case."""


class Order(NamedTuple):
    """How a pass picks the week to decide: see ``tree``."""

    weeks: list[int]
    probe: bool


class Task(NamedTuple):
    """A pass to run."""

    order: Order
    threshold: float
    allowance: float
    """The effort after which it is dropped."""


class Outcome(NamedTuple):
    """How it went."""

    over: bool
    effort: int
    target: float
    """The bound that would end the search."""


def schedule(arrays: Arrays) -> Generator[Task, Outcome, None]:
    """Passes without end. The allowance grows with every pass dropped, so that one of them ends the search."""
    rivals = _Rivals(arrays)
    ceiling = _dearest_plan(arrays)
    bound, step, effort, allowance, target = 0.0, 1.0, _SLIGHT, 0.0, math.inf
    while True:
        threshold = bound + step if bound + 1.5 * step < min(target, ceiling) else target
        allowance = max(allowance, 4 * _GROWTH * effort)
        over, spent, target = yield Task(rivals.leader, threshold, allowance)
        if over:
            growth = max(spent, _SLIGHT) / effort
            step *= min(2.0, math.log(_GROWTH) / math.log(max(growth, 1.01)))
            bound, effort, allowance = threshold, max(spent, _SLIGHT), 0.0
            if growth > 1.5:
                effort = yield from _race(rivals, threshold, effort)
            continue
        step, allowance = step / 3, allowance * 1.5
        for rival in (rivals.draw(), rivals.draw()):
            over, spent, target = yield Task(rival, threshold, allowance / 4)
            if over:
                rivals.leader, bound, effort = rival, threshold, max(spent, _SLIGHT)
                break


def _race(rivals: "_Rivals", threshold: float, effort: int) -> Generator[Task, Outcome, int]:
    """Let rivals repeat the leader's pass. Returns the effort of the order that leads afterwards."""
    budget = min(10 * effort, max(effort / 2, _TRIALS))
    while budget > 0 and effort > _SLIGHT:
        rival = rivals.draw()
        over, spent, _ = yield Task(rival, threshold, min(effort, max(effort / 4, _TRIALS / 6)))
        budget -= spent
        if over and spent < 0.9 * effort:
            rivals.leader, effort = rival, max(spent, _SLIGHT)
    return effort


class _Rivals:
    """Orders to try: the leader with probing switched, standard orders, and the leader with one week moved."""

    def __init__(self, arrays: Arrays) -> None:
        standard = _standard_orders(arrays)
        self.leader = Order(standard[0], probe=False)
        self._standard = itertools.cycle(standard[1:] + standard[:1])
        self._kinds = itertools.cycle((self._switched, self._usual, self._usual, self._moved, self._usual, self._moved))
        self._rng = random.Random(0)

    def draw(self) -> Order:
        while (rival := next(self._kinds)()) == self.leader:
            pass
        return rival

    def _switched(self) -> Order:
        return Order(self.leader.weeks, not self.leader.probe)

    def _usual(self) -> Order:
        return Order(next(self._standard), probe=False)

    def _moved(self) -> Order:
        weeks = list(self.leader.weeks)
        places = self._rng.sample(range(len(weeks)), min(2, len(weeks)))
        weeks.insert(places[0], weeks.pop(places[-1]))
        return Order(weeks, probe=False)


def _standard_orders(arrays: Arrays) -> list[list[int]]:
    """Weeks with few sets of stands to choose from first, and the rest forward or backward in time."""
    work = (arrays.chip_hours + arrays.stand_move_hours).sum()
    half_of_most = arrays.hours * arrays.volume.sum() / (2 * work + 1e-9)
    light = np.argsort(np.minimum(arrays.demand, half_of_most), kind="stable").tolist()
    holidays = int((arrays.hours == 0).sum())
    orders = [light]
    for first in (holidays + 2, holidays):
        orders += [light[:first] + sorted(light[first:], reverse=backward) for backward in (False, True)]
    short = np.argsort(arrays.hours - arrays.demand * work / (arrays.volume.sum() + 1e-9), kind="stable").tolist()
    return [*orders, short, short[:2] + [week for week in light if week not in short[:2]]]


def _dearest_plan(arrays: Arrays) -> float:
    """Roughly the most that a plan can cost. Past it, what is left to prove is that there is none."""
    needed = arrays.demand.sum() + arrays.safety_stock.max()
    stock = arrays.initial_inventory + arrays.volume.sum() + needed
    weekly = arrays.holding_cost * stock + len(arrays.move_cost) * arrays.move_cost.max()
    return float(len(arrays.demand) * weekly + np.nan_to_num(arrays.purchase_price, posinf=0) * needed)
