"""What a plan brings into the store, and what is left there."""

from collections.abc import Sequence
from itertools import accumulate

from chipbench.problems.planning.schema import Instance, WeekPlan


def supplies(instance: Instance, plans: Sequence[WeekPlan]) -> list[float]:
    """By week: the m³ chipped and bought. A stand that the instance lacks counts for nothing."""
    volumes = {stand.id: stand.volume for stand in instance.stands}
    return [
        sum(volumes.get(id_, 0.0) for visit in plan.visits for id_ in visit.stands) + plan.purchase for plan in plans
    ]


def closing_stocks(instance: Instance, plans: Sequence[WeekPlan]) -> list[float]:
    """For as many weeks as there are plans."""
    changes = (supply - week.demand for supply, week in zip(supplies(instance, plans), instance.weeks, strict=False))
    return list(accumulate(changes, initial=instance.initial_inventory))[1:]
