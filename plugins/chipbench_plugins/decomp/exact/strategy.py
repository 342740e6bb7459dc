"""Which pass to run next. Nothing here affects what is proven, only how soon.

The threshold grows so that each pass takes a few times the effort of the last; a pass that takes far more is dropped
for a lower threshold. The order of the weeks can change the effort a thousandfold, so rival orders repeat finished
passes, and one that does it with less effort takes over.
"""

import itertools
import math
import random
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays

_GROWTH = 4.0
"""The ratio of effort aimed at from one pass to the next."""
_SLIGHT = 30_000
"""An effort that is too small to learn from."""
_TRIALS = 3_000_000
"""The effort that rivals may have in any case."""


class Task(NamedTuple):
    """A pass to run."""

    order: list[int]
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
    standard = _standard_orders(arrays)
    order = list(standard[0])
    rivals = _rivals(standard, order)
    ceiling = _dearest_plan(arrays)
    bound, step, effort, allowance, target = 0.0, 1.0, _SLIGHT, 0.0, math.inf
    while True:
        threshold = bound + step if bound + 1.5 * step < min(target, ceiling) else target
        allowance = max(allowance, 4 * _GROWTH * effort)
        over, spent, target = yield Task(order, threshold, allowance)
        if not over:
            step, allowance = step / 3, allowance * 1.5
            for rival in itertools.islice(rivals, 3):
                over, spent, target = yield Task(rival, threshold, allowance / 3)
                if over:
                    order[:], bound, effort = rival, threshold, max(spent, _SLIGHT)
                    break
            continue
        growth = max(spent, _SLIGHT) / effort
        step *= min(2.0, math.log(_GROWTH) / math.log(max(growth, 1.01)))
        bound, effort = threshold, max(spent, _SLIGHT)
        budget = min(20 * effort, max(effort, _TRIALS)) if growth > 1.5 else 0
        while budget > 0 and effort > _SLIGHT:
            rival = next(rivals)
            over, spent, target = yield Task(rival, threshold, min(effort, max(effort / 3, _TRIALS / 6)))
            budget -= spent
            if over and spent < 0.9 * effort:
                order[:], effort = rival, max(spent, _SLIGHT)
        allowance = 0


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


def _rivals(standard: list[list[int]], leader: list[int]) -> Iterator[list[int]]:
    """By turns a standard order, and the order that leads at the time with one week moved."""
    rng = random.Random(0)
    for turn, order in enumerate(itertools.cycle(standard)):
        if order != leader:
            yield order
        if turn >= len(standard) - 1 or len(leader) == 1:
            for _ in range(2):
                moved = list(leader)
                places = rng.sample(range(len(moved)), min(2, len(moved)))
                moved.insert(places[0], moved.pop(places[-1]))
                yield moved


def _dearest_plan(arrays: Arrays) -> float:
    """Roughly the most that a plan can cost. Past it, what is left to prove is that there is none."""
    needed = arrays.demand.sum() + arrays.safety_stock.max()
    stock = arrays.initial_inventory + arrays.volume.sum() + needed
    weekly = arrays.holding_cost * stock + len(arrays.move_cost) * arrays.move_cost.max()
    return float(len(arrays.demand) * weekly + np.nan_to_num(arrays.purchase_price, posinf=0) * needed)
