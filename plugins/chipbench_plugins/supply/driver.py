"""Finds a first schedule, then layouts of set-ups where they are dear, and then holds tournaments."""

import math
from functools import partial

import numpy as np

import chipbench
from chipbench.problems.pidrp import Instance, Solution, from_plan, skip_if_out_of_range, to_arrays
from chipbench_plugins._shared.throughput import reporting
from chipbench_plugins.supply.annealer import Round
from chipbench_plugins.supply.contest import Contest
from chipbench_plugins.supply.layouts import Layouts, has_dear_setups
from chipbench_plugins.supply.network import Network, build_network
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.schedule import Schedule, new_schedule, to_plan
from chipbench_plugins.supply.search import advance, new_search
from chipbench_plugins.supply.tournament import hold_tournament


def warm_up() -> None:
    plant, depot = {"id": "p", "x": 1, "y": 0, "demand": [1]}, {"id": "d", "x": 0, "y": 0}
    document = {"name": "tiny", "truck_capacity": 1, "periods": [{}], "depots": [depot], "plants": [plant]}
    net = build_network(to_arrays(Instance.model_validate(document)), params := SupplyParams())
    advance(net, new_search(net, np.random.default_rng(0), params), 1, params.batch_work)


@reporting
def solve(instance: Instance, run: chipbench.Run, params: SupplyParams | None = None) -> None:
    skip_if_out_of_range(arrays := to_arrays(instance))
    net = build_network(arrays, params := params or SupplyParams())
    if (infeasible := np.flatnonzero((net.lower > net.upper).any(axis=1))).size:
        run.infeasible(f"no deliveries keep plant {instance.plants[infeasible[0]].id!r} within its stock limits")
    elif (net.periods["min_stock"] > net.periods["max_stock"]).any():
        run.infeasible("no stock at the terminal lies between its safety stock and its max stock")
    else:
        contest = Contest(net, run, params, partial(_solution, instance, net))
        with contest.submitter:
            _find_feasible(contest)
            _improve(contest)
        run.note(f"{contest.moves_made():,} moves")


def _find_feasible(contest: Contest) -> None:
    """Anneal for ever longer, at a rising stock penalty. Once the rounds are long, every other starts from nothing."""
    params, start = contest.params, new_schedule(contest.net)
    sweeps, longest = params.first_round, params.longest_first_round
    while contest.best.cost == math.inf and contest.may_go_on():
        round_ = Round(start, params.initial_temperature, math.ceil(sweeps * contest.sweep))
        for result in contest.play(1, [round_].__getitem__):
            start = new_schedule(contest.net) if sweeps == longest and start.routes["stops"].any() else result.schedule
        if contest.best.cost == math.inf and sweeps > params.first_round:
            for annealer in contest.annealers:
                annealer.raise_stock_penalty()
        sweeps = min(sweeps * params.round_growth, longest)


def _improve(contest: Contest) -> None:
    """Where set-ups are dear, the heats start from the best layouts of them, and elsewhere from nothing."""
    if not (contest.may_go_on() and has_dear_setups(contest)):
        while contest.may_go_on():
            hold_tournament(contest, [new_schedule(contest.net)])
        return
    layouts = Layouts(contest)
    layouts.find_lot_count()
    while contest.may_go_on():
        layouts.vary()
        hold_tournament(contest, layouts.entrants())


def _solution(instance: Instance, net: Network, schedule: Schedule) -> Solution:
    """Fixed production is the instance's own, since the network may leave out its fractions."""
    plan, fixed = to_plan(net, schedule), [period.fixed_production for period in instance.periods]
    production = [made if given is None else given for made, given in zip(plan.production, fixed, strict=True)]
    return from_plan(instance, plan._replace(production=np.array(production)))
