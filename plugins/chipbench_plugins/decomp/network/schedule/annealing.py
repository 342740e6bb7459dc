"""The kernel: one random change after another, each kept or undone by the Metropolis test."""

import numpy as np

from chipbench_plugins._shared.kernels import Random, below, inlined, kernel, tolerance, uniform
from chipbench_plugins.decomp.network.schedule import choosing, loads, placing
from chipbench_plugins.decomp.network.schedule.edits import end_change, other_supplier
from chipbench_plugins.decomp.network.schedule.evaluation import evaluate
from chipbench_plugins.decomp.network.schedule.holes import fill_holes
from chipbench_plugins.decomp.network.schedule.params import MoveParams
from chipbench_plugins.decomp.network.schedule.stocks import deliver
from chipbench_plugins.decomp.network.schedule.tables import Schedule


@kernel
def anneal_stands(schedule: Schedule, params: MoveParams, random: Random, steps: int) -> None:
    """First takes in the caller's edits and holes, whatever they cost, and prices the stocks anew."""
    state = schedule.state[0]
    for site in range(len(schedule.sites)):
        for week in (0, schedule.stocks.shape[1] - 1):
            deliver(schedule, site, week, 0.0)
    for step in range(1 + steps * (len(schedule.fleet) > 0)):
        if step > 0:
            _propose(schedule, params, random, uniform(random))
            if state.sources + state.weeks + state.holes == 0:
                continue
        change, faults = np.inf, state.faults
        if not state.void:
            fill_holes(schedule, params, random, 1 + below(random, params.samples) if step else params.first_samples)
        if not state.void:
            change = evaluate(schedule, step == 0)
        keep = change < np.inf and (step == 0 or change <= 0 or change < tolerance(random, state.temperature))
        state.faults = state.faults if keep else faults
        end_change(schedule, keep)


@inlined
def _propose(schedule: Schedule, params: MoveParams, random: Random, kind: float) -> None:
    """``params`` is a record, so its probabilities are cumulative."""
    source, state = schedule.sources[below(random, len(schedule.sources))], schedule.state[0]
    if uniform(random) < state.focus:
        week = schedule.troubled[below(random, state.troubled)]
        source = schedule.sources[other_supplier(schedule, random, below(random, len(schedule.sites)), week)]
    urgent = False
    for _ in range(min(len(schedule.due), 20) if state.faults > 0 and uniform(random) < params.urgency else 0):
        due = schedule.sources[schedule.due[below(random, len(schedule.due))]]
        if due.faults > 0:
            source, urgent = due, True
    if urgent or params.p_swap_places <= kind < params.p_restore:
        if not urgent and len(schedule.due) and uniform(random) < 0.3:
            source = schedule.sources[schedule.due[below(random, len(schedule.due))]]
        if not urgent and state.has_baseline and uniform(random) < 0.8:
            placing.restore(schedule, random, source)
        elif source.terminal < 0:
            choosing.press_in(schedule, random, source)
    elif params.p_restore <= kind < params.p_supply:
        if uniform(random) < 0.7:
            choosing.supply(schedule, random)
        else:
            choosing.drop(schedule, source)
    elif params.p_carry <= kind < params.p_resize:
        if source.chipper >= 0 or (source.terminal >= 0 and source.room > 0):
            loads.resize(schedule, random, source)
    elif source.count > 0:
        load = schedule.loads[source.at + below(random, source.count)]
        schedule.hints[load.site, load.week, below(random, schedule.hints.shape[2])] = source.index
        if kind < params.p_redirect:
            loads.redirect(schedule, random, source, load)
        elif kind < params.p_swap_loads:
            loads.swap_loads(schedule, random, source, load)
        elif kind < params.p_carry:
            loads.carry(schedule, random, source, load)
        elif kind < params.p_store:
            loads.store(schedule, random, source, load)
        elif source.terminal >= 0 or source.begun:
            return
        elif kind < params.p_reorder:
            placing.reorder(schedule, random, source, load)
        elif kind < params.p_relocate:
            placing.relocate(schedule, random, source, load)
        elif kind < params.p_swap_places:
            placing.swap_places(schedule, params, random, source, load)
        elif kind < params.p_exchange:
            choosing.exchange(schedule, random, source)
        else:
            choosing.refill(schedule, params, random, source, load, 1 if kind < params.p_refill else 2)
