"""One week as a knapsack on volume and hours: its data, its costs, and the working memory for solving it."""

from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.heap import Heap, new_heap
from chipbench_plugins._shared.kernels import (
    Ints,
    inlined,
    record,
    table,
)
from chipbench_plugins.decomp.params import BeamParams

MAX_CORE = 60
"""The bits of a mask."""
TOLERANCE = 1e-7


class Knapsack(NamedTuple):
    week: Any
    """The week's limits and prices, which the caller sets."""
    stands: Any
    """Those that the week may take: number, visit within the week, volume, hours, and value if kept."""
    queue: Heap
    order: Ints
    """Of ``stands``, as far as it is needed. The first ``fixed`` are in every pattern."""
    core: Ints
    visit_mask: Ints
    """By visit within the week: its stands in the core, or all bits if it has a fixed one."""
    subsets: Any
    """By half, and a third row for scratch, in order of the measure that fills the week."""
    halves: Any
    best: Heap
    """The costs of the patterns found, with their masks of the core."""
    result: Any
    pattern: Ints


def new_knapsack(arrays: Arrays, params: BeamParams, half_size: int) -> Knapsack:
    size = len(arrays.volume) + 1
    week = record(
        stands=int,
        visits=int,
        need=float,
        hours=float,  # with the free move to the first stand of each visit
        free_hours=float,
        wood_price=float,
        hour_price=float,
        backlog_price=float,
        max_backlog=float,
        shortage_price=float,
        shortage_fixed=float,
        surplus_price=float,
        surplus_margin=float,  # the most surplus that is sought
        max_surplus=float,
        below=int,  # partners tried that fill the week at most, and in ``above`` those that pass its need
        above=int,
        forced_value=float,  # a stand of a lower value has its last chance
        noise=float,
        full_margin=float,  # m³ short of the need, beyond which it is the hours that fill the week
        budget=float,
    )
    return Knapsack(
        week=week,
        stands=table(size, stand=int, visit=int, volume=float, hours=float, value=float),
        queue=new_heap(size),
        order=np.zeros(size, np.int64),
        core=np.zeros(MAX_CORE, np.int64),
        visit_mask=np.zeros(len(arrays.move_cost) + 1, np.int64),
        subsets=table((3, 2 * half_size), size=float, other=float, value=float, loss=float, mask=int),
        halves=table(3, row=int, count=int),
        best=new_heap(params.children),
        result=record(
            fixed=int, core=int, by_hours=bool, wood=float, hour=float, volume=float, hours=float, value=float
        ),
        pattern=np.zeros(size, np.int64),
    )


@inlined
def carrying_cost(week: Any, unmet: float) -> float:
    """Of leaving this much of the week's need to earlier weeks, or to purchases; if negative, of the surplus."""
    if unmet <= TOLERANCE:
        return float(
            -unmet * week.surplus_price + (week.shortage_fixed if -unmet > week.max_surplus + TOLERANCE else 0.0)
        )
    short = unmet - week.max_backlog
    if short <= TOLERANCE:
        return float(unmet * week.backlog_price)
    return float(week.max_backlog * week.backlog_price + short * week.shortage_price + week.shortage_fixed)


@inlined
def list_pattern(knapsack: Knapsack, mask: int) -> int:
    """Put the stands of a pattern that was found into ``pattern``, and return how many they are."""
    result = knapsack.result[0]
    size = result.fixed
    for rank in range(size):
        knapsack.pattern[rank] = knapsack.stands[knapsack.order[rank]].stand
    for place in range(result.core):
        knapsack.pattern[size] = knapsack.core[place]
        size += mask >> place & 1
    return int(size)


@inlined
def reduced_cost(result: Any, stand: Any) -> float:
    return float(stand.value - result.wood * stand.volume + result.hour * stand.hours)
