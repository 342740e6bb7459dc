"""Reads ``.tour`` files as solutions."""

from pathlib import Path

from chipbench.problems.routing.schema import MAX_NODES, Instance, Solution
from chipbench.problems.routing.tsplib.keywords import Entry, Keywords
from chipbench.toolkit.documents import validate


def read_tour(path: Path, instance: Instance) -> Solution:
    """The numbers are node ids. A closed tour is turned to begin at its start; the rest is for the checker to judge."""
    file = Keywords(path, ("NAME", "TYPE", "DIMENSION", "TOUR_SECTION"))
    if "TYPE" in file:
        file["TYPE"].choice(["TOUR"])
    if "DIMENSION" in file and (size := file["DIMENSION"].count(MAX_NODES)) != len(instance.nodes):
        found = f"is {size}, but {instance.name!r} has {len(instance.nodes)} nodes"
        raise file["DIMENSION"].fault(f"{found}. Give the instance that this tour was made for.")
    order = _renumbered(_order(file["TOUR_SECTION"]), {node.id for node in instance.nodes})
    if instance.start == instance.end and instance.start in order:
        first = order.index(instance.start)
        order = order[first:] + order[:first]
    return validate(Solution, {"instance": instance.name, "order": order}, str(path))


def _renumbered(numbers: list[int], ids: set[str]) -> list[str]:
    """A whole tour that counts from 0 also fits an instance that counts from 1, and the other way round."""
    for shift in 1, -1:
        if len(numbers) == len(ids) and {str(number + shift) for number in numbers} == ids and min(numbers) in (0, 1):
            return [str(number + shift) for number in numbers]
    return list(map(str, numbers))


def _order(section: Entry) -> list[int]:
    order: list[int] = []
    ended = False
    for line, numbers in section.numbers():
        for number in numbers:
            if number == -1:
                ended = True
            elif ended:
                raise section.fault("has a second tour. Give one tour to a file.", line)
            elif not number.is_integer():
                raise section.fault(f"has a node {number:.12g}. Give whole numbers.", line)
            elif len(order) == 2 * MAX_NODES:
                raise section.fault(f"has more than {len(order):,} nodes. Give each node once.", line)
            else:
                order.append(int(number))
    if not ended:
        raise section.fault("does not end in -1. Add it, or fetch the file again if it was cut short.")
    return order
