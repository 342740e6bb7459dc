"""Simulated annealing over the order of visits in a year with due stands, dated by one pass forward in time.

Each visit lasts as long as its open wood and the deadlines of the later visits allow, which leaves the most wood within
reach. So no quotas need searching, and a step is many times faster than one of the search for walks, which this gives
its start. Hours are ignored, and time is measured as the requirement met so far.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Floats, Random, inlined, kernel, table, tolerance
from chipbench_plugins.decomp.heuristic.evaluation import ScheduleEvaluator, Walk
from chipbench_plugins.decomp.heuristic.lots import Lots, Year
from chipbench_plugins.decomp.heuristic.walks import WalkSearch, copy_walk, random_neighbour


class Deadlines(NamedTuple):
    met: Floats
    """By week: the time at its end."""
    open_volume: Floats
    """By district and week."""
    windows: Any
    """By due lot: its district, and the times between which it must be chipped."""
    districts: Any
    """What its due lots ask of its first two visits, its largest due stand, and working memory."""


def new_deadlines(lots: Lots, year: Year, early: float) -> Deadlines:
    """A lot that opens after the share ``early`` of the time to its district's first deadline gets a second visit."""
    count, met = len(lots.first_due), np.cumsum(year.requirement)
    district = np.repeat(np.arange(count), np.diff(lots.first))
    due = np.flatnonzero(np.arange(len(district)) >= lots.first_due[district])
    opened = np.zeros((count, len(met)))
    np.add.at(opened, (district, lots.earliest), lots.volume * (lots.min_requirement <= year.requirement.mean()))
    asked = dict.fromkeys(
        ("arrive_by", "return_by", "least_stay", "size", "taken", "room", "came", "left", "back", "gone"), float
    )
    districts = table(count, first_visit=int, second_visit=int, earliest=int, latest=int, **asked)
    windows = table(len(due), district=int, opens=float, closes=float)
    windows["district"], windows["opens"] = district[due], year.earlier_requirement[lots.earliest[due]]
    windows["closes"] = met[lots.latest[due]] - lots.volume[due]
    districts["arrive_by"] = districts["return_by"] = np.inf
    np.minimum.at(districts["arrive_by"], district[due], windows["closes"])
    late = windows[windows["opens"] > np.minimum(districts["arrive_by"][district[due]], met[-1]) * early]
    np.minimum.at(districts["return_by"], late["district"], late["closes"])
    np.add.at(districts["least_stay"], district[due], lots.volume[due] * (lots.earliest[due] == 0))
    by_size = due[np.argsort(lots.due_size[due])]
    for name, values in (("size", lots.due_size), ("earliest", lots.earliest), ("latest", lots.latest)):
        districts[name][district[by_size]] = values[by_size]
    return Deadlines(met, np.cumsum(opened, axis=1), windows, districts)


@kernel
def anneal_order(
    evaluator: ScheduleEvaluator,
    search: WalkSearch,
    deadlines: Deadlines,
    random: Random,
    steps: int,
    temperature: float,
    penalty: float,
) -> float:
    """``penalty`` is per m³ of lateness or of wood that is lacking. Returns how much of that the current walk has."""
    current, trial, year, best = search.current, search.trial, evaluator.year, search.best.summary[0]
    cost, fault = np.inf, 0.0
    for step in range(steps):
        if step == 0:
            copy_walk(current, trial)
        elif random_neighbour(evaluator, search, random, True):
            continue
        size, cutoff = trial.summary[0].size, cost + tolerance(random, temperature)
        new = year.move_cost[year.start, trial.visits[size - 1].district] if year.start >= 0 else 0.0
        for index in range(size - 1):
            new += year.move_cost[trial.visits[index + 1].district, trial.visits[index].district]
        if new <= cutoff:
            new_fault, stock = _set_quotas(deadlines, year, trial)
            new += year.holding_cost * stock
            if new_fault <= 1e-6 and new < best.cost:
                copy_walk(trial, search.best)
                best.cost = new
            if new + penalty * new_fault <= cutoff:
                copy_walk(trial, current)
                cost, fault = new + penalty * new_fault, new_fault
    return fault


@inlined
def _set_quotas(deadlines: Deadlines, year: Year, walk: Walk) -> tuple[float, float]:
    """Returns the m³ of lateness and lack, and about the stock that each district's largest due stand forces."""
    size, met, visits = walk.summary[0].size, deadlines.met, walk.visits
    for district in deadlines.districts:
        district.taken, district.room, district.first_visit = 0.0, 0.0, -1
        district.came, district.left, district.back, district.gone = np.inf, -np.inf, np.inf, -np.inf
    for index in range(size):
        district = deadlines.districts[visits[index].district]
        district.second_visit, district.first_visit = district.first_visit, index
    leave_by = met[-1]
    for index in range(size):
        district, visits[index].quota = deadlines.districts[visits[index].district], leave_by
        if district.first_visit == index:
            leave_by = min(leave_by - district.least_stay, district.arrive_by)
        elif district.second_visit == index:
            leave_by = min(leave_by, district.return_by)
    time, week = 0.0, 0
    for index in range(size - 1, -1, -1):
        visit = visits[index]
        district = deadlines.districts[visit.district]
        while True:
            if district.earliest <= week <= district.latest:
                district.room = max(district.room, year.requirement[week])
            end = min(time + deadlines.open_volume[visit.district, week] - district.taken, visit.quota)
            if end <= met[week] or week + 1 == len(met):
                break
            week += 1
        visit.quota = max(end - time, 0.0)
        if district.first_visit == index:
            district.came, district.left = time, time + visit.quota
        else:
            district.back, district.gone = min(district.back, time), time + visit.quota
        time += visit.quota
        district.taken += visit.quota
    visits[size - 1].quota = np.inf
    fault, stock = met[-1] - time + max(-leave_by, 0.0), 0.0
    for window in deadlines.windows:
        district = deadlines.districts[window.district]
        first = max(window.opens - district.left, district.came - window.closes)
        later = max(window.opens - district.gone, district.back - window.closes)
        fault += min(max(min(first, later), 0.0), met[-1] / len(met))
    for district in deadlines.districts:
        surplus = max(district.size - district.room, 0.0)
        stock += surplus * max(district.size / (2 * district.room), 1.0) if district.room > 0 else surplus
    return fault, stock
