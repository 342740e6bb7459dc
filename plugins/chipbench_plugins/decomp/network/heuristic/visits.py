"""Simulated annealing over the routes, with wood that can be divided freely.

A week's hours, after its moves, are shared among the districts on its path, and limit what their landings can take. The
flow then decides how much is chipped, where it goes and how long it is stored.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import (
    Floats,
    Ints,
    Random,
    as_int,
    below,
    inlined,
    kernel,
    subroutine,
    tolerance,
    uniform,
)
from chipbench_plugins.decomp.network.heuristic import flow as flows
from chipbench_plugins.decomp.network.heuristic.haulage import INFLOWS, Haulage
from chipbench_plugins.decomp.network.heuristic.params import RouteParams
from chipbench_plugins.decomp.network.heuristic.routes import (
    Routes,
    change_route,
    changed_cost,
    edit,
    end_change,
    settle,
    visits,
)


class Offers(NamedTuple):
    """What the forest asks for its wood, per MWh."""

    delivered: Floats
    """By week, district and site: the multipliers and the haul; infinite if there is none that the site takes."""
    kind: Ints
    """By week, district and site: the drying class that is offered."""
    surcharge: Floats
    """By chipper and district: its cost beyond the mean."""
    hours: Floats
    """By chipper and district."""


class Dues(NamedTuple):
    first: Ints
    """By district, and one more."""
    stand: Ints
    chances: Ints
    """The weeks in which a chipper is in the stand's district while it is open."""
    penalty: float


@kernel
def anneal_routes(
    arrays: Arrays,
    routes: Routes,
    haulage: Haulage,
    offers: Offers,
    dues: Dues,
    params: RouteParams,
    random: Random,
    steps: int,
    temperature: float,
) -> None:
    """With no steps it takes in new routes or offers instead."""
    flow, weeks = haulage.flow, routes.weeks.shape[1]
    least = max(params.least_excess * haulage.usual_demand, flows.EPSILON)
    doubt = params.doubt * haulage.price
    if steps == 0:
        for due in range(len(dues.chances)):
            dues.chances[due] = 0
        for chipper in routes.fleet:
            for week in range(weeks):
                edit(routes, chipper, week)
    for _ in range(max(steps, 1)):
        if steps > 0:
            chipper, week = routes.fleet[below(random, len(routes.fleet))], below(random, weeks)
            while routes.weeks[chipper, week].moves == 0 and uniform(random) < params.draw_again:
                chipper, week = routes.fleet[below(random, len(routes.fleet))], below(random, weeks)
            change_route(arrays, routes, params, random, chipper, week)
        settle(arrays, routes)
        change = changed_cost(arrays, routes) + dues.penalty * _count_chances(arrays, routes, dues, 1, steps > 0)
        cutoff = flow.state[0].bound - change + tolerance(random, temperature) if steps > 0 else np.inf
        for place in range(routes.state[0].saved):
            old = routes.saved[place]
            new = routes.weeks[old.chipper, old.week]
            for index in range(new.moves + old.moves + 2):
                district = new.path[index] if index <= new.moves else old.path[index - new.moves - 1]
                if index <= new.moves or not visits(new, district):
                    _set_landing(arrays, routes, haulage, offers, new.week, district, steps == 0)
        accepted = flows.rebalance(flow, cutoff, params.first_search, params.last_search, least, doubt)
        if accepted:
            flows.commit(flow)
        else:
            flows.roll_back(flow)
            _count_chances(arrays, routes, dues, -1, True)
        end_change(routes, accepted)


@inlined
def _count_chances(arrays: Arrays, routes: Routes, dues: Dues, sign: int, counted: bool) -> int:
    """Count the changed weeks in, and their old selves out if ``counted``. Returns the due stands newly missed."""
    missed = 0
    for place in range(routes.state[0].saved if len(dues.stand) else 0):
        old = routes.saved[place]
        missed += _count_week(arrays, dues, routes.weeks[old.chipper, old.week], as_int(sign))
        if counted:
            missed += _count_week(arrays, dues, old, as_int(-sign))
    return missed


@subroutine
def _count_week(arrays: Arrays, dues: Dues, this: Any, sign: int) -> int:
    missed, spare = (
        0,
        arrays.hours[this.chipper, this.week] + arrays.overtime_hours[this.chipper, this.week] - this.travel_hours,
    )
    for place in range(this.moves + 1 if spare > arrays.setup_hours[this.chipper] else 0):
        for due in range(dues.first[this.path[place]], dues.first[this.path[place] + 1]):
            if arrays.open[dues.stand[due], this.week]:
                missed -= dues.chances[due] == 0
                dues.chances[due] += sign
                missed += dues.chances[due] == 0
    return missed


@inlined
def _set_landing(
    arrays: Arrays,
    routes: Routes,
    haulage: Haulage,
    offers: Offers,
    week: int,
    district: int,
    anew: bool,
) -> None:
    regular = overtime = surcharge = overtime_cost = 0.0
    for chipper in routes.fleet:
        this, weight, total = routes.weeks[chipper, week], 0.0, 0.0
        for place in range(this.moves + 1):
            weight += this.weight[place] if this.path[place] == district else 0.0
            total += this.weight[place]
        if weight > 0:
            output = weight / total / offers.hours[chipper, district]
            hours = arrays.hours[chipper, week] - this.travel_hours
            regular += output * max(hours, 0.0)
            overtime += output * max(arrays.overtime_hours[chipper, week] + min(hours, 0.0), 0.0)
            surcharge = offers.surcharge[chipper, district]
            overtime_cost = arrays.overtime_cost[chipper] * offers.hours[chipper, district]
    flow, sites, landing = haulage.flow, haulage.intake.shape[1], week * len(haulage.lanes) + district
    first, works = landing * (INFLOWS + sites), regular + overtime > 0
    worked = flow.arcs[first].capacity + flow.arcs[first + 1].capacity > 0
    if works and not worked:
        best = 0.0
        for site in range(sites):
            if haulage.lanes[district, site] and haulage.intake[week, site] > 0:
                best = max(
                    best, flow.nodes[haulage.site_node[week, site]].price - offers.delivered[week, district, site]
                )
        flows.set_price(flow, 1 + landing, best)
    for site in range(sites if anew or works != worked else 0):
        if haulage.lanes[district, site] and haulage.intake[week, site] > 0:
            cost = offers.delivered[week, district, site]
            usable = works and cost < np.inf
            flows.set_arc(
                flow, first + INFLOWS + site, cost if usable else 0.0, haulage.intake[week, site] if usable else 0.0
            )
    flows.set_arc(flow, first, surcharge, regular)
    flows.set_arc(flow, first + 1, surcharge + overtime_cost, overtime)
