"""Moves of set-ups, and of the routes that ship their production.

One plant cannot pay for a new route, so reinsertion alone seldom follows a set-up to another period. The routes are
therefore carried along. That breaks the plants' stock limits, so every plant must be reinserted afterwards.
"""

from chipbench_plugins._shared.kernels import Random, below, inlined, subroutine, uniform
from chipbench_plugins.supply.network import EPSILON, Network
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.schedule import NONE, Schedule, insert, remove, stop_at

SHIFT = -1
"""A trial of this number adds, drops or shifts set-ups. A positive one is a number of set-ups to space evenly."""


@inlined
def _toggle_or_shift(plan: Schedule, random: Random, params: SupplyParams) -> None:
    """Add or drop a set-up, or shift one or several to the period before or after."""
    periods, kind = len(plan.periods), uniform(random)
    first, toggle = below(random, periods), params.setup_toggle_rate
    last = first if kind < toggle else first + 1 if kind < toggle + params.setup_swap_rate else below(random, periods)
    if first == last or last == periods:
        plan.periods[first].has_setup = not plan.periods[first].has_setup
    else:
        step = 1 if last > first else -1
        for period in range(first, last, step):
            now, following = plan.periods[period], plan.periods[period + step]
            now.has_setup, following.has_setup = following.has_setup, now.has_setup


@inlined
def _respace(net: Network, plan: Schedule, random: Random, lots: int, jitter: float) -> None:
    """Make so many set-ups, in equal lots, each just in time or up to ``jitter`` lots sooner."""
    periods = len(plan.periods)
    lot, made, covered = net.periods[periods - 1].need / lots, 0, EPSILON
    for period in range(periods):
        due = made < lots and net.periods[period].need > covered and net.periods[period].capacity > 0
        plan.periods[period].has_setup = due
        if due:
            made += 1
            covered = lot * (made - jitter * uniform(random))


@inlined
def _can_meet_need(net: Network, plan: Schedule) -> bool:
    capacity, enough = EPSILON, True
    for period in range(len(plan.periods)):
        capacity += net.periods[period].capacity if plan.periods[period].has_setup else 0.0
        enough &= capacity >= net.periods[period].need
    return enough


@subroutine
def change_setups(
    net: Network, plan: Schedule, previous: Schedule, random: Random, params: SupplyParams, trial: int, jitter: float
) -> None:
    """A layout that cannot produce enough in time is drawn again."""
    for _ in range(params.layout_draws):
        if trial > 0:
            _respace(net, plan, random, trial, jitter)
        else:
            for period in range(len(plan.periods)):
                plan.periods[period].has_setup = previous.periods[period].has_setup
            _toggle_or_shift(plan, random, params)
        for period in range(len(plan.periods)):
            now, data = plan.periods[period], net.periods[period]
            now.has_setup = data.capacity > 0 and (now.has_setup or data.setup == 0)
        if _can_meet_need(net, plan):
            break


@inlined
def _take_routes(net: Network, plan: Schedule, previous: Schedule, source: int, target: int) -> None:
    """Give a period the routes that another had, in place of its own."""
    trucks = len(net.depot)
    for plant in range(len(net.lower)):
        remove(net, plan, plant, target)
    for truck in range(trucks):
        old, new = source * trucks + truck, target * trucks + truck
        plan.routes[new].modified = True
        for place in range(previous.routes[old].stops):
            plant = stop_at(previous, old, place + 1)
            insert(net, plan, plant, new, place, previous.quantity[plant, source])


@subroutine
def carry_routes(net: Network, plan: Schedule, previous: Schedule) -> None:
    """Each new set-up trades routes with the nearest dropped one that is still free."""
    periods, lead = len(plan.periods), int(net.has_lead_time)
    for new in range(periods - lead):
        if plan.periods[new].has_setup and not previous.periods[new].has_setup:
            nearest = NONE
            for old in range(periods - lead):
                dropped = previous.periods[old].has_setup and not plan.periods[old].has_setup
                free = not plan.routes[(old + lead) * len(net.depot)].modified
                if dropped and free and (nearest == NONE or abs(old - new) < abs(nearest - new)):
                    nearest = old
            if nearest != NONE:
                _take_routes(net, plan, previous, nearest + lead, new + lead)
                _take_routes(net, plan, previous, new + lead, nearest + lead)
