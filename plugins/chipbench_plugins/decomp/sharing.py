"""Shares the clock, and the threads, between the parts of a solver."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass


@dataclass
class Task:
    work: Callable[[float], bool]
    """Works for about so many seconds, and returns whether there is more to do."""
    share: Callable[[], float]
    virtual_time: float = 0.0
    """Its time so far, each second divided by the share that it had then. The task with the least runs next."""


def run_tasks(waiting: list[Task], remaining: Callable[[], float], threads: int, time_slice: float) -> None:
    """Until no time remains, or no task."""
    lock = threading.Lock()

    def take_turns(_: int) -> None:
        while (seconds := remaining()) > 0:
            with lock:
                if not waiting:
                    return
                waiting.sort(key=lambda task: task.virtual_time)
                task = waiting.pop(0)
            started = time.monotonic()
            if task.work(min(time_slice, seconds)):
                task.virtual_time += (time.monotonic() - started) / task.share()
                with lock:
                    waiting.append(task)

    if threads == 1:
        return take_turns(0)
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(take_turns, range(threads)))


def advance(steps: Iterator[None], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        next(steps)


def until(clock: Callable[[], float], end: float) -> Iterator[float]:
    """The share that has passed of the time until then, again and again."""
    start = now = clock()
    while now < end:
        yield (now - start) / (end - start)
        now = clock()
