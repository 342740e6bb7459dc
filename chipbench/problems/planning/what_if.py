"""What `chipbench whatif` can vary in a yearly plan."""

from collections.abc import Sequence
from typing import Any

from chipbench.problems._forest.what_if.settings import Setting, Variable, title
from chipbench.problems._forest.what_if.subject import Subject
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.schema import Instance
from chipbench.problems.planning.stock import closing_stocks
from chipbench.problems.planning.units import cost_unit
from chipbench.toolkit.documents import validate

VARIABLES = {
    "holding_cost": Variable("a cost per m³ and week such as 10, or a percentage such as 150%"),
    "demand": Variable("a factor such as 1.1, or a percentage such as 110% or +10%", "factor"),
    "hours": Variable(
        "the hours of a working week such as 45, a change such as +5, or a percentage such as 110%", signed=True
    ),
    "storage": Variable("m³ such as 500, a percentage such as 50%, or none", removable=True),
    "safety_stock": Variable("m³ such as 30, or a percentage such as 50%"),
    "purchase_price": Variable("a price per m³ such as 200, a percentage such as 150%, or none", removable=True),
}


def varied(instance: Instance, settings: Sequence[Setting]) -> Instance:
    """It keeps the instance's name."""
    data: dict[str, Any] = dict(instance) | {"weeks": [week.model_dump() for week in instance.weeks]}
    for setting in settings:
        _apply(setting, data)
    return validate(Instance, data, f"--vary {title(settings)}")


def _apply(setting: Setting, data: dict[str, Any]) -> None:
    name = setting.name
    if name == "demand":
        for week in data["weeks"]:
            week[name] = setting.applied_to(week[name])
    elif name == "hours":
        for number, week in enumerate(data["weeks"], start=1):
            week[name] = setting.hours_of(number, week[name], data["calendar"])
    elif name == "safety_stock":
        for week in data["weeks"]:
            week[name] = None if week[name] is None else setting.applied_to(week[name])
        if any(week[name] is None for week in data["weeks"]):
            data[name] = setting.applied_to(data[name] or 0.0)
    else:
        key = "storage_capacity" if name == "storage" else name
        data[key] = setting.applied_to(data[key])


SUBJECT = Subject(
    variables=lambda _: VARIABLES,
    varied=varied,
    check=check,
    cost_unit=cost_unit,
    parts=("holding", "moves", "purchases"),
    stocks=lambda instance, plan: closing_stocks(instance, plan.weeks),
    stock_unit="m³",
)
