"""One week of the beam search: every node's choices of moves and stands, of which the best are kept.

Weeks are filled from the last to the first, of a year that may be mirrored. A node's score is its cost so
far, less the value of the stands that it leaves to earlier weeks, plus the price of its backlog and of the hours that
its remaining moves take. So it is a Lagrangian estimate of the whole year, up to a constant.
"""

from typing import Any

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.heap import sift_down
from chipbench_plugins._shared.kernels import Random, as_int, inlined, kernel
from chipbench_plugins.decomp.heuristic.knapsack import TOLERANCE, Knapsack, carrying_cost, list_pattern
from chipbench_plugins.decomp.heuristic.nodes import Guide, Nodes, Values, copy_node, standing, value_stands
from chipbench_plugins.decomp.heuristic.patterns import find_patterns
from chipbench_plugins.decomp.params import BeamParams

_HASHED_BACKLOG = 1e4
"""Backlogs that are equal to one part in this many of a m³ count as the same."""


@kernel
def fill_week(
    arrays: Arrays,
    guide: Guide,
    values: Values,
    knapsack: Knapsack,
    params: BeamParams,
    random: Random,
    week: int,
    parents: Nodes,
    children: Nodes,
) -> None:
    """Make ``children`` the best children of ``parents``. Both are ranked; an infinite score marks an empty place."""
    problem, this = knapsack.week[0], guide.weeks[week]
    problem.wood_price, problem.hour_price = this.wood, this.hour
    problem.max_backlog, problem.backlog_price = this.max_backlog, this.backlog_price
    problem.max_surplus, problem.surplus_price = this.max_surplus, this.surplus_price
    value_stands(arrays, guide, values, week)
    scores, nodes = children.ranking
    for place in range(len(scores)):
        scores[place] = np.inf
    for place in range(len(scores)):
        parent = parents.ranking.item[place]
        hash_ = parents.summary[parent].hash
        if parents.ranking.key[place] < np.inf and values.seen[hash_ % len(values.seen)] != hash_ + week:
            values.seen[hash_ % len(values.seen)] = hash_ + week
            _expand(arrays, guide, values, knapsack, params, random, week, parents, parent, children)
    for size in range(len(scores) - 1, 0, -1):
        scores[0], nodes[0], scores[size], nodes[size] = scores[size], nodes[size], scores[0], nodes[0]
        sift_down(children.ranking, as_int(0), size)


@inlined
def _expand(
    arrays: Arrays,
    guide: Guide,
    values: Values,
    knapsack: Knapsack,
    params: BeamParams,
    random: Random,
    week: int,
    parents: Nodes,
    parent: int,
    children: Nodes,
) -> None:
    """Offer the parent's best patterns for each number of moves in the week."""
    problem, visits, this = knapsack.week[0], guide.visits, guide.weeks[week]
    node, week_of, stem = parents.summary[parent], parents.week_of[parent], values.stem[0]
    problem.stands, problem.visits, problem.need = 0, 0, node.backlog + this.requirement
    for index in range(node.visit, this.highest + 1):
        district, start = visits[index].district, arrays.start_district
        hours = arrays.hours[week] - visits[index].hours + visits[node.visit].hours
        if hours < -TOLERANCE or not _may_go_on(guide, week, node.visit, index, district):
            break
        if not _visited(guide, node.visit, index, district):
            _add_stands(arrays, guide, knapsack, week_of, district, week)
        stem.visit, stem.cost, row = index, node.cost + (visits[index].cost if week == 0 else 0.0), index - this.lowest
        if week == 0 and start >= 0 and start != district:
            stem.cost += arrays.move_cost[start, district]
            hours -= (
                arrays.move_hours[start, district] if _may_go_on(guide, 0, node.visit, index + 1, start) else np.inf
            )
        if row >= 0 and hours >= -TOLERANCE:
            kept, stem.wood, stem.hash = standing(week_of, values.value[row], values.volume[row], values.code[row])
            stem.score = stem.cost - kept + _drift_cost(guide, params, week, index)
            for place in range(problem.stands):
                knapsack.stands[place].value = values.value[row, knapsack.stands[place].stand]
            problem.hours = hours + arrays.stand_move_hours * problem.visits
            problem.budget = children.ranking.key[0] - stem.score
            find_patterns(knapsack, params, random)
            _offer_patterns(arrays, guide, values, knapsack, week, parents, parent, children)


@inlined
def _offer_patterns(
    arrays: Arrays,
    guide: Guide,
    values: Values,
    knapsack: Knapsack,
    week: int,
    parents: Nodes,
    parent: int,
    children: Nodes,
) -> None:
    problem, this, stem = knapsack.week[0], guide.weeks[week], values.stem[0]
    for place in range(len(knapsack.best.key)):
        score, mask = stem.score + knapsack.best.key[place], knapsack.best.item[place]
        if mask < 0 or score >= children.ranking.key[0]:
            continue
        pattern = knapsack.pattern[: list_pattern(knapsack, mask)]
        unmet, wood, code = problem.need, stem.wood, stem.hash + stem.visit
        for stand in pattern:
            unmet -= arrays.volume[stand]
            wood -= values.volume[stem.visit - this.lowest, stand]
            code -= values.code[stem.visit - this.lowest, stand]
        backlog = min(unmet, problem.max_backlog) if unmet > TOLERANCE else min(unmet, 0.0) * guide.forward
        lack = this.wood_needed + backlog - wood
        if lack > TOLERANCE and week > 0:
            score += guide.extension_cost + guide.extension_price * lack
        if score < children.ranking.key[0]:
            child = children.ranking.item[0]
            copy_node(parents, parent, children, child)
            for stand in pattern:
                children.week_of[child, stand] = week
            summary = children.summary[child]
            summary.visit = children.visit_at[child, week] = stem.visit
            summary.backlog, summary.hash = backlog, code + (int(abs(backlog) * _HASHED_BACKLOG + 0.5) << 12)
            summary.cost = stem.cost + carrying_cost(problem, unmet) - backlog * this.carried_value
            children.ranking.key[0] = score
            sift_down(children.ranking, as_int(0), len(children.ranking.key))


@inlined
def _may_go_on(guide: Guide, week: int, start: int, index: int, district: int) -> bool:
    """A week's visits are to different districts, but the last in time may return to one: it opens the next week."""
    if not guide.forward:
        return not _visited(guide, start + (week + 1 < len(guide.weeks)), index, district)
    returned = index > start and _visited(guide, start, index - 1, guide.visits[index - 1].district)
    return not returned and not (week == 0 and _visited(guide, start, index, district))


@inlined
def _visited(guide: Guide, start: int, end: int, district: int) -> bool:
    found = False
    for index in range(start, end):
        found |= guide.visits[index].district == district
    return found


@inlined
def _add_stands(arrays: Arrays, guide: Guide, knapsack: Knapsack, week_of: Any, district: int, week: int) -> None:
    problem = knapsack.week[0]
    before, largest = problem.stands, problem.need + problem.surplus_margin
    for stand in range(guide.first[district], guide.first[district + 1]):
        fits = (arrays.volume[stand] <= largest or arrays.required[stand]) and arrays.chip_hours[stand] <= arrays.hours[
            week
        ] + TOLERANCE
        if week_of[stand] < 0 and fits and arrays.earliest[stand] <= week <= arrays.latest[stand]:
            item = knapsack.stands[problem.stands]
            item.stand, item.visit, item.volume = stand, problem.visits, arrays.volume[stand]
            item.hours = arrays.chip_hours[stand] + arrays.stand_move_hours
            problem.stands += 1
    problem.visits += problem.stands > before


@inlined
def _drift_cost(guide: Guide, params: BeamParams, week: int, index: int) -> float:
    """The price of the hours that the earlier weeks lose or gain in moves, and a penalty as that is optimistic."""
    if week == 0:
        return 0.0
    on_time, price = guide.weeks[week].visit, guide.weeks[week - 1].hour
    cost = price * max(guide.visits[on_time].hours - guide.visits[index].hours, 0.0)
    return float(cost + params.drift_cost * price * guide.stand_hours * abs(index - on_time))
