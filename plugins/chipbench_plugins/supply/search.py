"""Simulated annealing over schedules.

A move is made on ``current`` and then copied to ``previous``, or undone from it. It is evaluated with the quantities
that it chose; if those fail, but better ones might pass, the flow decides. The penalty for overloading a truck rises
slowly while the schedule is overloaded and falls fast while it is not, since routes change shape more freely when they
may overflow. Near the end of a round it rises fast too. Effort is counted as ``work``, so that a run is repeatable.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Ints, expanded, inlined, kernel, new_random, record, tolerance, uniform
from chipbench_plugins.supply import moves
from chipbench_plugins.supply.insertion import Inserter, new_inserter
from chipbench_plugins.supply.network import EPSILON, Network
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.quantities import Flow, estimate_cost, new_flow, optimise_quantities
from chipbench_plugins.supply.schedule import Schedule, copy_modified, evaluate_routes, new_schedule
from chipbench_plugins.supply.setups import carry_routes, change_setups
from chipbench_plugins.supply.terminal import evaluate_terminal, set_prices
from chipbench_plugins.supply.tours import Shortener, new_shortener, shorten

_FEASIBILITY_TOLERANCE = 20 * EPSILON
"""The most that a feasible schedule exceeds its limits by, in all."""
COST_TOLERANCE = 1e-9


class Search(NamedTuple):
    current: Schedule
    previous: Schedule
    best: Schedule
    inserter: Inserter
    flow: Flow
    shortener: Shortener
    removed: Ints
    """Scratch space for the plants of a move."""
    params: SupplyParams
    state: Any
    """``construct`` asks for all plants to be inserted anew, whatever it costs, and ``trial`` likewise for new set-ups.
    ``visit_cost`` is a typical cost of one visit, and ``setup_rate`` the probability that a move changes set-ups.
    ``warmth`` falls from 1 to 0 in a round, by ``cooling`` a move."""


def new_search(net: Network, rng: np.random.Generator, params: SupplyParams) -> Search:
    return Search(
        current=new_schedule(net),
        previous=new_schedule(net),
        best=new_schedule(net),
        inserter=new_inserter(net, new_random(rng), params),
        flow=new_flow(net),
        shortener=new_shortener(net, params),
        removed=np.zeros(2 * len(net.lower), np.int64),
        params=params.as_record(),
        state=_initial_state(net, params),
    )


def _initial_state(net: Network, params: SupplyParams) -> Any:
    (plants, periods), data = net.lower.shape, net.periods
    demand = min(net.lower[:, -1].mean() / periods, net.capacity) or net.capacity
    holding = periods * max(net.holding.max(), data["holding"][0]) + np.ptp(data["unit_cost"])
    visit = max(net.cost.mean() / math.sqrt(plants) * 2, params.min_visit_cost * holding * demand) or 1.0
    floats = {
        "min_load_penalty": params.min_load_penalty * (holding + visit / demand),
        "shortage_price": holding + params.shortage_price * visit / demand,
        "load_penalty": holding + params.initial_load_penalty * visit / demand,
        "stock_penalty": params.stock_penalty * (holding + (2 * net.cost.max() + data["setup"].max() + visit) / demand),
        "best_cost": math.inf,
        "visit_cost": visit,
        "price_step": params.price_step * demand,
    }
    unset = "jitter", "warmth", "cooling", "initial_temperature", "temperature", "setup_rate", "move_route_rate"
    state = record(moves=int, construct=bool, trial=int, **dict.fromkeys((*unset, *floats), float))
    state[["construct", *floats]] = True, *floats.values()
    return state


@expanded
def _evaluate(net: Network, plan: Schedule) -> None:
    evaluate_routes(net, plan)
    evaluate_terminal(net, plan)


@inlined
def _penalised(total: Any, weights: Any) -> float:
    return float(total.cost + weights.load_penalty * total.overload + weights.stock_penalty * total.stock_violation)


@expanded
def _flow_within_budget(search: Search) -> bool:
    return bool(search.flow.graph.counts[0].work <= search.params.flow_work_ratio * search.inserter.weights[0].work)


@expanded
def _move(net: Network, search: Search) -> bool:
    """Make a random move. Returns whether it is one of the large ones, whose results always get local search."""
    plan, previous, inserter, removed = search.current, search.previous, search.inserter, search.removed
    params, state, weights, random = search.params, search.state[0], inserter.weights[0], inserter.random
    weights.load_penalty = weights.relaxed_penalty = state.load_penalty
    weights.stock_penalty, weights.surcharge, weights.new_route_factor = state.stock_penalty, 0.0, 1.0
    if state.construct or state.trial or uniform(random) < state.setup_rate:
        reinsert = state.construct
        if not state.construct:
            weights.load_penalty = state.stock_penalty
            change_setups(net, plan, previous, random, params, state.trial, state.jitter)
            reinsert = state.trial != 0 or uniform(random) < params.setup_reinsertion_rate
            if reinsert and (state.trial or uniform(random) < params.setup_carry_rate):
                carry_routes(net, plan, previous)
        set_prices(net, plan, state.price_step, 0.0)
        if reinsert:
            for _ in range(params.reinsertion_passes):
                moves.reinsert_all(net, plan, inserter, removed)
        return True
    if uniform(random) < params.relaxation_rate and _flow_within_budget(search):
        weights.relaxed_penalty *= params.min_relaxation ** uniform(random)
    if uniform(random) < params.new_route_discount_rate:
        weights.new_route_factor = uniform(random)
    kind, large_rate = uniform(random), state.move_route_rate + params.two_opt_star_rate
    if kind < state.move_route_rate:
        moves.move_route(net, plan, previous, inserter, removed)
    elif kind < large_rate:
        moves.two_opt_star(net, plan, previous, random, params)
    elif kind < large_rate + params.reroute_rate:
        moves.reroute(net, plan, previous, inserter, removed)
    else:
        moves.ruin_and_recreate(net, plan, inserter, removed)
    return bool(kind < large_rate)


@expanded
def _local_search(net: Network, search: Search) -> float:
    """Shorten the routes whose length the move changed. Returns the saving."""
    plan, before = search.current, search.current.total[0].cost
    for index in range(len(plan.routes)):
        route = plan.routes[index]
        if route.modified and route.stops > 1 and route.length != search.previous.routes[index].length:
            search.inserter.weights[0].work += shorten(net, plan, search.previous, search.shortener, index)
    _evaluate(net, plan)
    return float(before - plan.total[0].cost)


@expanded
def _accept(net: Network, search: Search, large: bool) -> bool:
    """Improve the move's result as far as seems worth it, and say whether to keep it."""
    plan, params, state, weights = search.current, search.params, search.state[0], search.inserter.weights[0]
    old = search.previous.total[0]  # at the usual load penalty, or any set-up that ends an overload would pay
    before = old.cost + state.load_penalty * old.overload + state.stock_penalty * old.stock_violation
    before = math.inf if state.construct or state.trial else before
    threshold = before + tolerance(search.inserter.random, state.temperature)
    _evaluate(net, plan)
    cost = _penalised(plan.total[0], weights)
    if abs(cost - before) < COST_TOLERANCE * state.visit_cost:
        return True
    estimate = min(estimate_cost(net, plan), cost) if large or _flow_within_budget(search) else cost
    if estimate > threshold + params.local_search_margin * state.visit_cost and not large:
        return False
    estimate -= _local_search(net, search)
    min_gain = (params.min_flow_gain * state.warmth + COST_TOLERANCE) * state.visit_cost
    promising = estimate < min(threshold, _penalised(plan.total[0], weights) - min_gain)
    if promising and (_flow_within_budget(search) or weights.load_penalty == weights.stock_penalty or state.construct):
        optimise_quantities(net, plan, search.flow, weights, params.pricing_block)
        _evaluate(net, plan)
    return _penalised(plan.total[0], weights) <= threshold


@expanded
def _keep_if_best(search: Search) -> None:
    total, state, best = search.current.total[0], search.state[0], search.best
    feasible = total.overload + total.stock_violation < _FEASIBILITY_TOLERANCE
    if feasible and total.cost < state.best_cost - COST_TOLERANCE * state.visit_cost:
        state.best_cost = total.cost
        for route in range(len(best.routes)):
            best.routes[route].modified = True
        for plant in range(len(best.modified)):
            best.modified[plant] = True
        copy_modified(best, search.current, best)


@expanded
def _update_penalty_and_prices(net: Network, search: Search) -> None:
    plan, params, state, random = search.current, search.params, search.state[0], search.inserter.random
    overloaded = plan.total[0].overload > _FEASIBILITY_TOLERANCE
    increase = params.closing_penalty_increase if state.warmth < params.closing_share else params.load_penalty_increase
    factor = increase if overloaded else params.load_penalty_decrease
    state.load_penalty = min(max(state.load_penalty * factor, state.min_load_penalty), state.stock_penalty)
    set_prices(net, plan, state.price_step, state.shortage_price * max(2 * uniform(random) - 1, 0.0))
    copy_modified(search.previous, plan, plan)


@kernel
def advance(net: Network, search: Search, last_move: int, work: int) -> None:
    """Make moves up to number ``last_move``, or until this much more work is done."""
    state, plan, previous, weights = search.state[0], search.current, search.previous, search.inserter.weights[0]
    end = weights.work + search.flow.graph.counts[0].work + work
    while state.moves < last_move and weights.work + search.flow.graph.counts[0].work < end:
        state.warmth = max(state.warmth - state.cooling, 0.0)
        state.temperature = state.initial_temperature * state.warmth**search.params.cooling_exponent
        accepted = _accept(net, search, _move(net, search))
        _keep_if_best(search)
        copy_modified(previous if accepted else plan, plan if accepted else previous, plan)
        state.moves, state.construct, state.trial = state.moves + 1, False, 0
        weights.work += len(net.lower) + len(plan.routes)
        if state.moves % search.params.update_interval == 0:
            _update_penalty_and_prices(net, search)
