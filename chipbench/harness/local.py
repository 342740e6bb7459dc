"""The executor that runs jobs on this machine."""

import threading
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice

from chipbench.harness.job import Job
from chipbench.harness.runner import Observer, run_job
from chipbench.results.record import RunRecord


def run_locally(
    jobs: Sequence[Job], parallel: int = 1, stop: threading.Event | None = None, observer: Observer | None = None
) -> Generator[tuple[Job, RunRecord], None, None]:
    """Yield each job with its record as it ends. Once ``stop`` is set, running jobs are cut short and none starts."""
    stop = stop or threading.Event()
    waiting = iter(jobs)
    running: dict[Future[RunRecord], Job] = {}
    with ThreadPoolExecutor(parallel) as threads:
        try:
            while True:
                for job in islice(waiting, 0 if stop.is_set() else parallel - len(running)):
                    running[threads.submit(run_job, job, stop, observer)] = job
                if not running:
                    return
                for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        finally:
            if running:
                stop.set()
