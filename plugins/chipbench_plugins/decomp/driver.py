"""Shares the clock between the heuristic, the lower bound and, on small instances, the exact search."""

import itertools

import numpy as np

import chipbench
from chipbench.problems import network
from chipbench.problems.planning import Arrays, Instance, skip_if_out_of_range, to_arrays
from chipbench_plugins._shared.throughput import reporting
from chipbench_plugins.decomp import WARM_UP, bound, exact
from chipbench_plugins.decomp.heuristic.pool import Pool
from chipbench_plugins.decomp.heuristic.search import Search
from chipbench_plugins.decomp.incumbent import Incumbent
from chipbench_plugins.decomp.network import driver as network_driver
from chipbench_plugins.decomp.params import DecompParams
from chipbench_plugins.decomp.sharing import Task, advance, run_tasks
from chipbench_plugins.decomp.units import Units

DEFAULTS = DecompParams()
warm_up = chipbench.WarmUp(WARM_UP.parts)
"""For a solver that calls ``solve`` with other parameters."""


@reporting
def solve(instance: Instance | network.Instance, run: chipbench.Run, params: DecompParams = DEFAULTS) -> None:
    if isinstance(instance, network.Instance):
        return network_driver.solve(instance, run)
    skip_if_out_of_range(real := to_arrays(instance))
    units = Units(real)
    arrays, incumbent = units.arrays, Incumbent(instance, units, run, params)
    if not run.options["rounds"]:
        incumbent.construct()
    rngs = np.random.default_rng(run.seed).spawn(run.threads)
    pool = Pool(params.heuristic)
    searches = [Search(arrays, params.heuristic, rng, pool) for rng in rngs]
    if rounds := run.options["rounds"]:
        _run_rounds(incumbent, searches[0], rounds)
        return
    tasks = [_search_task(incumbent, search) for search in searches]
    if run.options["prove"]:
        tasks.append(_bound_task(incumbent, arrays, searches[0], params))
    if exact.applies(arrays, params.exact):
        tasks.append(_exact_task(incumbent, arrays, params))
    run_tasks(tasks, incumbent.remaining, run.threads, params.time_slice)


def solve_while_compiling(instance: Instance | network.Instance, run: chipbench.Run) -> bool:
    """What needs few kernels or none: greedy's plans, and the exact search where it should end. True if it did."""
    if isinstance(instance, network.Instance):
        return network_driver.solve_while_compiling(instance, run)
    skip_if_out_of_range(real := to_arrays(instance))
    if run.options["rounds"]:
        return False
    units, params = Units(real), DEFAULTS
    arrays, incumbent = units.arrays, Incumbent(instance, units, run, params)
    incumbent.construct()
    if exact.applies(arrays, params.exact) and len(arrays.volume) <= params.exact_easy_stands:
        task = _exact_task(incumbent, arrays, params)
        while (remaining := incumbent.remaining()) > 0 and task.work(min(params.time_slice, remaining)):
            pass
    return incumbent.closed


def _run_rounds(incumbent: Incumbent, search: Search, rounds: int) -> None:
    while search.rounds < rounds and incumbent.remaining() > 0:
        for _ in search.round():
            if search.best:
                incumbent.offer(*search.best)
            if incumbent.remaining() <= 0:
                return


def _search_task(incumbent: Incumbent, search: Search) -> Task:
    steps = itertools.chain.from_iterable(search.round() for _ in itertools.count())

    def work(seconds: float) -> bool:
        advance(steps, seconds)
        if search.best:
            incumbent.offer(*search.best)
        return True

    return Task(work, lambda: 1.0)


def _bound_task(incumbent: Incumbent, arrays: Arrays, search: Search, params: DecompParams) -> Task:
    bounding = bound.BoundSearch(arrays, params.bound)
    suggested: set[tuple[int, ...]] = set()

    def work(seconds: float) -> bool:
        if incumbent.remaining() < params.bound_min_seconds:
            return False
        incumbent.raise_bound(bounding.advance(seconds, incumbent.cost))
        for walk in map(tuple, bounding.walks()[: params.suggested_walks]):
            if walk and walk not in suggested:
                suggested.add(walk)
                search.suggest(walk)
        return not bounding.finished

    def share() -> float:
        return params.early_bound_share if incumbent.elapsed() < params.early_seconds else params.late_bound_share

    return Task(work, share, virtual_time=params.head_start)


def _exact_task(incumbent: Incumbent, arrays: Arrays, params: DecompParams) -> Task:
    search: exact.ExactSearch | None = None
    many_districts = exact.has_many_districts(arrays, params.exact)

    def work(seconds: float) -> bool:
        nonlocal search
        if search is None:
            if many_districts and incumbent.remaining() < params.exact_min_seconds:
                return False
            search = exact.ExactSearch(arrays, params.exact)
        search.advance(seconds, incumbent.cost, incumbent.plan)
        incumbent.offer(search.cost, search.plan)
        incumbent.raise_bound(search.bound)
        return not search.finished

    if many_districts:
        return Task(work, lambda: params.exact_many_districts_share, virtual_time=params.head_start)
    if len(arrays.volume) > params.exact_easy_stands:
        return Task(work, lambda: params.exact_hard_share)

    def share() -> float:
        tried = incumbent.elapsed() > params.exact_trial_seconds
        lags = search and search.bound < params.exact_lagging_ratio * incumbent.bound
        return params.exact_lagging_share if tried and lags else params.exact_easy_share

    return Task(work, share)
