"""What makes an instance inconsistent although each of its parts is valid."""

from collections.abc import Collection, Iterator, Sequence, Sized
from itertools import chain, islice

from chipbench.problems._forest.real_world import Calendar
from chipbench.problems.network.schema import District, Instance, Site, Stand
from chipbench.toolkit.documents import did_you_mean, ragged_rows, repeated_ids

MAX_TABLE = 20_000_000
"""The most entries in one of the tables that a solver gets."""
_MAX_COMPLAINTS = 50


def faults(instance: Instance) -> list[str]:
    """Complaints, each starting with its place."""
    kinds = [kind(instance) for kind in (_places, _weekly_lists, _chippers, _stands, _baseline)]
    kinds.append((instance.calendar or Calendar()).faults(instance.weeks))
    return list(_sizes(instance)) or list(chain.from_iterable(islice(kind, _MAX_COMPLAINTS) for kind in kinds))


def too_large(
    weeks: int, districts: int, stands: int, chippers: int, terminals: int, plants: int
) -> Iterator[tuple[str, str]]:
    """For each table that these numbers make too large: a key to blame, and what is wrong."""
    tables = (
        ("stands", "stands × weeks", stands * weeks),
        ("stands", "stands × (terminals + plants)", stands * (terminals + plants)),
        ("chippers", "chippers × districts²", chippers * districts**2),
        ("plants", "weeks × terminals × plants", weeks * terminals * plants),
        ("plants", "weeks × chippers × (terminals + plants)", weeks * chippers * (terminals + plants)),
    )
    for key, product, size in tables:
        if size > MAX_TABLE:
            yield key, f"{product} is {size:,}, above the limit of {MAX_TABLE:,}"


def _sizes(instance: Instance) -> Iterator[str]:
    lists: tuple[Sized, ...] = (
        instance.districts,
        instance.stands,
        instance.chippers,
        instance.terminals,
        instance.plants,
    )
    for key, excess in too_large(instance.weeks, *map(len, lists)):
        yield f"{key}: {excess}. Merge some, or plan a part of the network."


def _places(instance: Instance) -> Iterator[str]:
    groups: dict[str, Sequence[District | Site]] = {
        "districts": instance.districts,
        "terminals": instance.terminals,
        "plants": instance.plants,
    }
    first: dict[str, str] = {}
    for group, places in groups.items():
        for index, place in enumerate(places):
            here = f"{group}[{index}]"
            if first.setdefault(place.id, here) != here:
                advice = "Give each district, terminal and plant its own id."
                yield f"{here}.id: {place.id!r} is also the id of {first[place.id]}. {advice}"
            if (place.x is None) != (place.y is None):
                yield f"{here}: has half a position. Give both x and y."
            elif place.x is None and instance.km is None:
                yield f"{here}: has no position. Give x and y for every district, terminal and plant, or give km."
    if instance.km is not None:
        yield from ragged_rows("km", instance.km, sum(map(len, groups.values())), "district, terminal and plant")
    for index, district in enumerate(instance.districts):
        yield from _closed_weeks(f"districts[{index}]", district, instance.weeks)


def _weekly_lists(instance: Instance) -> Iterator[str]:
    weeks = instance.weeks
    for name, curve in instance.drying.items():
        if len(curve) != weeks:
            yield f"drying: the curve {name!r} has {len(curve)} numbers. Give {weeks}, one for each week."
    weekly = {
        "chippers": ("hours", "overtime_hours"),
        "terminals": ("safety_stock",),
        "plants": ("demand", "purchase_price", "safety_stock"),
    }
    for group, keys in weekly.items():
        for index, part in enumerate(getattr(instance, group)):
            for key in keys:
                if isinstance(figure := getattr(part, key), list) and len(figure) != weeks:
                    advice = f"Give {weeks}, one for each week, or a single number for all."
                    yield f"{group}[{index}].{key}: has {len(figure)} numbers. {advice}"


def _chippers(instance: Instance) -> Iterator[str]:
    districts = dict.fromkeys(district.id for district in instance.districts)
    yield from repeated_ids("chippers", (chipper.id for chipper in instance.chippers))
    for index, chipper in enumerate(instance.chippers):
        if chipper.start_district not in districts:
            yield _unknown(f"chippers[{index}].start_district", chipper.start_district, "districts", districts)
    yield from _begun_stands(instance)


def _begun_stands(instance: Instance) -> Iterator[str]:
    stands, first = {stand.id: stand for stand in instance.stands}, dict[str, str]()
    for index, chipper in enumerate(instance.chippers):
        here = f"chippers[{index}].begun"
        if chipper.begun is None:
            continue
        if (stand := stands.get(chipper.begun)) is None:
            yield _unknown(here, chipper.begun, "stands", stands)
        elif stand.district != chipper.start_district:
            yield f"{here}: stand {stand.id!r} lies in district {stand.district!r}. Make that the start_district."
        elif first.setdefault(stand.id, here) != here:
            yield f"{here}: stand {stand.id!r} is also {first[stand.id]}. Give it to one chipper."
        elif stand.chippers is not None and chipper.id not in stand.chippers:
            yield f"{here}: stand {stand.id!r} is not for this chipper. Add {chipper.id!r} to the stand's chippers."


def _baseline(instance: Instance) -> Iterator[str]:
    if (baseline := instance.baseline) is None:
        return
    groups = "chippers", "stands", "districts", "terminals", "plants"
    known = {group: dict.fromkeys(part.id for part in getattr(instance, group)) for group in groups}
    known["terminals or plants"] = known["terminals"] | known["plants"]
    for key in "stand_cost", "load_cost":
        if isinstance(cost := getattr(baseline, key), list) and len(cost) != instance.weeks:
            yield f"baseline.{key}: has {len(cost)} numbers. Give {instance.weeks}, or a single number for all weeks."
    named = [("baseline.chippers", 1, {"chippers": list(baseline.chippers)})]
    for chipper, steps in baseline.chippers.items():
        for index, step in enumerate(steps):
            ids = {"stands": [step.stand]} if step.stand else {"districts": [step.move or ""]}
            ids["terminals or plants"] = list(step.to or ())
            named.append((f"baseline.chippers[{chipper!r}][{index}]", step.week, ids))
    for index, each in enumerate(baseline.transfers):
        named.append(
            (f"baseline.transfers[{index}]", each.week, {"terminals": [each.terminal], "plants": [each.plant]})
        )
    for here, week, ids in named:
        if week > instance.weeks:
            yield f"{here}.week: is {week}, but the plan has {instance.weeks} weeks. Leave it out."
        for group, names in ids.items():
            yield from (_unknown(here, name, group, known[group]) for name in names if name not in known[group])


def _stands(instance: Instance) -> Iterator[str]:
    districts = dict.fromkeys(district.id for district in instance.districts)
    chippers = dict.fromkeys(chipper.id for chipper in instance.chippers)
    yield from repeated_ids("stands", (stand.id for stand in instance.stands))
    for index, stand in enumerate(instance.stands):
        here = f"stands[{index}]"
        if stand.district not in districts:
            yield _unknown(f"{here}.district", stand.district, "districts", districts)
        if isinstance(stand.moisture, str) and stand.moisture not in instance.drying:
            yield _unknown(f"{here}.moisture", stand.moisture, "drying", instance.drying)
        if (stand.x is None) != (stand.y is None):
            yield f"{here}: stand {stand.id!r} has half a position. Give both x and y, or neither."
        for chipper in stand.chippers or ():
            if chipper not in chippers:
                yield _unknown(f"{here}.chippers", chipper, "chippers", chippers)
        yield from _closed_weeks(here, stand, instance.weeks)
        if stand.due_week is None:
            continue
        due = f"{here}.due_week: stand {stand.id!r} is due in week {stand.due_week}"
        if stand.due_week > instance.weeks:
            yield f"{due}, but the plan has {instance.weeks} weeks. Remove due_week if it may stay standing."
        elif stand.due_week < (stand.earliest_week or 1):
            yield f"{due}, before its earliest_week, {stand.earliest_week}. Change one of the two."


def _closed_weeks(place: str, part: District | Stand, weeks: int) -> Iterator[str]:
    if part.closed_weeks and (last := max(part.closed_weeks)) > weeks:
        yield f"{place}.closed_weeks: has week {last}, but the plan has {weeks} weeks. Count from its first week."


def _unknown(place: str, name: str, group: str, known: Collection[str]) -> str:
    advice = did_you_mean(name, known) if known else "Add it there" + ", or give a number" * (group == "drying") + "."
    return f"{place}: {name!r} is not in {group}. {advice}"
