"""Progress on standard error: live lines on a terminal, and one line for each finished run when piped."""

import signal
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext

from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from chipbench.harness.cluster import LOCAL
from chipbench.harness.comparison import Monitor
from chipbench.harness.job import Job
from chipbench.harness.machine import usable_cores
from chipbench.harness.submissions import Submissions
from chipbench.harness.watch import GRACE_SECONDS
from chipbench.io.wording import duration, number
from chipbench.report.terminal import open_console, plain, say
from chipbench.results.record import RunRecord, signed

_SLOW_SETUP_SECONDS = 8.0
_POLL_SECONDS = 0.2
_COMPILING = "warming up, off the clock; a first run may compile for a minute or two"


class Progress(Monitor):
    """Also lets the user interrupt. With ``announce``, it first says how long the runs can take."""

    def __init__(self, *, announce: bool = False) -> None:
        self._console, self._announcing = open_console(stderr=True), announce
        self._total = self._done = 0
        self._running: dict[int, tuple[Job, Submissions, float]] = {}

    @contextmanager
    def watching(
        self, jobs: Sequence[Job], resumed: int, parallel: int, cluster: str | None
    ) -> Iterator[threading.Event]:
        self._total, self._done = len(jobs), 0
        if self._announcing:
            _announce(self._console, jobs, resumed, parallel, cluster)
        live = Live(console=self._console, get_renderable=self._render, transient=True, redirect_stdout=False)
        with _interruptible() as stop, live if self._console.is_terminal else nullcontext():
            yield stop

    def tell(self, news: str) -> None:
        say(self._console, news)

    def started(self, job: Job, submissions: Submissions) -> None:
        self._running[id(job)] = job, submissions, time.monotonic()
        if not self._console.is_terminal:
            threading.Thread(target=self._explain_wait, args=(job, submissions), daemon=True).start()

    def finished(self, job: Job, run: RunRecord) -> None:
        self._running.pop(id(job), None)
        self._done += 1
        if not self._console.is_terminal and self._total > 1 and run.ended != "interrupted":
            result = run.status if run.objective is None else f"{run.status} {number(run.objective)}"
            mark = ", disturbed" if run.disturbed else ""
            say(self._console, f"[{self._done}/{self._total}] {_name(job)}: {result} in {run.seconds:.2f} s{mark}")

    def _explain_wait(self, job: Job, submissions: Submissions) -> None:
        """Until the clock starts, say once that it takes long, and once that there is a solution already."""
        launched, explained = time.monotonic(), False
        while submissions.clock_start is None and submissions.ending is None:
            if not explained and (explained := _is_compiling(submissions, launched)):
                say(self._console, f"{job.solver} is {_COMPILING}.")
            if explained and (cost := signed(submissions.objectives.last, submissions.sign)) is not None:
                say(self._console, f"Meanwhile, {job.instance} has a first checked solution: {number(cost)}.")
                return
            time.sleep(_POLL_SECONDS)

    def _render(self) -> Group:
        lines = [_line(*running) for running in list(self._running.values())]
        return Group(*lines, *([plain(f"{self._done} of {self._total} runs done", "dim")] if self._total > 1 else []))


def _announce(console: Console, jobs: Sequence[Job], resumed: int, parallel: int, cluster: str | None) -> None:
    """Say how long the jobs can take."""
    if resumed:
        say(console, f"{resumed} of {resumed + len(jobs)} runs are in the store already.")
    if not (real := [job for job in jobs if not job.skip]):
        return
    if cluster not in (None, LOCAL):
        say(console, f"{len(real)} run{'s' * (len(real) > 1)} of up to {real[0].limits.seconds:g} s, on {cluster}.")
        return
    limits, parallel = real[0].limits, min(parallel, len(real))
    worst = duration(-(-len(real) // parallel) * (limits.seconds + GRACE_SECONDS))
    runs = f"{len(real)} run{'s' * (len(real) > 1)} of up to {limits.seconds:g} s, {parallel} at a time"
    say(console, f"{runs}: at most {worst}, plus start-up.")
    if (wanted := parallel * limits.threads) > usable_cores():
        say(console, f"Warning: {wanted} threads will share {usable_cores()} core(s), which distorts times.", "yellow")


@contextmanager
def _interruptible() -> Iterator[threading.Event]:
    """Ctrl-C and SIGTERM set an event instead of raising, so that no finished run is lost half-way to the store."""
    stop = threading.Event()
    previous = {number: signal.signal(number, lambda *_: stop.set()) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for each, handler in previous.items():
            signal.signal(each, handler)


def _name(job: Job) -> str:
    return f"{job.solver} on {job.instance}, seed {job.seed}"


def _is_compiling(submissions: Submissions, launched: float) -> bool:
    return submissions.early_start is not None or time.monotonic() - launched > _SLOW_SETUP_SECONDS


def _line(job: Job, submissions: Submissions, launched: float) -> Text:
    now = time.monotonic()
    best, bound = (
        number(signed(steps.last, submissions.sign)) for steps in (submissions.objectives, submissions.bounds)
    )
    if submissions.clock_start is not None:
        state = f"{now - submissions.clock_start:.0f} of {job.limits.seconds:g} s, best {best}, bound {bound}"
    elif submissions.objectives.last is not None:
        state = f"best {best} so far; compiling for a first run, {now - launched:.0f} s"
    else:
        state = _COMPILING if _is_compiling(submissions, launched) else "starting"
    return plain(f"{_name(job)}: {state}")
