"""What holds in every plan: when each stand can first be chipped, and how much work a week can take."""

import numpy as np

from chipbench.problems.planning.arrays import Arrays, Floats, Ints, to_arrays
from chipbench.problems.planning.infeasibility.reason import Weeks
from chipbench.problems.planning.schema import Instance

_TOLERANCE = 2e-6
"""Twice the checker's, which leaves room for rounding."""


class Year:
    """Weeks are indices from 0, and the number of weeks stands for never."""

    def __init__(self, instance: Instance, first_week: int) -> None:
        self.instance, self._first_week = instance, first_week
        self.data = data = to_arrays(instance)
        self.length = len(data.demand)
        self.hours = data.hours * (1 + 1e-12) + _TOLERANCE
        self.demand_before = running_total(data.demand)
        largest = data.volume.sum() + self.demand_before[-1] + data.initial_inventory + data.safety_stock.max()
        self.slack = _TOLERANCE * (self.length + 2) + 1e-10 * float(largest)
        """The m³ that prove nothing: the checker grants its tolerance to the stock and to each week's purchase."""
        elsewhere = ~np.eye(len(data.move_hours), dtype=bool)
        self.step = float(data.move_hours[elsewhere].min(initial=data.stand_move_hours))
        """The least time between two stands of a week."""
        self.work = data.chip_hours + self.step
        self.fits = _first_fit(self.hours, data.earliest, data.chip_hours)
        """By stand: the first allowed week that is long enough for it."""
        week, used = _arrivals(data, self.hours)
        week, used = week[data.district], used[data.district]
        on_arrival = used + data.chip_hours <= np.append(self.hours, 0)[week]
        self.first = _first_fit(self.hours, np.maximum(data.earliest, week + ~on_arrival), data.chip_hours)
        """By stand: the first such week in which the chipper can also be there."""
        self.journey = _arrivals(data, np.array([np.inf]))[1][data.district]
        """By stand: the hours of the quickest way there from the start district."""

    def weeks(self, first: int, last: int) -> Weeks:
        return Weeks(int(first) + self._first_week, int(last) + self._first_week)

    def work_before(self, chip_hours: Floats) -> Floats:
        """By week: the most ``work`` on such stands that fits before it. A week's first stand needs no step."""
        return running_total(self.hours + self.step * (self.hours >= chip_hours.min(initial=np.inf)))


def running_total(values: Floats) -> Floats:
    """From 0 to the whole sum."""
    return np.concatenate(([0.0], np.cumsum(values)))


def _first_fit(hours: Floats, start: Ints, needed: Floats) -> Ints:
    """For each job, the first week from its start on that has the hours needed."""
    first = np.full(len(start), len(hours), np.int64)
    for week in np.unique(start[start < len(hours)]):
        jobs = start == week
        first[jobs] = week + np.searchsorted(np.maximum.accumulate(hours[week:]), needed[jobs])
    return first


def _arrivals(data: Arrays, hours: Floats) -> tuple[Ints, Floats]:
    """By district: the first week in which the chipper can get there, and the hours of that week it has then used.

    This is Dijkstra's method on such pairs. A move cannot be split between weeks.
    """
    count = len(data.move_hours)
    week, used = np.zeros(count, np.int64), np.zeros(count)
    if data.start_district < 0:
        return week, used
    week[np.arange(count) != data.start_district] = len(hours)
    waiting = np.ones(count, bool)
    while len(reached := np.flatnonzero(waiting & (week < len(hours)))):
        here = reached[np.lexsort((used[reached], week[reached]))[0]]
        waiting[here], moves = False, data.move_hours[here]
        at_once = used[here] + moves <= hours[week[here]]
        then = np.where(at_once, week[here], _first_fit(hours, np.full(count, week[here] + 1), moves))
        spent = moves + used[here] * at_once
        sooner = (then < week) | ((then == week) & (spent < used))
        week[sooner], used[sooner] = then[sooner], spent[sooner]
    return week, used
