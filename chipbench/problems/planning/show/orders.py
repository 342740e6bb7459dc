"""A yearly plan as work orders. Its one chipper and one store have no ids of their own."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from chipbench.problems._forest.calendar import Clock
from chipbench.problems._forest.orders import timetable as orders
from chipbench.problems._forest.orders.book import OrderBook, Party
from chipbench.problems._forest.orders.places import Places
from chipbench.problems.planning.schema import Instance
from chipbench.problems.planning.show.timetable import Stay, Task

CHIPPER, STORE = "Chipper", "Store"


def order_book(
    instance: Instance, stays: Sequence[Stay], bought: Sequence[float], clock: Clock, flags: Mapping[str, Any]
) -> OrderBook:
    return OrderBook(
        instance,
        clock,
        flags,
        weeks=len(instance.weeks),
        places=Places(instance.crs, instance.districts, instance.stands),
        parties=[Party("chipper", CHIPPER), Party("store", STORE)],
        tasks=(task for stay in stays for task in _tasks(stay)),
        shipments=[orders.Shipment(week, None, orders.Haul(STORE, m3)) for week, m3 in enumerate(bought, 1) if m3],
    )


def _tasks(stay: Stay) -> Iterator[orders.Task]:
    """The move to a stand belongs to that stand's task."""
    approach: Task | None = None
    for task, *_ in stay.work + stay.leaving:
        if task.activity == "next stand":
            approach = task
            continue
        lead, km = (approach.hours, approach.km) if approach else (0.0, task.km)
        haul = orders.Haul(STORE, task.volume) if task.volume else None
        yield orders.Task(
            CHIPPER, stay.week, task.activity, task.district, lead + task.hours, task.stand, haul, km, lead
        )
        approach = None
