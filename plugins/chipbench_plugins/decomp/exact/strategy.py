"""Which pass to run next. Nothing here affects what is proven, only how soon.

The threshold grows so that each pass takes a few times the effort of the last; a pass that takes far more is dropped
for a lower threshold. The order of the weeks can change the effort a hundredfold, so other orders race over finished
passes, and one that needs less effort takes over.
"""

import itertools
import math
import random
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.params import ExactParams


class Order(NamedTuple):
    """How a pass picks the week to decide: see ``tree``."""

    weeks: list[int]
    probe: bool


class PassSpec(NamedTuple):
    """A pass to run."""

    order: Order
    threshold: float
    effort_limit: float
    """The effort after which it is dropped."""


class PassResult(NamedTuple):
    """How it went."""

    complete: bool
    effort: int
    target: float
    """The bound that would end the search."""


def schedule(arrays: Arrays, params: ExactParams) -> Generator[PassSpec, PassResult, None]:
    """Passes without end. The effort limit grows with every pass dropped, so that one of them ends the search."""
    portfolio = _OrderPortfolio(arrays, params.light_weeks)
    ceiling = _cost_ceiling(arrays)
    bound, step, effort, effort_limit, target = 0.0, params.first_step, params.min_effort, 0.0, math.inf
    while True:
        threshold = bound + step if bound + params.last_step * step < min(target, ceiling) else target
        effort_limit = max(effort_limit, params.overrun * params.effort_growth * effort)
        complete, spent, target = yield PassSpec(portfolio.best, threshold, effort_limit)
        if complete:
            growth = max(spent, params.min_effort) / effort
            ratio = math.log(params.effort_growth) / math.log(max(growth, params.min_growth))
            step *= min(params.max_step_growth, ratio)
            bound, effort, effort_limit = threshold, max(spent, params.min_effort), 0.0
            if growth > params.race_growth:
                effort = yield from _race(portfolio, params, threshold, effort)
            continue
        step, effort_limit = step / params.step_cut, effort_limit * params.limit_growth
        for challenger in [portfolio.draw() for _ in range(params.challengers)]:
            complete, spent, target = yield PassSpec(challenger, threshold, effort_limit * params.challenger_share)
            if complete:
                portfolio.best, bound, effort = challenger, threshold, max(spent, params.min_effort)
                break


def _race(
    portfolio: "_OrderPortfolio", params: ExactParams, threshold: float, effort: int
) -> Generator[PassSpec, PassResult, int]:
    """Let other orders repeat the best one's pass. Returns the effort of the order that is best afterwards."""
    budget = min(params.race_range[1] * effort, max(params.race_range[0] * effort, params.race_effort))
    while budget > 0 and effort > params.min_effort:
        challenger = portfolio.draw()
        limit = max(effort * params.challenger_share, params.race_effort / params.race_entrants)
        complete, spent, _ = yield PassSpec(challenger, threshold, min(effort, limit))
        budget -= spent
        if complete and spent < params.switch_ratio * effort:
            portfolio.best, effort = challenger, max(spent, params.min_effort)
    return effort


class _OrderPortfolio:
    """Orders to try: the best with probing switched, standard orders, and the best with one week moved."""

    def __init__(self, arrays: Arrays, light_weeks: int) -> None:
        standard = _standard_orders(arrays, light_weeks)
        self.best = Order(standard[0], probe=False)
        self._standard = itertools.cycle(standard[1:] + standard[:1])
        self._kinds = itertools.cycle((self._switched, self._usual, self._usual, self._moved, self._usual, self._moved))
        self._rng = random.Random(0)

    def draw(self) -> Order:
        while (challenger := next(self._kinds)()) == self.best:
            pass
        return challenger

    def _switched(self) -> Order:
        return Order(self.best.weeks, not self.best.probe)

    def _usual(self) -> Order:
        return Order(next(self._standard), probe=False)

    def _moved(self) -> Order:
        weeks = list(self.best.weeks)
        places = self._rng.sample(range(len(weeks)), min(2, len(weeks)))
        weeks.insert(places[0], weeks.pop(places[-1]))
        return Order(weeks, probe=False)


def _standard_orders(arrays: Arrays, lead: int) -> list[list[int]]:
    """Weeks with few sets of stands to choose from first, and the rest forward or backward in time."""
    work = (arrays.chip_hours + arrays.stand_move_hours).sum()
    half_of_most = arrays.hours * arrays.volume.sum() / (2 * work + 1e-9)
    light = np.argsort(np.minimum(arrays.demand, half_of_most), kind="stable").tolist()
    holidays = int((arrays.hours == 0).sum())
    orders = [light]
    for first in (holidays + lead, holidays):
        orders += [light[:first] + sorted(light[first:], reverse=backward) for backward in (False, True)]
    short = np.argsort(arrays.hours - arrays.demand * work / (arrays.volume.sum() + 1e-9), kind="stable").tolist()
    return [*orders, short, short[:lead] + [week for week in light if week not in short[:lead]]]


def _cost_ceiling(arrays: Arrays) -> float:
    """Roughly the most that a plan can cost. Past it, what is left to prove is that there is none."""
    needed = arrays.demand.sum() + arrays.safety_stock.max()
    stock = arrays.initial_inventory + arrays.volume.sum() + needed
    weekly = arrays.holding_cost * stock + len(arrays.move_cost) * arrays.move_cost.max()
    return float(len(arrays.demand) * weekly + np.nan_to_num(arrays.purchase_price, posinf=0) * needed)
