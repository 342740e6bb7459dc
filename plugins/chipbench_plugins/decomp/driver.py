"""Shares the clock between the heuristic, the lower bound and, on small instances, the exact search."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

import chipbench
from chipbench.problems.planning import Arrays, Instance, Plan, from_plan, to_arrays
from chipbench_plugins.decomp import bound, exact
from chipbench_plugins.decomp.heuristic.lots import oversized
from chipbench_plugins.decomp.heuristic.search import Search

_SLICE = 0.05
"""Seconds that a task runs before the next is chosen."""
_LONGEST_PROOF_STEP = 0.3
_WIDE_SET_UP = 3.0
"""The seconds that must be left to start the exact search on many districts, since its set-up cannot be cut short."""
_OVERSIZED_SHARE = 0.05
"""With this share of the wood in oversized stands, a second kind of search keeps them for the weeks that they fit."""
_CLOSED = 5e-7
"""A gap this small ends the run."""
_PLANS_FIRST = 10.0
"""For this many seconds the bound gets a small share of the time; afterwards, most of it."""


class Board:
    """The best plan and bound of all tasks, passed on to the harness."""

    def __init__(self, instance: Instance, run: chipbench.Run) -> None:
        self.cost, self.bound = math.inf, -math.inf
        self._instance, self._run = instance, run
        self._lock = threading.Lock()
        self._reserve = 0.15 + 2e-5 * len(instance.stands)

    def remaining(self) -> float:
        """Seconds of work left: none once the bound meets the plan. Some time is kept to hand in the last plan."""
        if self.bound >= self.cost * (1 - _CLOSED):
            return 0.0
        return max(self._run.remaining() - min(self._reserve, self._run.time_limit / 4), 0.0)

    def elapsed(self) -> float:
        return self._run.time_limit - self._run.remaining()

    def offer(self, cost: float, plan: Plan | None) -> None:
        with self._lock:
            if plan is not None and cost < self.cost:
                self.cost = cost
                self._run.submit(from_plan(self._instance, plan))

    def prove(self, value: float) -> None:
        with self._lock:
            if value <= self.bound:
                return
            self.bound = value
            if math.isinf(value):
                self._run.infeasible("no plan meets the demand within the hours and the rules")
            else:
                self._run.bound(value - 1e-9 * value)


@dataclass
class Task:
    work: Callable[[float], bool]
    """Works for about so many seconds, and returns whether there is more to do."""
    share: Callable[[], float]
    due: float = 0.0
    """Its time so far, each second divided by the share that it had then. The task with the least runs next."""


def solve(instance: Instance, run: chipbench.Run) -> None:
    arrays, board = to_arrays(instance), Board(instance, run)
    rngs = np.random.default_rng(run.seed).spawn(run.threads)
    searches = [Search(arrays, rng) for rng in rngs]
    if arrays.volume[oversized(arrays)].sum() > _OVERSIZED_SHARE * arrays.volume.sum():
        searches += [Search(arrays, rng.spawn(1)[0], fitted=True) for rng in rngs]
    if rounds := run.options["rounds"]:
        _repeatable(board, searches[0], rounds)
        return
    tasks = [_search_task(board, search) for search in searches]
    if run.options["prove"]:
        tasks.append(_bound_task(board, arrays, searches[0]))
    if exact.applies(arrays):
        tasks.append(_exact_task(board, arrays))
    lock = threading.Lock()
    if run.threads == 1:
        _take_turns(board, tasks, lock)
        return
    with ThreadPoolExecutor(run.threads) as pool:
        list(pool.map(lambda _: _take_turns(board, tasks, lock), rngs))


def warm_up() -> None:
    one, index, move = np.ones(1), np.zeros(1, np.int64), np.zeros((1, 1))
    arrays = Arrays(
        one, one, index, index, index, one < 0, one, one, 0 * one, move, move, 0.0, 1.0, 0.0, np.inf, np.inf, -1
    )
    for _ in Search(arrays, np.random.default_rng(0)).round():
        pass
    bound.warm_up()
    exact.warm_up()


def _take_turns(board: Board, waiting: list[Task], lock: threading.Lock) -> None:
    while (remaining := board.remaining()) > 0:
        with lock:
            waiting.sort(key=lambda task: task.due)
            task = waiting.pop(0)
        started = time.monotonic()
        if task.work(min(_SLICE, remaining)):
            task.due += (time.monotonic() - started) / task.share()
            with lock:
                waiting.append(task)


def _repeatable(board: Board, search: Search, rounds: int) -> None:
    while search.rounds < rounds and board.remaining() > 0:
        for _ in search.round():
            if search.best:
                board.offer(*search.best)
            if board.remaining() <= 0:
                return


def _search_task(board: Board, search: Search) -> Task:
    def forever() -> Iterator[None]:
        while True:
            yield from search.round()

    steps = forever()

    def work(seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            next(steps)
        if search.best:
            board.offer(*search.best)
        return True

    def share() -> float:
        return 1.0 if board.cost == math.inf or (search.best and search.best.cost <= 1.1 * board.cost) else 0.25

    return Task(work, share)


def _bound_task(board: Board, arrays: Arrays, search: Search) -> Task:
    prover = bound.Prover(arrays)
    suggested: set[tuple[int, ...]] = set()

    def work(seconds: float) -> bool:
        if board.remaining() < _LONGEST_PROOF_STEP:
            return False
        board.prove(prover.advance(seconds, board.cost))
        for walk in map(tuple, prover.walks()[:2]):
            if walk and walk not in suggested:
                suggested.add(walk)
                search.suggest(walk)
        return not prover.finished

    # Its first turn waits until the search has had time for a first plan.
    return Task(work, lambda: 0.2 if board.elapsed() < _PLANS_FIRST else 2.5, due=0.4)


def _exact_task(board: Board, arrays: Arrays) -> Task:
    search: exact.ExactSearch | None = None
    wide = exact.is_wide(arrays)

    def work(seconds: float) -> bool:
        nonlocal search
        if search is None:
            if wide and board.remaining() < _WIDE_SET_UP:
                return False
            search = exact.ExactSearch(arrays)
        search.advance(seconds, board.cost)
        board.offer(search.cost, search.plan)
        board.prove(search.bound)
        return not search.finished

    if wide:
        return Task(work, lambda: 1.0, due=0.4)
    return Task(work, lambda: 6.0 if len(arrays.volume) <= 40 else 0.5)
