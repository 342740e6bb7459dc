"""The stands as they were when a workbook was written. Planners delete those that are chipped from their sheet."""

from collections.abc import Iterator

from pydantic import BaseModel

from chipbench.problems._forest.entries.rows import Entries
from chipbench.problems.network.replanning.books import with_former
from chipbench.problems.network.schema import Instance, Moisture, Solution, Stand


class Inventory(BaseModel):
    stands: list[Stand] = []
    drying: dict[str, list[Moisture]] = {}


def inventory_of(instance: Instance, plan: Solution) -> Inventory:
    """Only what it takes to price a stand's chips, and to put it on the map."""
    keys = {"id", "district", "volume", "rate", "moisture", "x", "y", "species"}
    stands = with_former(instance, plan.record.stands if plan.record else []).stands
    return Inventory(stands=[Stand(**stand.model_dump(include=keys)) for stand in stands], drying=instance.drying)


def former_stands(instance: Instance, written: Solution, entries: Entries, done: int) -> list[Stand]:
    """Those that were chipped and that the instance has lost. Their moisture is that of the weeks of their chipping."""
    inventory: Inventory = entries.inventory or Inventory()
    known = {stand.id: stand for stand in (*inventory.stands, *(written.record.stands if written.record else ()))}
    lost = known.keys() - {stand.id for stand in instance.stands}
    loads: dict[str, list[tuple[int, float]]] = {}
    for row in entries.work:
        if row.stand in lost and row.week <= done and row.outcome != "no":
            loads.setdefault(row.stand, []).append(
                (row.week, row.actual or row.planned or known[row.stand].volume or 1.0)
            )
    former = []
    for id_, own in loads.items():
        if isinstance(moisture := known[id_].moisture, str):
            curve = inventory.drying.get(moisture) or [Stand.model_fields["moisture"].default]
            moisture = sum(curve[:week][-1] * m3 for week, m3 in own) / sum(m3 for _, m3 in own)
        former.append(known[id_].model_copy(update={"moisture": round(moisture, 6)}))
    return former


def doubts(instance: Instance, entries: Entries, begun: dict[str, float]) -> Iterator[str]:
    """Of stands that have yielded some of their m³, and that a new import has made smaller."""
    before = {stand.id: stand.volume for stand in (entries.inventory or Inventory()).stands}
    for stand in instance.stands:
        if stand.id in begun and stand.volume < before.get(stand.id, 0.0):
            yield (
                f"Stand {stand.id} is begun, and its volume has fallen from {before[stand.id]:,.0f} to "
                f"{stand.volume:,.0f} m³. That is taken to include the {begun[stand.id]:,.0f} that are chipped. "
                "If it is what is left, enter it under m³ left."
            )
