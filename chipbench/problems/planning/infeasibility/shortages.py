"""Arguments that the stock must fall below its floor, when nothing can be bought."""

from collections.abc import Iterator

import numpy as np

from chipbench.problems.planning.arrays import Floats, Ints
from chipbench.problems.planning.infeasibility.reason import Reason, Remedy, hours, m3
from chipbench.problems.planning.infeasibility.year import Year, running_total


def shortages(year: Year) -> Iterator[Reason]:
    """For each week, the simplest argument that shows it to end short."""
    supply = _Supply(year)
    for week in range(year.length):
        if reason := supply.lack_of_wood(week) or supply.lack_of_hours(week) or supply.lack_of_storage(week):
            yield reason


class _Supply:
    def __init__(self, year: Year) -> None:
        self.year, self.data = year, year.data
        data = year.data
        self.allowed, self.fitting, self.within_reach = map(self._wood_before, (data.earliest, year.fits, year.first))
        wooded = np.flatnonzero(data.volume > 0)
        self.fastest_first = wooded[np.argsort(year.work[wooded] / data.volume[wooded])]
        self.work_before = year.work_before(data.chip_hours[wooded])
        self._curves: dict[float, tuple[Floats, Floats]] = {}

    def lack_of_wood(self, week: int) -> Reason | None:
        year, data = self.year, self.data
        needed, weeks = float(self._needed(week)[0]), year.weeks(0, week)
        tiers = {"wood": self.allowed, "long_stands": self.fitting, "start_district": self.within_reach}
        rule = next((rule for rule, wood in tiers.items() if needed - wood[week + 1] > year.slack), None)
        if rule is None:
            return None
        there = float(tiers[rule][week + 1])
        fact = f"{self._demand(0, week)}, but the opening stock and the stands that "
        remedies = [Remedy("purchase", needed - there, weeks)]
        if rule == "wood":
            fact += f"may be chipped by then hold only {m3(there)}."
            late = float(data.volume[data.earliest > week].sum())
            otherwise = f"allow some of the other {m3(late)} to be chipped earlier" if late else "add stands"
            return Reason(rule, weeks, needed - there, fact, remedies, otherwise=otherwise)
        if rule == "long_stands":
            stand, length = self._last_needed(week, year.fits, data.chip_hours, needed - there)
            fact += f"fit into a week by then hold only {m3(there)}. Stand {stand!r} needs {hours(length)}."
        else:
            stand, length = self._last_needed(week, year.first, year.journey + data.chip_hours, needed - there)
            fact += f"can be reached from district {year.instance.chipper.start_district!r} by then hold only "
            fact += f"{m3(there)}. Getting to stand {stand!r} and chipping it takes {hours(length)}."
        remedies.append(Remedy("hours", length - float(data.hours[week]), year.weeks(week, week)))
        return Reason(rule, weeks, needed - there, fact, remedies)

    def lack_of_hours(self, week: int) -> Reason | None:
        """Even if all wood within reach were in stock when a stretch of weeks begins."""
        return self._too_slow("hours", week, (self.within_reach - self.year.demand_before)[: week + 1])

    def lack_of_storage(self, week: int) -> Reason | None:
        """Even if the store were full when a stretch of weeks begins."""
        opening = np.full(week + 1, self.data.storage_capacity)
        opening[0] = np.inf  # the opening stock is not held to the capacity
        return self._too_slow("small_store", week, opening)

    def _too_slow(self, rule: str, week: int, opening: Floats) -> Reason | None:
        """The worst stretch that ends with this week. ``opening`` is the most stock before each possible start."""
        work, wood = self._fastest_chipping(week)
        available = self.work_before[week + 1] - self.work_before[: week + 1]
        needed, most = self._needed(week) - opening, np.interp(available, work, wood)
        start = int(np.argmax(needed - most))
        if (short := float(needed[start] - most[start])) <= self.year.slack:
            return None
        weeks, stock = self.year.weeks(start, week), m3(opening[start])
        worked = hours(self.data.hours[start : week + 1].sum())
        fact = f"{self._demand(start, week)}, but at most {m3(most[start])} can be chipped in {worked}"
        remedies = [Remedy("purchase", short, weeks)]
        if needed[start] <= wood[-1]:
            remedies.append(Remedy("hours", float(np.interp(needed[start], wood, work) - available[start]), weeks))
        if rule == "small_store":
            fact += f", and the store holds only {stock}"
            remedies.append(Remedy("storage", short, weeks))
        elif start:
            fact += f", and at most {stock} can be in stock before"
        elif opening[0]:
            fact += f", and the opening stock is {stock}"
        return Reason(rule, weeks, short, fact + ".", remedies)

    def _fastest_chipping(self, week: int) -> tuple[Floats, Floats]:
        """Running totals of work and wood over the stands within reach. With stands split, no order yields more."""
        if (key := float(self.within_reach[week + 1])) not in self._curves:
            stands = self.fastest_first[self.year.first[self.fastest_first] <= week]
            self._curves = {key: (running_total(self.year.work[stands]), running_total(self.data.volume[stands]))}
        return self._curves[key]

    def _last_needed(self, week: int, first: Ints, length: Floats, short: float) -> tuple[str, float]:
        """Take the stands that ``first`` rules out, shortest first: the one that makes up the shortfall."""
        stands = np.flatnonzero((self.data.earliest <= week) & (first > week))
        stands = stands[np.argsort(length[stands])]
        stand = stands[np.searchsorted(np.cumsum(self.data.volume[stands])[:-1], short)]
        return self.year.instance.stands[stand].id, float(length[stand])

    def _wood_before(self, first: Ints) -> Floats:
        """By week: the opening stock, and the stands whose first week lies before it."""
        weekly = np.bincount(np.minimum(first, self.year.length), self.data.volume, self.year.length + 1)
        return self.data.initial_inventory + running_total(weekly[:-1].astype(np.float64))

    def _needed(self, week: int) -> Floats:
        """By the start of a stretch that ends with this week: its demand, and the floor at its end."""
        before = self.year.demand_before
        return np.asarray(before[week + 1] - before[: week + 1] + self.data.safety_stock[week])

    def _demand(self, start: int, week: int) -> str:
        weeks, floor = self.year.weeks(start, week), self.data.safety_stock[week]
        when = f"By week {weeks.last}" if start == 0 < week else f"In {weeks}"
        reserve = f" plus a safety stock of {m3(floor)}" if floor else ""
        return f"{when} demand is {m3(self.data.demand[start : week + 1].sum())}{reserve}"
