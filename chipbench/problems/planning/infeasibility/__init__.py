"""Why an instance has no plan, where a simple argument shows it.

Every argument is sound: it relaxes the rules and grants the checker's tolerances, so it never holds for an instance
that has a plan. ``shortages`` shows that the stock must fall too low, and ``surpluses`` that something cannot fit.
"""

from collections.abc import Iterator

from chipbench import Violation
from chipbench.problems.planning.infeasibility.reason import Reason
from chipbench.problems.planning.infeasibility.shortages import shortages
from chipbench.problems.planning.infeasibility.surpluses import surpluses
from chipbench.problems.planning.infeasibility.year import Year
from chipbench.problems.planning.schema import Instance

_MOST_STANDS = 10


def infeasibility(instance: Instance, first_week: int = 1) -> list[Violation]:
    """Of each kind of reason the earliest and the largest, or the first stands. Weeks count from ``first_week``."""
    kinds: dict[tuple[str, bool], list[Reason]] = {}
    for reason in every_reason(instance, first_week):
        kinds.setdefault((reason.rule, reason.stand is not None), []).append(reason)
    chosen: list[Reason] = []
    for (_, about_a_stand), reasons in kinds.items():
        first, largest = reasons[0], max(reasons, key=lambda reason: round(reason.amount, 2))
        chosen += reasons[:_MOST_STANDS] if about_a_stand else [first] if largest is first else [first, largest]
    return [reason.violation() for reason in chosen]


def every_reason(instance: Instance, first_week: int = 1) -> Iterator[Reason]:
    year = Year(instance, first_week)
    yield from surpluses(year)
    if instance.purchase_price is None:
        yield from shortages(year)
