"""Shares the clock between the heuristic and the lower bound. A small network's plan comes from a MIP engine."""

import itertools
import math
import threading

import numpy as np
from pydantic import NonNegativeFloat, NonNegativeInt, PositiveFloat

import chipbench
from chipbench import mip
from chipbench.problems.network import Arrays, Instance, Plan, from_plan, skip_if_out_of_range, to_arrays, to_plan
from chipbench_plugins._shared.network_construction import greedy_plans
from chipbench_plugins._shared.params import Params
from chipbench_plugins._shared.params import Probability as Share
from chipbench_plugins.decomp.network.baseline import Baseline, baseline_of, change_cost
from chipbench_plugins.decomp.network.bound import BoundSearch
from chipbench_plugins.decomp.network.bound.rules import without_rules
from chipbench_plugins.decomp.network.bound_params import NetworkBoundParams
from chipbench_plugins.decomp.network.heuristic.costing import plan_cost
from chipbench_plugins.decomp.network.heuristic.params import HeuristicParams
from chipbench_plugins.decomp.network.heuristic.routing import Design
from chipbench_plugins.decomp.network.schedule.params import ScheduleParams
from chipbench_plugins.decomp.network.search import Search
from chipbench_plugins.decomp.sharing import Task, advance, run_tasks

_GAP_TOLERANCE = 5e-7
"""A gap this small ends the run."""


class NetworkParams(Params):
    """All parameters, and those that share out the clock. A share is relative to that of one heuristic search."""

    heuristic: HeuristicParams = HeuristicParams()
    stands: ScheduleParams = ScheduleParams()
    bound: NetworkBoundParams = NetworkBoundParams()
    time_slice: PositiveFloat = 0.05  # seconds of a task's turn: overhead against fairness
    reserve_seconds: NonNegativeFloat = 0.25  # kept to submit the last plan: search time against a late plan
    reserve_per_stand: NonNegativeFloat = 1e-4  # on top of that
    max_reserve_share: Share = 0.25  # of the time limit
    early_seconds: NonNegativeFloat = 10.0  # for which plans come before the bound, or for one round if that is longer
    early_bound_share: PositiveFloat = 0.15  # until then: bound against plan
    late_bound_share: PositiveFloat = 1.0  # afterwards
    closing_share: Share = 0.1  # of the time limit, at its end, in which the last plan must not be held up
    closing_bound_share: PositiveFloat = 0.01  # then
    mip_size: NonNegativeInt = 1200  # stands and moves, times chippers and weeks, up to which the MIP engine runs
    mip_seconds: NonNegativeFloat = 1.0  # that must remain for it, since its model is built in one go
    mip_share: Share = 0.8  # of the time that then remains, the most that it gets
    seconds_per_tick: PositiveFloat = 0.004  # that a step counts for in a repeatable run


DEFAULTS = NetworkParams()


class Incumbent:
    """Hands the best plan and bound of all tasks to the harness."""

    def __init__(self, instance: Instance, run: chipbench.Run, params: NetworkParams) -> None:
        self.cost, self.bound = math.inf, -math.inf
        self.plan: Plan | None = None
        self._instance, self._run, self._lock = instance, run, threading.Lock()
        reserve = params.reserve_seconds + params.reserve_per_stand * len(instance.stands)
        self._reserve = min(reserve, params.max_reserve_share * run.time_limit)

    def remaining(self) -> float:
        closed = self.bound >= self.cost * (1 - _GAP_TOLERANCE)
        return 0.0 if closed else max(self._run.remaining() - self._reserve, 0.0)

    def offer(self, cost: float, plan: Plan | None) -> None:
        with self._lock:
            if plan is not None and cost < self.cost:
                self.cost, self.plan = cost, plan
                self._run.submit(from_plan(self._instance, plan))

    def raise_bound(self, value: float) -> None:
        if value > self.bound:
            self.bound = value
            if math.isinf(value):
                self._run.infeasible("no plan meets the demand within the hours and the rules")
            else:
                self._run.bound(max(value - 1e-9 * max(value, 1.0), 0.0))


def solve(instance: Instance, run: chipbench.Run, params: NetworkParams = DEFAULTS) -> None:
    skip_if_out_of_range(arrays := to_arrays(instance))
    incumbent, rngs = Incumbent(instance, run, params), np.random.default_rng(run.seed).spawn(run.threads)
    baseline, workable = (
        baseline_of(instance),
        bool(len(arrays.hours) and arrays.volume.any()),
    )
    _construct(arrays, baseline, run, incumbent)
    if rounds := run.options["rounds"]:
        return _run_rounds(arrays, baseline, incumbent, params, rngs[0], rounds if workable else 0)
    searches = [Search(arrays, baseline, params.heuristic, params.stands, rng) for rng in rngs if workable]
    small = _is_small(arrays, params) and (arrays.begun < 0).all() and not baseline
    solved = small and incumbent.remaining() > params.mip_seconds and _run_mip(instance, arrays, run, incumbent, params)
    tasks = [] if solved else [_search_task(incumbent, search, searches) for search in searches]
    if run.options["prove"]:
        tasks.append(_bound_task(incumbent, arrays, run, [] if solved else searches, params))
    run_tasks(tasks, incumbent.remaining, run.threads, params.time_slice)


def solve_while_compiling(instance: Instance, run: chipbench.Run) -> bool:
    """What needs no kernels: greedy's plans. Returns False, as that is never the end."""
    skip_if_out_of_range(arrays := to_arrays(instance))
    if not run.options["rounds"]:
        _construct(arrays, baseline_of(instance), run, Incumbent(instance, run, DEFAULTS))
    return False


def _construct(arrays: Arrays, baseline: Baseline | None, run: chipbench.Run, incumbent: Incumbent) -> None:
    """Only greedy's first plan: the search soon does better than its later ones."""
    if first := next(greedy_plans(arrays, run), None):
        cost, plan = first
        incumbent.offer(cost + (change_cost(arrays, baseline, plan) if baseline else 0.0), plan)


def _is_small(arrays: Arrays, params: NetworkParams) -> bool:
    return bool(arrays.hours.size * (len(arrays.volume) + arrays.move_km.size) <= params.mip_size)


def _run_mip(
    instance: Instance, arrays: Arrays, run: chipbench.Run, incumbent: Incumbent, params: NetworkParams
) -> bool:
    """Returns whether the engine found nothing left to gain. Its bound is its own word, and is not passed on."""
    try:
        model = mip.Subproblem(instance, run, "tight")
    except chipbench.Skip:
        return False
    start = incumbent.plan and from_plan(instance, incumbent.plan)
    if solution := model.solve("highs", params.mip_share * incumbent.remaining(), start):
        incumbent.plan = to_plan(instance, solution)
        incumbent.cost = plan_cost(arrays, incumbent.plan)
    return model.solved


def _run_rounds(
    arrays: Arrays,
    baseline: Baseline | None,
    incumbent: Incumbent,
    params: NetworkParams,
    rng: np.random.Generator,
    rounds: int,
) -> None:
    ticks = itertools.count(0.0, params.seconds_per_tick)
    search = Search(arrays, baseline, params.heuristic, params.stands, rng, ticks.__next__) if rounds else None
    for _ in range(rounds):
        assert search
        search.fall_back_on(incumbent.cost, incumbent.plan)
        for _ in search.round(params.heuristic.repeatable_growth * params.heuristic.first_seconds * arrays.hours.size):
            incumbent.offer(search.cost, search.plan)
            if incumbent.remaining() <= 0:
                return


def _search_task(incumbent: Incumbent, search: Search, searches: list[Search]) -> Task:
    search.fall_back_on(incumbent.cost, incumbent.plan)
    steps = search.rounds(incumbent.remaining)

    def work(seconds: float) -> bool:
        search.adopt(min(searches, key=lambda other: other.cost))
        advance(steps, seconds)
        incumbent.offer(search.cost, search.plan)
        return True

    return Task(work, lambda: 1.0)


def _bound_task(
    incumbent: Incumbent, arrays: Arrays, run: chipbench.Run, searches: list[Search], params: NetworkParams
) -> Task:
    relaxed, added = without_rules(arrays)
    bounding, suggested = BoundSearch(relaxed, params.bound), set[bytes]()

    def work(seconds: float) -> bool:
        incumbent.raise_bound(bounding.advance(seconds, incumbent.cost + added) - added)
        for design in itertools.starmap(Design, bounding.choices()[:1]):
            if searches and design.key not in suggested:
                suggested.add(design.key)
                searches[len(suggested) % len(searches)].suggest(design)
        return not bounding.finished

    def share() -> float:
        if searches and run.remaining() < params.closing_share * run.time_limit:
            return params.closing_bound_share
        early = run.time_limit - run.remaining() < params.early_seconds or any(not each.outline for each in searches)
        return params.early_bound_share if early else params.late_bound_share

    return Task(work, share)
