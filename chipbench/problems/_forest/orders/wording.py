"""Shifts and deliveries in words, for the page and the calendar."""

import math
import re
from collections.abc import Iterable, Sequence

from chipbench.problems._forest.orders.book import Party
from chipbench.problems._forest.orders.timetable import Delivery, Shift, grouped
from chipbench.toolkit.tables import count

_PHONE_HEADING = re.compile(r"phone|tel\b|telef|tlf|mobil|cell|puh|handy|[ck]onta[ck]t", re.IGNORECASE)
_PHONE = re.compile(r"\+?[0-9(][0-9 ()./-]{4,22}[0-9]")


def job(shift: Shift) -> str:
    """As in "Chip S4" and "Move to D2"."""
    task, activity = shift.task, shift.activity.capitalize()
    if task.stand is not None:
        return f"{activity} {'at ' * (shift.activity != task.activity)}{task.stand}"
    return f"{activity} {'to' if task.activity in ('move', 'drive') else 'in'} {task.district}"


def cubic_metres(volume: float) -> str:
    return f"{volume:,.{0 if volume >= 10 else 1 if volume >= 0.1 else 2}f} m³"


def total(entries: Iterable[Shift | Delivery]) -> str:
    """As in "310 m³ in 4 loads"."""
    hauled = [(entry.haul.volume, entry.loads or 0) for entry in entries if entry.haul]
    volume, loads = math.fsum(volume for volume, _ in hauled), sum(loads for _, loads in hauled)
    return f"{cubic_metres(volume)} in {count(loads, 'load')}" if loads else "no chips"


def origin(delivery: Delivery) -> str:
    return "bought" if delivery.origin is None else f"{delivery.source} {delivery.origin}"


def ways(party: Party, deliveries: Sequence[Delivery]) -> list[tuple[str, list[Delivery]]]:
    """A site's deliveries of one day, by where they come from or go to and who brings them."""

    def way(each: Delivery) -> str:
        said = f"{'from ' * bool(each.origin)}{origin(each)}" if arrives(party, each) else f"out to {each.haul.site}"
        return said + f", by {each.haul.haulier}" * bool(each.haul.haulier)

    return list(grouped(deliveries, way).items())


def arrives(party: Party, delivery: Delivery) -> bool:
    return party.kind != "terminal" or delivery.haul.site == party.id


def phone_link(heading: str, text: str) -> str | None:
    if _PHONE_HEADING.search(heading) and _PHONE.fullmatch(text):
        return "tel:" + re.sub(r"\(0\)|[^+0-9]", "", text)
    return None


def received(party: Party, entries: Sequence[Shift | Delivery]) -> str:
    """The total of a party's list, with the MWh for a site, and apart from it what leaves a terminal."""
    if party.kind in ("chipper", "haulier"):
        return total(entries)
    sides = grouped(entries, lambda entry: isinstance(entry, Delivery) and arrives(party, entry))
    energy = math.fsum(entry.haul.energy or 0.0 for entry in sides.get(True, []) if entry.haul)
    said = [total(sides[True]) + f", {energy:,.0f} MWh" * (energy >= 1)] if True in sides else []
    return "; ".join(said + ([f"out: {total(sides[False])}"] if False in sides else [])) or total([])


def asides(shift: Shift, species: str | None) -> str:
    task, lead = shift.task, f"chips from {shift.ready:%H:%M}" if shift.haul and shift.ready > shift.start else None
    km = f"{shift.km:,.1f} km" if shift.km else None
    return " · ".join(filter(None, [task.stand and f"in {task.district}", species, km, lead]))
