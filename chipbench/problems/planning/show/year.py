"""The figures that every view of a plan shows. Costs are never worked out here: they are the verdict's."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from statistics import NormalDist, fmean
from typing import Any

from chipbench import Verdict
from chipbench.problems._forest.calendar import clock_of
from chipbench.problems.planning.checker import TOLERANCE
from chipbench.problems.planning.schema import Instance, Solution, Stand
from chipbench.problems.planning.show.orders import order_book
from chipbench.problems.planning.show.timetable import Stay, Step, fitted, timetable

ACCEPTED_RISK = 0.05


@dataclass(frozen=True)
class WeekFigures:
    number: int
    """Counted from 1."""
    monday: date | None
    stays: list[Stay]
    demand: float
    chipped: float
    bought: float
    stock: float
    """At its close."""
    available: float
    spread: float
    """The standard deviation of all demand up to its close."""

    @cached_property
    def steps(self) -> list[Step]:
        return [step for stay in self.stays for step in stay.work + stay.leaving]

    def hours(self, *activities: str) -> float:
        """Spent on these activities, or on all."""
        return math.fsum(step.task.hours for step in self.steps if not activities or step.task.activity in activities)

    @property
    def risk(self) -> float:
        """The chance that demand so far exceeds supply so far, if the plan is followed unchanged."""
        return NormalDist().cdf(-self.stock / self.spread) if self.spread else float(self.stock < -TOLERANCE)

    @property
    def safe_stock(self) -> float:
        """The closing stock at which the risk would be the accepted one."""
        return NormalDist().inv_cdf(1 - ACCEPTED_RISK) * self.spread


class Year:
    """A plan, its verdict and the flags of `chipbench show`."""

    def __init__(
        self, instance: Instance, solution: Solution, verdict: Verdict, gap: str, flags: Mapping[str, Any]
    ) -> None:
        self.instance, self.verdict, self.gap = instance, verdict, gap
        self.clock = clock_of(instance.calendar, flags)
        self.policy_share: float = flags["policy_share"]
        self.demand_noise: float = flags["demand_noise"]
        self.stands = {stand.id: stand for stand in instance.stands}
        self.weeks = list(self._weeks(fitted(instance, solution)))
        self.stays = [stay for week in self.weeks for stay in week.stays]
        self.drives = [step for week in self.weeks for step in week.steps if step.task.activity == "drive"]
        self.orders = order_book(instance, self.stays, [week.bought for week in self.weeks], self.clock, flags)

    def _weeks(self, solution: Solution) -> Iterator[WeekFigures]:
        stock, spread = self.instance.initial_inventory, 0.0
        weeks = zip(self.instance.weeks, solution.weeks, timetable(self.instance, solution, self.clock), strict=True)
        for number, (week, plan, stays) in enumerate(weeks, start=1):
            chipped = math.fsum(stay.volume for stay in stays)
            stock += chipped + plan.purchase - week.demand
            spread = math.hypot(spread, self.demand_noise * week.demand)
            monday = self.clock.calendar.monday(number)
            yield WeekFigures(number, monday, stays, week.demand, chipped, plan.purchase, stock, week.hours, spread)

    @cached_property
    def left_standing(self) -> list[Stand]:
        chipped = {id_ for stay in self.stays for id_ in stay.visit.stands}
        return [stand for stand in self.instance.stands if stand.id not in chipped]

    @property
    def buys(self) -> bool:
        return any(week.bought for week in self.weeks)

    @property
    def mean_stock(self) -> float:
        return fmean(max(week.stock, 0.0) for week in self.weeks)

    @property
    def policy_stock(self) -> float:
        """A steady stock means that mean production is mean demand, so the yardstick is the same for every plan."""
        return self.policy_share * fmean(week.demand for week in self.weeks)

    @property
    def saving(self) -> float:
        """In holding cost, against today's policy. Negative if the plan holds more."""
        return self.instance.holding_cost * self.policy_stock * len(self.weeks) - self.verdict.costs["holding"]
