"""The steps of the annealing over whole stands: small exchanges between two weeks, and moving a move by a week."""

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.schedule import Schedule, allowed, overtime_cost, try_exchange
from chipbench_plugins.kernels import Ints, Random, below, inlined, kernel, subroutine, tolerance, uniform


@kernel
def anneal_stands(
    arrays: Arrays,
    schedule: Schedule,
    first: Ints,
    active: Ints,
    random: Random,
    steps: int,
    temperature: float,
    shifts: bool,
) -> None:
    """``first`` holds each district's first stand, and ``active`` the stands in the districts of the walk.

    The dates of the moves stay as they are unless ``shifts`` is set.
    """
    for _ in range(steps):
        stand = active[below(random, len(active))]
        start, end = first[arrays.district[stand]], first[arrays.district[stand] + 1]
        here, kind, size = schedule.week_of[stand], uniform(random), 1
        schedule.exchanged[0] = stand
        if kind < 0.01 and shifts:
            _shift_move(arrays, schedule, random)
            continue
        if kind < 0.12:
            there = _other_week(arrays, schedule, random, here, start, end)
        else:
            if kind < 0.55:
                reach = 1 + int(uniform(random) ** 2 * min(end - start, 40))
                partner = stand + (reach if uniform(random) < 0.5 else -reach)
            elif kind < 0.65:
                if here < len(arrays.demand):
                    district = visit_in(schedule, random, here)
                    start, end = first[district], first[district + 1]
                partner = start + below(random, end - start)
            else:
                mate = _same_week(schedule, random, stand, start, end)
                if mate < 0:
                    continue
                schedule.exchanged[1], size = mate, 2
                volume = arrays.volume[stand] + arrays.volume[mate]
                partner = _first_larger(arrays, volume, start, end) - 4 + below(random, 8)
            if not start <= partner < end or not allowed(arrays, schedule, partner, here):
                continue
            there = schedule.week_of[partner]
            if size == 2 and not allowed(arrays, schedule, schedule.exchanged[1], there):
                continue
            schedule.exchanged[size] = partner
            size += 1
        if there != here and allowed(arrays, schedule, stand, there):
            try_exchange(arrays, schedule, min(here, there), max(here, there), size, tolerance(random, temperature))


@inlined
def visit_in(schedule: Schedule, random: Random, week: int) -> int:
    """The district of a random visit that covers the week."""
    start, end = visits_in(schedule, week)
    return int(schedule.stop[start + below(random, end - start)])


@inlined
def visits_in(schedule: Schedule, week: int) -> tuple[int, int]:
    """The range of the visits that cover the week."""
    start = 0
    while schedule.arrival[start + 1] < week:
        start += 1
    end = start + 1
    while end < len(schedule.stop) and schedule.arrival[end] <= week:
        end += 1
    return start, end


@inlined
def _other_week(arrays: Arrays, schedule: Schedule, random: Random, here: int, start: int, end: int) -> int:
    """A neighbouring week, none, or the week of another stand of the district."""
    weeks, kind = len(arrays.demand), uniform(random)
    if here == weeks and kind < 0.2:
        return below(random, weeks)
    if here == weeks or kind < 0.3:
        return int(schedule.week_of[start + below(random, end - start)])
    return weeks if kind < 0.4 else max(here + (1 if kind < 0.7 else -1), 0)


@inlined
def _same_week(schedule: Schedule, random: Random, stand: int, start: int, end: int) -> int:
    for _ in range(8):
        mate = start + below(random, end - start)
        if mate != stand and schedule.week_of[mate] == schedule.week_of[stand]:
            return mate
    return -1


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
    """Make a move a week earlier or later, if that costs nothing and the visit that loses the week has no stands in it."""
    if len(schedule.stop) < 2:
        return
    visit = 1 + below(random, len(schedule.stop) - 1)
    old = schedule.arrival[visit]
    new = old + (1 if uniform(random) < 0.5 else -1)
    origin, target = schedule.stop[visit - 1], schedule.stop[visit]
    loses, gains = (target, origin) if new > old else (origin, target)
    if not schedule.arrival[visit - 1] <= new <= schedule.arrival[visit + 1] or schedule.present[new, gains] > 0:
        return
    if schedule.count[old, loses] > 0 and schedule.present[old, loses] == 1:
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
    return bool(schedule.present[week, schedule.stop[visits_in(schedule, week)[1] - 1]] > 1)
