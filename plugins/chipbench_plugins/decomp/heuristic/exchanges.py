"""The steps of the annealing over whole stands: small exchanges between two weeks, and moving a move by a week."""

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Ints, Random, below, inlined, kernel, subroutine, tolerance, uniform
from chipbench_plugins.decomp.heuristic.schedule import Schedule, allowed, overtime_cost, try_exchange
from chipbench_plugins.decomp.params import ExchangeParams


@kernel
def anneal_stands(
    arrays: Arrays,
    schedule: Schedule,
    params: ExchangeParams,
    first: Ints,
    active: Ints,
    random: Random,
    steps: int,
    temperature: float,
    shifts: bool,
) -> None:
    """``first`` holds each district's first stand, and ``active`` the stands in the districts of the walk.

    ``params`` is a record, so its probabilities are cumulative. The moves keep their dates unless ``shifts`` is set.
    """
    for _ in range(steps):
        stand, kind = active[below(random, len(active))], uniform(random)
        start, end = first[arrays.district[stand]], first[arrays.district[stand] + 1]
        schedule.exchanged[0] = stand
        if kind < params.p_shift and shifts:
            _shift_move(arrays, schedule, random)
            continue
        if kind < params.p_relocate:
            there, size = _other_week(arrays, schedule, params, random, start, end), 1
        elif kind < params.p_swap_similar:
            reach = 1 + int(uniform(random) ** 2 * min(end - start, params.swap_reach))
            partner = stand + (reach if uniform(random) < 0.5 else -reach)
            there, size = _add_partner(schedule, 1, partner, start, end)
        elif kind < params.p_swap_any:
            if schedule.week_of[stand] < len(arrays.demand):
                start, end = visits_in(schedule, schedule.week_of[stand])
                district = schedule.visit_district[start + below(random, end - start)]
                start, end = first[district], first[district + 1]
            there, size = _add_partner(schedule, 1, start + below(random, end - start), start, end)
        elif kind < params.p_two_for_one:
            there, size = _two_for_one(arrays, schedule, params, random, start, end)
        else:
            there, size = _one_for_many(arrays, schedule, random, start, end)
        here = schedule.week_of[schedule.exchanged[0]]
        if size > 0 and there != here and _all_allowed(arrays, schedule, size, here + there):
            try_exchange(arrays, schedule, min(here, there), max(here, there), size, tolerance(random, temperature))


@inlined
def _all_allowed(arrays: Arrays, schedule: Schedule, size: int, both_weeks: int) -> bool:
    for index in range(size):
        stand = schedule.exchanged[index]
        if not allowed(arrays, schedule, stand, both_weeks - schedule.week_of[stand]):
            return False
    return True


@inlined
def _add_partner(schedule: Schedule, size: int, partner: int, start: int, end: int) -> tuple[int, int]:
    """Complete an exchange. Like the other proposals, returns the other week and the number of stands, or 0."""
    if not start <= partner < end:
        return 0, 0
    schedule.exchanged[size] = partner
    return schedule.week_of[partner], size + 1


@inlined
def _two_for_one(
    arrays: Arrays, schedule: Schedule, params: ExchangeParams, random: Random, start: int, end: int
) -> tuple[int, int]:
    """The stand and another of its week, for one of about their joint volume."""
    stand = schedule.exchanged[0]
    for _ in range(params.partner_draws):
        mate = start + below(random, end - start)
        if mate != stand and schedule.week_of[mate] == schedule.week_of[stand]:
            schedule.exchanged[1] = mate
            larger = _first_larger(arrays, arrays.volume[stand] + arrays.volume[mate], start, end)
            partner = larger - params.match_reach + below(random, 2 * params.match_reach)
            return _add_partner(schedule, 2, partner, start, end)
    return 0, 0


@inlined
def _one_for_many(arrays: Arrays, schedule: Schedule, random: Random, start: int, end: int) -> tuple[int, int]:
    """One of the district's large stands, for as many of another week's as make up its volume."""
    stand = end - 1 - int(uniform(random) ** 3 * (end - start))
    here, there = schedule.week_of[stand], schedule.week_of[start + below(random, end - start)]
    schedule.exchanged[0], size, volume = stand, 1, arrays.volume[stand]
    if here < there:
        volume -= schedule.stock[here] - arrays.safety_stock[here]
    for other in range(stand - 1 - int(uniform(random) ** 2 * (stand - start)), start - 1, -1):
        fits = schedule.week_of[other] == there and arrays.volume[other] <= volume + arrays.volume[start] / 2
        if fits and size < len(schedule.exchanged):
            schedule.exchanged[size] = other
            size += 1
            volume -= arrays.volume[other]
    return there, size


@inlined
def visits_in(schedule: Schedule, week: int) -> tuple[int, int]:
    """The range of the visits that cover the week."""
    start = 0
    while schedule.arrival[start + 1] < week:
        start += 1
    end = start + 1
    while end < len(schedule.visit_district) and schedule.arrival[end] <= week:
        end += 1
    return start, end


@inlined
def _other_week(
    arrays: Arrays, schedule: Schedule, params: ExchangeParams, random: Random, start: int, end: int
) -> int:
    """A neighbouring week, none, or the week of another stand of the district."""
    here, weeks, kind = schedule.week_of[schedule.exchanged[0]], len(arrays.demand), uniform(random)
    if here == weeks and kind < params.to_any_week:
        return below(random, weeks)
    if here == weeks or kind < params.to_used_week:
        return int(schedule.week_of[start + below(random, end - start)])
    adjacent_from = params.to_used_week + params.to_unchipped
    return weeks if kind < adjacent_from else max(int(here) + (1 if kind < (1 + adjacent_from) / 2 else -1), 0)


@inlined
def _first_larger(arrays: Arrays, volume: float, start: int, end: int) -> int:
    while start < end:
        middle = (start + end) // 2
        if arrays.volume[middle] < volume:
            start = middle + 1
        else:
            end = middle
    return start


@subroutine
def _shift_move(arrays: Arrays, schedule: Schedule, random: Random) -> None:
    """Make a move a week earlier or later, if that is free and the visit that loses the week has no stands in it."""
    if len(schedule.visit_district) < 2:
        return
    visit = 1 + below(random, len(schedule.visit_district) - 1)
    old = schedule.arrival[visit]
    new = old + (1 if uniform(random) < 0.5 else -1)
    origin, target = schedule.visit_district[visit - 1], schedule.visit_district[visit]
    loses, gains = (target, origin) if new > old else (origin, target)
    if not schedule.arrival[visit - 1] <= new <= schedule.arrival[visit + 1] or schedule.present[new, gains] > 0:
        return
    if schedule.chipped[old, loses] > 0 and schedule.present[old, loses] == 1:
        return
    if new < old and _ends_with_return(schedule, new):
        return
    hours, cost = arrays.move_hours[origin, target], 0.0
    for week, change in ((old, -hours), (new, hours)):
        cost += overtime_cost(arrays, schedule, week, schedule.used[week] + change)
        cost -= overtime_cost(arrays, schedule, week, schedule.used[week])
    if cost <= 0:
        schedule.arrival[visit] = new
        schedule.used[old] -= hours
        schedule.used[new] += hours
        schedule.present[old, loses] -= 1
        schedule.present[new, gains] += 1


@inlined
def _ends_with_return(schedule: Schedule, week: int) -> bool:
    """Whether the week's last move goes back to a district of that week, so that no other move may follow it."""
    return bool(schedule.present[week, schedule.visit_district[visits_in(schedule, week)[1] - 1]] > 1)
