"""What `compare` and `solve` share: running jobs with progress shown, until they are done or interrupted."""

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from chipbench.catalog.cases import Case
from chipbench.harness.cluster import LOCAL
from chipbench.harness.executors import execute
from chipbench.harness.job import Job
from chipbench.harness.machine import usable_cores
from chipbench.harness.schedule import best_known as best_known
from chipbench.harness.watch import GRACE_SECONDS
from chipbench.plugin.registry import Registry
from chipbench.report.progress import Progress
from chipbench.report.terminal import duration, open_console, say
from chipbench.results.record import RunRecord

INTERRUPTED = 130


def input_files(registry: Registry, cases: Sequence[Case]) -> list[Path | None]:
    return [*(case.path for case in cases), *(Path(source.name) for source in registry.sources if source.code)]


def announce(jobs: Sequence[Job], parallel: int, resumed: int, cluster: str | None = None) -> None:
    """Say how long the jobs can take."""
    console = open_console(stderr=True)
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


def run_all(
    jobs: Sequence[Job], parallel: int, keep: Callable[[Job, RunRecord], None], cluster: str | None = None
) -> bool:
    """Hand each run to ``keep`` as it ends. Returns whether the user interrupted."""
    with (
        _interruptible() as stop,
        Progress(console := open_console(stderr=True), len(jobs)) as progress,
        closing(
            execute(jobs, parallel, cluster, stop=stop, observer=progress.started, tell=partial(say, console))
        ) as finished,
    ):
        for job, record in finished:
            keep(job, record)
            progress.finished(job, record)
        return stop.is_set()


@contextmanager
def _interruptible() -> Iterator[threading.Event]:
    """Ctrl-C and SIGTERM set an event instead of raising, so that no finished run is lost half-way to the store."""
    stop = threading.Event()
    previous = {number: signal.signal(number, lambda *_: stop.set()) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
