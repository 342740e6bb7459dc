"""A network's plan as work orders."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from chipbench.problems._forest.calendar import Clock
from chipbench.problems._forest.orders.book import OrderBook, Party
from chipbench.problems._forest.orders.places import Places
from chipbench.problems._forest.orders.timetable import CHIP, Haul, Shipment, Task
from chipbench.problems.network.arrays import mwh_per_tonne
from chipbench.problems.network.checker import TOLERANCE
from chipbench.problems.network.schema import Instance, Plant
from chipbench.problems.network.show.ledger import Ledger

BOUGHT_MOISTURE = 40.0
"""In per cent, or what the plant takes if that is less. It only turns the MWh that are bought into loads."""


def order_book(ledger: Ledger, clock: Clock, flags: Mapping[str, Any]) -> OrderBook:
    instance = ledger.instance
    named = [each.haulier for each in instance.chippers] + [s.haulier for s in (*instance.plants, *instance.terminals)]
    parties = [Party("chipper", chipper.id) for chipper in instance.chippers]
    parties += [Party("plant", plant.id) for plant in instance.plants]
    parties += [Party("terminal", terminal.id) for terminal in instance.terminals]
    parties += [Party("haulier", name) for name in dict.fromkeys(named) if name]
    return OrderBook(
        instance,
        clock,
        flags,
        weeks=instance.weeks,
        places=Places(instance.crs, instance.districts, instance.stands, [*instance.terminals, *instance.plants]),
        parties=parties,
        tasks=_tasks(ledger),
        shipments=_shipments(ledger),
        done=ledger.done,
    )


def _tasks(ledger: Ledger) -> Iterator[Task]:
    """A stand's chips go to one site after another."""
    instance, plan = ledger.instance, ledger.plan
    sites = [*instance.terminals, *instance.plants]
    columns = plan.chipper, plan.week, plan.stand, ledger.district, ledger.hours, ledger.setup, ledger.km
    for step, (index, week, stand, district, hours, setup, km) in enumerate(
        zip(*(c.tolist() for c in columns), strict=True)
    ):
        chipper, volumes = instance.chippers[index], plan.volume[step]
        task = Task(chipper.id, week + 1, CHIP, instance.districts[district].id, hours, lead=setup)
        if stand < 0:
            yield task._replace(activity="move", km=km)
            continue
        task, served = task._replace(stand=instance.stands[stand].id), np.flatnonzero(volumes > TOLERANCE).tolist()
        if setup and not served:
            yield task
        for site in served:
            volume, energy, moisture = float(volumes[site]), float(ledger.energy[step, site]), ledger.moisture[step]
            haul = Haul(sites[site].id, volume, chipper.haulier or sites[site].haulier, energy, float(moisture))
            lead = setup * (site == served[0])
            yield task._replace(hours=lead + (hours - setup) * volume / float(volumes.sum()), lead=lead, haul=haul)


def _shipments(ledger: Ledger) -> Iterator[Shipment]:
    instance, plan = ledger.instance, ledger.plan
    for week, origin, target in np.argwhere(plan.transfers > TOLERANCE).tolist():
        terminal, energy = instance.terminals[origin], float(plan.transfers[week, origin, target])
        yield Shipment(week + 1, terminal.id, _haul(instance, instance.plants[target], energy, terminal.moisture))
    for week, target in np.argwhere(plan.purchases > TOLERANCE).tolist():
        plant = instance.plants[target]
        moisture = BOUGHT_MOISTURE if plant.max_moisture is None else min(plant.max_moisture, BOUGHT_MOISTURE)
        yield Shipment(week + 1, None, _haul(instance, plant, float(plan.purchases[week, target]), moisture))


def _haul(instance: Instance, plant: Plant, energy: float, moisture: float) -> Haul:
    tonnes = energy / float(mwh_per_tonne(np.array(moisture)))
    return Haul(plant.id, tonnes * (1 - moisture / 100) / instance.dry_density, plant.haulier, energy, moisture)
