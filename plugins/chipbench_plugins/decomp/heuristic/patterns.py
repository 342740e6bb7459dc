"""The best few sets of stands for one week, found on the core of its knapsack.

Stands are taken greedily by price until the week is full. The first that does not fit sets the week's own prices, and
so every stand's reduced cost. The stands around it form the core, whose subsets are listed in two halves and matched,
by meeting in the middle, to fill the week. A subset whose reduced costs already exceed the budget is never listed.
"""

from typing import Any

from chipbench_plugins._shared.heap import pop, sift_down
from chipbench_plugins._shared.kernels import Random, as_int, inlined, subroutine, uniform
from chipbench_plugins.decomp.heuristic.knapsack import MAX_CORE, TOLERANCE, Knapsack, carrying_cost, reduced_cost
from chipbench_plugins.decomp.params import BeamParams


@subroutine
def find_patterns(knapsack: Knapsack, params: BeamParams, random: Random) -> None:
    """Fill ``best`` with patterns that cost less than the budget. The other places keep the mask -1."""
    week, result, best = knapsack.week[0], knapsack.result[0], knapsack.best
    for place in range(len(best.key)):
        best.key[place], best.item[place] = week.budget, -1
    result.wood, result.hour = min(week.wood_price, week.backlog_price), week.hour_price
    if _lower_bound(knapsack) >= week.budget:
        return
    result.by_hours = week.hour_price > 0 and week.wood_price >= week.backlog_price - TOLERANCE
    taken = 0
    for _ in range(2):
        taken, unmet = _take_greedily(knapsack, random)
        if result.by_hours or unmet <= week.full_margin:
            break
        result.by_hours, result.wood = True, week.backlog_price
    allowance = week.budget - _lower_bound(knapsack)
    if allowance > 0:
        _list_core(knapsack, params, taken, allowance)
        _match_halves(knapsack)


@subroutine
def _lower_bound(knapsack: Knapsack) -> float:
    week, result = knapsack.week[0], knapsack.result[0]
    bound = result.wood * week.need - result.hour * week.hours
    for index in range(week.stands):
        bound += min(reduced_cost(result, knapsack.stands[index]), 0.0)
    return float(bound)


@inlined
def _next_stand(knapsack: Knapsack, rank: int) -> None:
    knapsack.order[rank] = pop(knapsack.queue, knapsack.week[0].stands - rank)


@inlined
def _take_greedily(knapsack: Knapsack, random: Random) -> tuple[int, float]:
    """Returns how many stands fit, and what they leave of the need if the next lacks the hours. Sets the prices."""
    week, result, queue = knapsack.week[0], knapsack.result[0], knapsack.queue
    for index in range(week.stands):
        stand = knapsack.stands[index]
        gain = week.noise * stand.volume * uniform(random) - reduced_cost(result, stand)
        queue.key[index] = gain / ((stand.hours if result.by_hours else stand.volume) + TOLERANCE)
        queue.item[index] = index
    for place in range(week.stands // 2, -1, -1):
        sift_down(queue, place, week.stands)
    unmet, hours = week.need, week.hours
    for rank in range(week.stands):
        stand = knapsack.stands[queue.item[0]]
        fits = stand.volume <= unmet + TOLERANCE or stand.value < week.forced_value
        pays = stand.value < week.backlog_price * stand.volume or week.max_backlog < unmet
        if not (fits and pays and stand.hours <= hours + TOLERANCE):
            gain = -reduced_cost(result, stand)
            if result.by_hours:
                result.hour = max(result.hour + gain / (stand.hours + TOLERANCE), 0.0)
            else:
                result.wood = min(max(result.wood - gain / (stand.volume + TOLERANCE), 0.0), week.backlog_price)
            return rank, unmet if fits and pays else 0.0
        unmet, hours = unmet - stand.volume, hours - stand.hours
        _next_stand(knapsack, rank)
    result.wood, result.hour = week.backlog_price, 0.0
    return week.stands, 0.0


@inlined
def _list_core(knapsack: Knapsack, params: BeamParams, taken: int, allowance: float) -> None:
    """Fix the greedy choice but for its last few stands, and add stands to the core while a half has room."""
    week, result, order, halves = knapsack.week[0], knapsack.result[0], knapsack.order, knapsack.halves
    result.fixed, result.core, result.volume, result.hours, result.value = taken, 0, 0.0, 0.0, 0.0
    for visit in range(week.visits):
        knapsack.visit_mask[visit] = 0
    for rank in range(taken - 1, -1, -1):
        stand = knapsack.stands[order[rank]]
        optional = stand.value >= week.forced_value and -reduced_cost(result, stand) < allowance
        if optional and taken - result.fixed < params.free_stands:
            result.fixed -= 1
            order[rank], order[result.fixed] = order[result.fixed], order[rank]
        else:
            result.volume += stand.volume
            result.hours += stand.hours
            result.value += stand.value
            knapsack.visit_mask[stand.visit] = -1
    for half in range(3):
        halves[half].row, halves[half].count = half, 1
        empty = knapsack.subsets[half, 0]
        empty.size, empty.other, empty.value, empty.loss, empty.mask = 0.0, 0.0, 0.0, 0.0, 0
    for rank in range(result.fixed, week.stands):
        half = as_int(halves[1].count < halves[0].count)
        if halves[half].count >= knapsack.subsets.shape[1] // 2 or result.core == MAX_CORE:
            return
        if rank >= taken:
            _next_stand(knapsack, rank)
        stand = knapsack.stands[order[rank]]
        if reduced_cost(result, stand) < allowance:
            _add_to_half(knapsack, half, stand, allowance)
            knapsack.visit_mask[stand.visit] |= 1 << result.core
            knapsack.core[result.core] = stand.stand
            result.core += 1


@inlined
def _add_to_half(knapsack: Knapsack, half: int, stand: Any, allowance: float) -> None:
    """Merge the half's list with a copy that has the stand too, into the scratch row."""
    week, result, halves, subsets = knapsack.week[0], knapsack.result[0], knapsack.halves, knapsack.subsets
    source, target, count = halves[half].row, halves[2].row, halves[half].count
    volume_room, hours_room = week.need - result.volume + week.surplus_margin, week.hours - result.hours + TOLERANCE
    size, other = (stand.hours, stand.volume) if result.by_hours else (stand.volume, stand.hours)
    room, other_room = (hours_room, volume_room) if result.by_hours else (volume_room, hours_room)
    cost, bit = reduced_cost(result, stand), 1 << result.core
    loss_with, loss_without = max(cost, 0.0), max(-cost, 0.0)
    without = with_ = kept = 0
    while without < count or (with_ < count and subsets[source, with_].size + size <= room):
        new = subsets[target, kept]
        if without == count or (with_ < count and subsets[source, with_].size + size < subsets[source, without].size):
            old = subsets[source, with_]
            new.size, new.other, new.value = old.size + size, old.other + other, old.value + stand.value
            new.loss, new.mask = old.loss + loss_with, old.mask | bit
            with_ += 1
        else:
            old = subsets[source, without]
            new.size, new.other, new.value = old.size, old.other, old.value
            new.loss, new.mask = old.loss + loss_without, old.mask
            without += 1
        kept += new.loss < allowance and (new.other <= other_room or new.mask == 0)
    halves[half].row, halves[half].count, halves[2].row = target, kept, source


@inlined
def _match_halves(knapsack: Knapsack) -> None:
    """Pair each subset of one half with those of the other that come nearest to filling the week."""
    week, result, halves, best = knapsack.week[0], knapsack.result[0], knapsack.halves, knapsack.best
    unmet, hours = week.need - result.volume, week.hours - result.hours
    room, reach, row = (hours if result.by_hours else unmet) + TOLERANCE, halves[1].count, halves[1].row
    below, above = (max(week.below, week.above), 0) if result.by_hours else (week.below, week.above)
    for index in range(halves[0].count):
        left = knapsack.subsets[halves[0].row, index]
        while reach > 0 and left.size + knapsack.subsets[row, reach - 1].size > room:
            reach -= 1
        for partner in range(max(reach - below, 0), min(reach + above, halves[1].count)):
            right = knapsack.subsets[row, partner]
            size, other, mask = left.size + right.size, left.other + right.other, left.mask | right.mask
            volume, used = (other, size) if result.by_hours else (size, other)
            cost = result.value + left.value + right.value + carrying_cost(week, unmet - volume)
            if cost < best.key[0]:
                for visit in range(week.visits):
                    idle = knapsack.visit_mask[visit] != -1 and knapsack.visit_mask[visit] & mask == 0
                    used += week.free_hours if idle else 0.0
                if used <= hours + TOLERANCE:
                    best.key[0], best.item[0] = cost, mask
                    sift_down(best, as_int(0), len(best.key))
