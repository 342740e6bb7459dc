"""Annealing over schedules.

A move is made on ``plan`` and then copied to ``saved``, or undone from it. It is judged with the quantities that it
chose; if those fail, but better ones might pass, the flow decides. The price of overloading a truck rises while the
schedule is overloaded and falls while it is not. Effort is counted as ``work``, so that a run can be repeated.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import inlined, kernel, new_random, record, tolerance, uniform
from chipbench_plugins.supply.flow import Graph
from chipbench_plugins.supply.insertion import Planner, new_planner
from chipbench_plugins.supply.moves import Picks, change_setups, cross, replan_all, replan_some, reroute, reschedule
from chipbench_plugins.supply.network import TINY, Network, spliced
from chipbench_plugins.supply.quantities import graph_for, hope, settle
from chipbench_plugins.supply.routes import polish
from chipbench_plugins.supply.schedule import Schedule, measure, mirror, new_schedule
from chipbench_plugins.supply.terminal import add_terminal, set_prices

_ROUNDING = 20 * TINY
"""The most that a feasible schedule exceeds its limits by, in all."""
_FLOW_SHARE = 0.5
"""The flow's work, at most, for each unit of other work."""
_REVIEW = 16
"""Moves between updates of the penalty and the terminal's prices."""


class Search(NamedTuple):
    plan: Schedule
    saved: Schedule
    best: Schedule
    planner: Planner
    graph: Graph
    picks: Picks
    head: Any
    """``fresh`` asks for all plants to be replanned, whatever it costs. ``leg`` is a typical cost of one visit,
    ``amount`` a typical demand, and ``setups`` the chance that a move changes set-ups."""


def new_search(net: Network, rng: np.random.Generator) -> Search:
    plants, periods = net.low.shape
    plan, planner = new_schedule(net), new_planner(net, new_random(rng))
    picks = Picks(*(np.zeros(size, np.int64) for size in (2 * plants, plants + 2, len(plan.routes))))
    floats = dict.fromkeys(("best", "temperature", "penalty", "mildest", "harsh", "leg", "amount", "setups"), float)
    state = record(moves=int, fresh=bool, **floats)
    head, rules = state[0], net.periods
    head["best"], head["fresh"] = math.inf, True
    head["amount"] = min(net.low[:, -1].mean() / periods, net.room) or net.room
    carrying = periods * max(net.holding.max(), rules["holding"][0]) + np.ptp(rules["unit"])
    head["leg"] = max(net.cost.mean() / math.sqrt(plants) * 2, 0.02 * carrying * head["amount"]) or 1.0
    head["mildest"] = carrying + 0.02 * head["leg"] / head["amount"]
    head["penalty"] = carrying + 10 * head["leg"] / head["amount"]
    head["harsh"] = 100 * (carrying + (2 * net.cost.max() + rules["setup"].max() + head["leg"]) / head["amount"])
    return Search(plan, new_schedule(net), new_schedule(net), planner, graph_for(net), picks, state)


@spliced
def _evaluate(net: Network, plan: Schedule) -> None:
    measure(net, plan)
    add_terminal(net, plan)


@inlined
def _charged(total: Any, penalty: float, harsh: float) -> float:
    cost: float = total.cost + penalty * total.overload + harsh * total.breach
    return cost


@spliced
def _has_credit(search: Search) -> bool:
    return bool(search.graph.used[0].work <= _FLOW_SHARE * search.planner.terms[0].work)


@spliced
def _move(net: Network, search: Search) -> bool:
    """Make a random move. Returns whether it is one of the large ones, whose results need tidying."""
    plan, saved, planner, chosen = search.plan, search.saved, search.planner, search.picks.plants
    head, terms, random = search.head[0], planner.terms[0], planner.random
    terms.penalty = terms.guide = head.penalty
    terms.harsh, terms.surcharge, terms.opening = head.harsh, 0.0, 1.0
    if head.fresh or uniform(random) < head.setups:
        terms.penalty = head.penalty if head.fresh else head.harsh
        if not head.fresh:
            change_setups(net, plan, random)
        set_prices(net, plan, 0.01 * head.amount, 0.0)
        if head.fresh or uniform(random) < 0.5:
            for _ in range(2):
                replan_all(net, plan, planner, chosen)
        return True
    if uniform(random) < 0.5 and _has_credit(search):
        terms.guide *= 0.003 ** uniform(random)
    if uniform(random) < 0.1:
        terms.opening = uniform(random)
    kind = uniform(random)
    if kind < 0.02:
        reschedule(net, plan, saved, planner, chosen)
    elif kind < 0.12:
        cross(net, plan, saved, random)
    elif kind < 0.45:
        reroute(net, plan, saved, planner, chosen)
    else:
        replan_some(net, plan, planner, chosen)
    return kind < 0.12


@spliced
def _polish_changed(net: Network, search: Search) -> float:
    """Shorten the routes whose length the move changed. Returns the saving."""
    plan = search.plan
    before: float = plan.total[0].cost
    for index in range(len(plan.routes)):
        route = plan.routes[index]
        if route.touched and route.length != search.saved.routes[index].length:
            polish(net, plan, index, search.picks.tour)
            search.planner.terms[0].work += route.stops**2
    _evaluate(net, plan)
    return float(before - plan.total[0].cost)


@spliced
def _passes(net: Network, search: Search, large: bool) -> bool:
    """Tidy the moved schedule as far as seems worth it, and say whether to keep it."""
    plan, head, total = search.plan, search.head[0], search.plan.total[0]
    penalty, harsh = search.planner.terms[0].penalty, head.harsh
    before = math.inf if head.fresh else _charged(search.saved.total[0], penalty, harsh)
    limit = before + tolerance(search.planner.random, head.temperature)
    _evaluate(net, plan)
    cost = _charged(total, penalty, harsh)
    if abs(cost - before) < 1e-9 * head.leg:
        return True
    least = min(hope(net, plan), cost) if large or _has_credit(search) else cost
    if least > limit + head.leg and not large:
        return False
    least -= _polish_changed(net, search)
    cost = _charged(total, penalty, harsh)
    if least < min(limit, cost - 1e-3 * head.leg) and (_has_credit(search) or penalty == harsh or head.fresh):
        settle(net, plan, search.graph, search.picks.node_of, penalty, harsh)
        _evaluate(net, plan)
    return _charged(total, penalty, harsh) <= limit


@spliced
def _keep_if_best(search: Search) -> None:
    total, head, best = search.plan.total[0], search.head[0], search.best
    if total.overload + total.breach < _ROUNDING and total.cost < head.best - 1e-9 * head.leg:
        head.best = total.cost
        for route in range(len(best.routes)):
            best.routes[route].touched = True
        mirror(best, search.plan, best.routes)


@spliced
def _review(net: Network, search: Search) -> None:
    head, plan, random = search.head[0], search.plan, search.planner.random
    factor = 1.03 if plan.total[0].overload > _ROUNDING else 0.98
    head.penalty = min(max(head.penalty * factor, head.mildest), head.harsh)
    set_prices(net, plan, 0.01 * head.amount, head.mildest * max(2 * uniform(random) - 1, 0.0))
    mirror(search.saved, plan, plan.routes)


@kernel
def advance(net: Network, search: Search, last_move: int, work: int) -> None:
    """Make moves up to number ``last_move``, or until this much more work is done."""
    head, plan, saved, terms = search.head[0], search.plan, search.saved, search.planner.terms[0]
    end = terms.work + search.graph.used[0].work + work
    while head.moves < last_move and terms.work + search.graph.used[0].work < end:
        passed = _passes(net, search, _move(net, search))
        _keep_if_best(search)
        mirror(saved if passed else plan, plan if passed else saved, plan.routes)
        head.moves, head.fresh = head.moves + 1, False
        terms.work += net.low.size + len(plan.routes)
        if head.moves % _REVIEW == 0:
            _review(net, search)
