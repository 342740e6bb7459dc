"""The nodes of the beam search, and what the stands that a node leaves are worth to the weeks still to be filled."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import chipbench
from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.heap import Heap, new_heap
from chipbench_plugins._shared.kernels import (
    Floats,
    Ints,
    inlined,
    record,
    table,
)


class Guide(NamedTuple):
    """A walk and its prices."""

    visits: Any
    """From the year's end: district, first and last week, and the hours and cost of all moves after it."""
    weeks: Any
    """Prices and volumes, and the visit that the filling of the week ends in: on time, at the least and at the most.

    ``largest`` is the largest stand that fits, ``wood_needed`` what the weeks still to be filled need within reach, and
    ``carried_value`` the price to them of a m³ of backlog.
    """
    first: Ints
    """By district, and one more: its first stand."""
    bonus: Floats
    """By stand: added to its value."""
    code: Ints
    """By stand: a random number, for hashing."""
    penalty: float
    """For a missed due stand."""
    stand_hours: float
    forward: bool
    extension_cost: float
    """Of going on to a spare visit, and in ``extension_price`` per m³ that the walk lacks."""
    extension_price: float


class Nodes(NamedTuple):
    summary: Any
    week_of: NDArray[np.int16]
    """By node and stand; -1 while it stands."""
    visit_at: NDArray[np.int32]
    """By node and week: the visit that the week starts in."""
    ranking: Heap


class Values(NamedTuple):
    """By drift from the guide's dates, and by stand: what it is worth to the earlier weeks."""

    value: Floats
    code: Ints
    """0 for a stand that they cannot reach, so that nodes which differ only in such stands count as one."""
    volume: Floats
    """0 for such a stand too."""
    running: Floats
    stem: Any
    """A parent after its moves, before it has taken any stand."""
    seen: Ints
    """The hashes of nodes that have been expanded, in slots that the newest takes over."""


def new_nodes(arrays: Arrays, width: int) -> Nodes:
    return Nodes(
        summary=table(width, cost=float, backlog=float, visit=int, hash=int),
        week_of=np.full((width, len(arrays.volume)), -1, np.int16),
        visit_at=np.zeros((width, len(arrays.demand)), np.int32),
        ranking=new_heap(width),
    )


def new_values(arrays: Arrays, guide: Guide, width: int) -> Values:
    shape = (int((guide.weeks["highest"] - guide.weeks["lowest"]).max()) + 1, len(arrays.volume))
    return Values(
        value=np.zeros(shape),
        code=np.zeros(shape, np.int64),
        volume=np.zeros(shape),
        running=np.zeros(shape[1]),
        stem=record(visit=int, cost=float, score=float, wood=float, hash=int),
        seen=np.full(8 * width + 1, -1),
    )


@inlined
def value_stands(arrays: Arrays, guide: Guide, values: Values, week: int) -> None:
    """A stand is worth its best gain in any earlier week of a visit that is still to be filled."""
    lowest, running = guide.weeks[week].lowest, values.running
    for stand in range(len(running)):
        running[stand] = -np.inf
    for index in range(len(guide.visits) - 1, lowest - 1, -1):
        visit = guide.visits[index]
        for earlier in range(max(min(visit.first_week, week - 1), 0), min(visit.last_week + 1, week)):
            prices = guide.weeks[earlier]
            for stand in range(guide.first[visit.district], guide.first[visit.district + 1]):
                fits = arrays.volume[stand] <= prices.largest and arrays.chip_hours[stand] <= arrays.hours[earlier]
                if fits and arrays.earliest[stand] <= earlier <= arrays.latest[stand]:
                    hours = arrays.chip_hours[stand] + arrays.stand_move_hours
                    running[stand] = max(running[stand], prices.wood * arrays.volume[stand] - prices.hour * hours)
        if index <= guide.weeks[week].highest:
            for stand in range(len(running)):
                value, reachable = running[stand] + guide.bonus[stand], running[stand] > -np.inf
                floor = -guide.penalty if arrays.required[stand] else 0.0
                values.value[index - lowest, stand] = max(value, floor)
                values.code[index - lowest, stand] = guide.code[stand] if reachable else 0
                values.volume[index - lowest, stand] = arrays.volume[stand] if reachable else 0.0


@chipbench.jit(_nrt=False, fastmath={"reassoc"}, no_cpython_wrapper=True, no_cfunc_wrapper=True)
def standing(week_of: Any, value: Floats, volume: Floats, code: Ints) -> tuple[float, float, int]:
    """The value, the volume and the hash of the stands that are left. Reordering the sums lets them be vectorised."""
    total, wood, hash_ = 0.0, 0.0, 0
    for stand in range(len(week_of)):
        left = week_of[stand] < 0
        total += value[stand] * left
        wood += volume[stand] * left
        hash_ += code[stand] * left
    return total, wood, hash_


@inlined
def copy_node(parents: Nodes, parent: int, children: Nodes, child: int) -> None:
    source, target = parents.week_of[parent], children.week_of[child]
    for stand in range(len(source)):
        target[stand] = source[stand]
    for week in range(parents.visit_at.shape[1]):
        children.visit_at[child, week] = parents.visit_at[parent, week]
