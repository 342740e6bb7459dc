"""What can be varied in a network, and how."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from chipbench import InputError
from chipbench.problems._forest.what_if.settings import Setting, Variable, title
from chipbench.problems.network.arrays import Flags, Floats, by_week
from chipbench.problems.network.schema import MAX_CHIPPERS, Instance
from chipbench.toolkit.documents import did_you_mean, validate

Row = dict[str, Any]
_PLACES = ("districts", "terminals", "plants")
_FIGURES = {  # the key that each name changes, and where
    "hours": ("hours", ("chippers",)),
    "fixed_cost": ("fixed_cost", ("chippers", "terminals")),
    "storage": ("capacity", ("terminals", "plants")),
    "safety_stock": ("safety_stock", ("plants", "terminals")),
    "holding_cost": ("holding_cost", ("terminals", "plants")),
    "demand": ("demand", ("plants",)),
    "purchase_price": ("purchase_price", ("plants",)),
}
_FACTOR = "a factor such as 1.2, or a percentage such as 120% or +20%"
_WETTEST = 80.0
_SEASONS_IN_A_YEAR = 3


def variables(instance: Instance) -> dict[str, Variable]:
    """In the order in which they are applied."""

    def figure(example: str, removable: bool = False) -> Variable:
        values = f"{example}, a change such as +5, or a percentage such as 150%" + ", or none" * removable
        return Variable(values, signed=True, removable=removable, targeted=True)

    chippers, terminals = [each.id for each in instance.chippers], [each.id for each in instance.terminals]
    several = "ids joined by +, each, or none"
    return {
        "chippers": Variable("their number such as 3, or a change such as +1 or -1", "count", signed=True),
        "new_terminal": Variable("the id of the district or plant where it would lie, or none", "id", removable=True),
        "hours": figure("the hours of a working week such as 45"),
        "fixed_cost": figure("a cost such as 50000"),
        "storage": figure("MWh such as 500", removable=True),
        "safety_stock": figure("MWh such as 30"),
        "holding_cost": figure("a cost per MWh and week such as 0.5"),
        "purchase_price": figure("a price per MWh such as 200", removable=True),
        "demand": Variable(_FACTOR, "factor", targeted=True),
        "haulage": Variable(_FACTOR, "factor"),
        "cold_winter": Variable(f"for the winter's demand {_FACTOR}", "factor"),
        "wet_summer": Variable("the points of moisture that the summer adds, such as +5", "points", signed=True),
        "open": Variable(f"a terminal's or chipper's id, {several}", "id", removable=True, each=terminals),
        "without": Variable(
            f"a chipper's or terminal's id, {several}", "id", removable=True, each=chippers + terminals
        ),
    }


def varied(instance: Instance, settings: Sequence[Setting]) -> Instance:
    """It keeps the instance's name."""
    return validate(Instance, _applied(instance, settings)[0], f"--vary {title(settings)}") if settings else instance


def committed(instance: Instance, settings: Sequence[Setting]) -> dict[str, float]:
    """The fixed costs of what ``open`` names. They are paid whether it is used or not."""
    return _applied(instance, settings)[1]


def _applied(instance: Instance, settings: Sequence[Setting]) -> tuple[Row, dict[str, float]]:
    kept = {"stands": instance.stands, "calendar": instance.calendar}
    data, paid = instance.model_dump(exclude=set(kept)) | kept, dict[str, float]()
    order = list(variables(instance))
    for setting in sorted(settings, key=lambda setting: (order.index(setting.name), bool(setting.target))):
        if setting.name in _FIGURES:
            _change_figure(setting, data)
        elif setting.name == "open" and setting.how != "remove":
            for group, part in _named(setting, data):
                paid[group], part["fixed_cost"] = paid.get(group, 0.0) + part["fixed_cost"], 0.0
        elif setting.how != "remove":
            _CHANGES[setting.name](setting, data)
    return data, paid


def _find(setting: Setting, id_: str, data: Row, groups: Collection[str]) -> list[tuple[str, Row]]:
    parts = [(group, part) for group in groups for part in data[group]]
    if not (found := [(group, part) for group, part in parts if part["id"] == id_]):
        advice = did_you_mean(id_, [part["id"] for _, part in parts]) if parts else "The instance has none."
        raise InputError(f"--vary {setting}: {id_!r} is none of the {' or '.join(groups)}. {advice}")
    return found


def _named(setting: Setting, data: Row) -> list[tuple[str, Row]]:
    groups = ("chippers", "terminals")
    whole = any(part["id"] == setting.text for group in groups for part in data[group])
    ids = [setting.text] if whole else dict.fromkeys(id_.strip() for id_ in setting.text.split("+"))
    return [found for id_ in ids for found in _find(setting, id_, data, groups)]


def _change_figure(setting: Setting, data: Row) -> None:
    key, groups = _FIGURES[setting.name]
    if setting.target:
        parts = [part for _, part in _find(setting, setting.target, data, groups)]
    else:
        parts = [part for group in groups[: 1 if key == "safety_stock" else None] for part in data[group]]
        parts = [part for part in parts if part[key] is not None or setting.how == "set"] or parts

    for part in parts:
        if not isinstance(old := part[key], list) or setting.how == "remove":
            old = None if setting.how == "remove" else old
            part[key] = setting.hours_of(1, old or 0.0, None) if key == "hours" else setting.applied_to(old)
        elif key == "hours":
            part[key] = [setting.hours_of(week, hours, data["calendar"]) for week, hours in enumerate(old, start=1)]
        else:
            part[key] = [setting.applied_to(each) for each in old]


def _chippers(setting: Setting, data: Row) -> None:
    """More are copies of those that it has, in turn; for fewer, the last ones go."""
    fleet = data["chippers"]
    count = int(setting.number + len(fleet) * (setting.how == "add"))
    if count > 0 and not fleet:
        raise InputError(f"--vary {setting}: the instance has no chipper to copy. Add one to its file.")
    if not 0 <= count <= MAX_CHIPPERS:
        raise InputError(f"--vary {setting}: makes {count:,.6g} chippers. Give 0 to {MAX_CHIPPERS}.")
    for index in range(count - len(fleet)):
        fleet.append(fleet[index] | {"id": _unused(f"C{len(fleet) + 1}", data, ["chippers", "terminals"])})
    del fleet[count:]


def _new_terminal(setting: Setting, data: Row) -> None:
    """An empty copy of the first terminal."""
    place, terminals = _find(setting, setting.text, data, ("districts", "plants"))[0][1], data["terminals"]
    if not terminals:
        raise InputError(f"--vary {setting}: the instance has no terminal to copy. Add one to its file.")
    id_ = _unused(f"T{len(terminals) + 1}", data, ["chippers", *_PLACES])
    ids = _place_ids(data)
    terminals.append(
        terminals[0] | {"id": id_, "x": place["x"], "y": place["y"], "initial_stock": 0, "safety_stock": 0}
    )
    _keep_roads(data, [ids.index(place["id"] if each == id_ else each) for each in _place_ids(data)])


def _without(setting: Setting, data: Row) -> None:
    ids = _place_ids(data)
    for group, part in _named(setting, data):
        data[group].remove(part)
    _keep_roads(data, [ids.index(each) for each in _place_ids(data)])


def _haulage(setting: Setting, data: Row) -> None:
    data["haulage"] = {key: cost * setting.number for key, cost in data["haulage"].items()}


def _cold_winter(setting: Setting, data: Row) -> None:
    demand = _demand(data)
    demand[:, _season(demand.sum(axis=0))] *= setting.number
    for plant, row in zip(data["plants"], demand.tolist(), strict=True):
        plant["demand"] = row


def _wet_summer(setting: Setting, data: Row) -> None:
    """Every stand gains the points evenly through the summer, and keeps them."""
    summer = _season(-_demand(data).sum(axis=0))
    gained = setting.number * summer.cumsum() / summer.sum()
    names = {stated: str(index) for index, stated in enumerate(dict.fromkeys(each.moisture for each in data["stands"]))}
    curves = by_week([data["drying"].get(stated, stated) for stated in names], data["weeks"])
    data["drying"] = dict(zip(names.values(), (curves + gained).clip(0, _WETTEST).round(6).tolist(), strict=True))
    data["stands"] = [stand.model_copy(update={"moisture": names[stand.moisture]}) for stand in data["stands"]]


def _demand(data: Row) -> Floats:
    return by_week([plant["demand"] for plant in data["plants"]], data["weeks"])


def _season(figure: Floats) -> Flags:
    """The third of the year, in one piece that may wrap around its end, in which the figure is highest."""
    weeks, length = np.arange(len(figure)), max(round(len(figure) / _SEASONS_IN_A_YEAR), 1)
    windows: Flags = (weeks - weeks[:, None]) % len(weeks) < length
    return np.asarray(windows[(windows @ figure).argmax()])


def _place_ids(data: Row) -> list[str]:
    return [place["id"] for group in _PLACES for place in data[group]]


def _keep_roads(data: Row, rows: list[int]) -> None:
    data["km"] = data["km"] and [[data["km"][row][column] for column in rows] for row in rows]


def _unused(id_: str, data: Row, groups: Collection[str]) -> str:
    taken = {part["id"] for group in groups for part in data[group]}
    return next(each for number in range(len(taken) + 1) if (each := id_ + f"-{number}" * bool(number)) not in taken)


_CHANGES = {
    "chippers": _chippers,
    "new_terminal": _new_terminal,
    "without": _without,
    "haulage": _haulage,
    "cold_winter": _cold_winter,
    "wet_summer": _wet_summer,
}
