"""A lower bound on the cost of moves.

It is a dynamic programme over the weeks. Its state is the chipper's district and the set of districts in which open
weeks have worked. A decided week is crossed at its true cost. An open week goes anywhere by shortest paths, in no time,
but by its end the districts worked must hold the wood that demand calls for. It is exact once all weeks are decided.
"""

import math

from chipbench_plugins.decomp.exact.records import TOLERANCE, Record, kernel


@kernel
def set_transition(model: Record, paths: Record, week: Record, area: int, spare_hours: float) -> float:
    """Price a week's way through the area for each entry and exit. Returns the most hours that any of them takes."""
    for entry in range(model.districts):
        for exit_ in range(model.districts):
            week.transition[entry, exit_] = math.inf
    slowest = 0.0
    for index in range(model.first_path[area], model.first_path[area + 1]):
        path = paths[index]
        if path.hours <= spare_hours:  # of those with the same ends, the cheaper comes later
            week.transition[path.entry, path.exit] = path.cost
            slowest = max(slowest, path.hours)
    return slowest


@kernel
def set_quotas(model: Record, weeks: Record, frame: Record, limit: float) -> None:
    """Sum up the unused wood, and what open weeks must get of it."""
    for district in range(model.districts):
        frame.unused_volume[1 << district] = 0.0
    for stand in range(model.stands):
        frame.unused_volume[1 << model.district[stand]] += model.volume[stand] * (~frame.used >> stand & 1)
    for area in range(1, 1 << model.districts):
        frame.unused_volume[area] = frame.unused_volume[area & -area] + frame.unused_volume[area & (area - 1)]
    requirement = -model.initial_inventory - TOLERANCE
    if model.purchase_price < math.inf:
        requirement -= limit / model.purchase_price if model.purchase_price > 0 else math.inf
    for week in range(model.weeks):
        requirement += model.demand[week] - weeks[week].least
        weeks[week].requirement = requirement + model.safety_stock[week]
        weeks[week].must_work = districts_of(model, model.due[week] & ~frame.used)
    for week in range(model.weeks - 1, 0, -1):
        carried = weeks[week].requirement - weeks[week].most + weeks[week].least
        weeks[week - 1].requirement = max(weeks[week - 1].requirement, carried)


@kernel
def districts_of(model: Record, stands: int) -> int:
    """The set of districts in which these stands lie."""
    area = 0
    if stands:
        for district in range(model.districts):
            area |= (stands & model.stands_in[district] != 0) << district
    return area


@kernel
def sweep_forward(model: Record, weeks: Record, frame: Record, scratch: Record, budget: float) -> float:
    """Fill ``frame.before``, where it is under the budget. Returns its least entry."""
    costs, areas = frame.before, 1 << model.districts
    for district in range(model.districts):
        for worked in range(areas):
            costs[district, worked] = math.inf
        if model.start_district < 0 or model.start_district == district:
            costs[district, 0] = 0.0
    reach = 1  # no set of districts from here up has been worked
    for week in range(frame.week):
        if weeks[week].decided:
            _cross(model, weeks, week, frame, costs, scratch, reach)
        else:
            _relax_forward(model, costs, budget)
            _enforce_quota(model, weeks[week], frame, costs)
            reach = areas
    least = math.inf
    for district in range(model.districts):
        for worked in range(reach):
            least = min(least, costs[district, worked])
    return least


@kernel
def sweep_backward(model: Record, weeks: Record, frame: Record, scratch: Record, budget: float) -> None:
    """Fill ``frame.after``, and list the entries of ``frame.before`` from which the year can end under the budget."""
    costs, areas = frame.after, 1 << model.districts
    for district in range(model.districts):
        for worked in range(areas):
            costs[district, worked] = 0.0
    for week in range(model.weeks - 1, frame.week, -1):
        if weeks[week].decided:
            _cross(model, weeks, week, frame, costs, scratch, areas)
        else:
            _enforce_quota(model, weeks[week], frame, costs)
            _relax_backward(model, costs)
    _enforce_quota(model, weeks[frame.week], frame, costs)
    for district in range(model.districts):
        for worked in range(areas):
            scratch[district, worked] = costs[district, worked]
    _relax_backward(model, scratch)
    frame.live_count, frame.least_route = 0, math.inf
    for district in range(model.districts):
        for worked in range(areas):
            cost = frame.before[district, worked] + scratch[district, worked]
            if cost < budget:
                frame.least_route = min(frame.least_route, cost)
                frame.live[frame.live_count, 0], frame.live[frame.live_count, 1] = district, worked
                frame.live_count += 1


@kernel
def price_area(model: Record, paths: Record, frame: Record, around: Record, budget: float) -> float:
    """Set ``frame.route_cost``. Returns the fewest hours of an affordable path through the frame's area."""
    for entry in range(model.districts):
        for exit_ in range(model.districts):
            around[entry, exit_] = math.inf
    for index in range(frame.live_count):
        entry, worked = frame.live[index, 0], frame.live[index, 1]
        for exit_ in range(model.districts):
            cost = frame.before[entry, worked] + frame.after[exit_, worked | frame.area]
            around[entry, exit_] = min(around[entry, exit_], cost)
    frame.route_cost = quickest = math.inf
    for index in range(model.first_path[frame.area], model.first_path[frame.area + 1]):
        path = paths[index]
        cost = around[path.entry, path.exit] + path.cost
        if cost < budget and path.hours <= model.hours[frame.week]:
            frame.route_cost = min(frame.route_cost, cost)
            quickest = min(quickest, path.hours)
    return quickest


@kernel
def _cross(model: Record, weeks: Record, week: int, frame: Record, costs: Record, scratch: Record, areas: int) -> None:
    """Carry the costs over a decided week, towards the frame's."""
    transition = weeks[week].transition
    for here in range(model.districts):
        for worked in range(areas):
            scratch[here, worked] = costs[here, worked]
            costs[here, worked] = math.inf
    for here in range(model.districts):
        for there in range(model.districts):
            step = transition[here, there] if week < frame.week else transition[there, here]
            for worked in range(areas):
                costs[there, worked] = min(costs[there, worked], scratch[here, worked] + step)


@kernel
def _relax_forward(model: Record, costs: Record, budget: float) -> None:
    for worked in range(1 << model.districts):
        for here in range(model.districts):
            cost = costs[here, worked]
            if cost < budget:
                for there in range(model.districts):
                    more = worked | 1 << there
                    costs[there, more] = min(costs[there, more], cost + model.shortest[here, there])


@kernel
def _relax_backward(model: Record, costs: Record) -> None:
    for worked in range((1 << model.districts) - 1, -1, -1):
        for there in range(model.districts):
            cost = costs[there, worked | 1 << there]
            if cost < math.inf:
                for here in range(model.districts):
                    costs[here, worked] = min(costs[here, worked], cost + model.shortest[here, there])


@kernel
def _enforce_quota(model: Record, week: Record, frame: Record, costs: Record) -> None:
    for worked in range(1 << model.districts):
        if frame.unused_volume[worked] < week.requirement or week.must_work & ~worked:
            for district in range(model.districts):
                costs[district, worked] = math.inf
