"""A plan as text: for the terminal, and as CSV."""

from chipbench.problems._forest.orders.tables import located
from chipbench.problems.planning.show import tables, wording
from chipbench.problems.planning.show.year import Year
from chipbench.toolkit.tables import one_line

_STANDS_NAMED = 8
_NOT_IN_TERMINAL = "Districts", "Policy m³", "Chipping h", "Stand moves h", "District moves h", "Stock for 5% m³"


def terminal(year: Year) -> str:
    shown = [tables.weeks(year).without(*_NOT_IN_TERMINAL), tables.visits(year, _STANDS_NAMED)]
    shown += [tables.districts(year)] if year.left_standing else []
    said = "\n".join(map(one_line, [year.orders.working_day(), *wording.findings(year)]))
    return "\n" + "\n\n".join([*(table.text(year.clock.spell) for table in shown), said])


def timetable_csv(year: Year) -> str:
    steps = tables.steps(year)
    stand = steps.place("Stand")
    return located(year.orders, steps, [row[stand] for row in steps.rows]).csv()
