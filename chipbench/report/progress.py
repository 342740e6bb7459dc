"""Progress on standard error: live lines on a terminal, and one line for each finished run when piped."""

import threading
import time
from typing import Self

from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from chipbench.harness.job import Job
from chipbench.harness.submissions import Ledger
from chipbench.report.terminal import number, plain, say
from chipbench.results.record import RunRecord

_SLOW_SETUP_SECONDS = 8.0
_COMPILING = "warming up, off the clock; a first run may compile for a minute or two"


class Progress:
    def __init__(self, console: Console, total: int) -> None:
        self._console, self._total, self._done = console, total, 0
        self._running: dict[int, tuple[Job, Ledger, float]] = {}
        self._live = Live(console=console, get_renderable=self._render, transient=True, redirect_stdout=False)

    def __enter__(self) -> Self:
        if self._console.is_terminal:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def started(self, job: Job, ledger: Ledger) -> None:
        self._running[id(job)] = job, ledger, time.monotonic()
        if not self._console.is_terminal:
            timer = threading.Timer(_SLOW_SETUP_SECONDS, self._explain_wait, (job, ledger))
            timer.daemon = True
            timer.start()

    def finished(self, job: Job, run: RunRecord) -> None:
        self._running.pop(id(job), None)
        self._done += 1
        if not self._console.is_terminal and self._total > 1 and run.ended != "interrupted":
            result = run.status if run.objective is None else f"{run.status} {number(run.objective)}"
            say(self._console, f"[{self._done}/{self._total}] {_name(job)}: {result} in {run.seconds:.2f} s")

    def _explain_wait(self, job: Job, ledger: Ledger) -> None:
        if ledger.clock_start is None and ledger.ending is None:
            say(self._console, f"{job.solver} is {_COMPILING}.")

    def _render(self) -> Group:
        lines = [_line(*running) for running in list(self._running.values())]
        return Group(*lines, *([plain(f"{self._done} of {self._total} runs done", "dim")] if self._total > 1 else []))


def _name(job: Job) -> str:
    return f"{job.solver} on {job.instance}, seed {job.seed}"


def _line(job: Job, ledger: Ledger, launched: float) -> Text:
    now = time.monotonic()
    if ledger.clock_start is None:
        return plain(f"{_name(job)}: {_COMPILING if now - launched > _SLOW_SETUP_SECONDS else 'starting'}")
    clock = f"{now - ledger.clock_start:.0f} of {job.limits.seconds:g} s"
    return plain(f"{_name(job)}: {clock}, best {number(ledger.objectives.last)}, bound {number(ledger.bounds.last)}")
