"""The executor that runs jobs on this machine."""

import threading
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice

from chipbench.harness.job import Job
from chipbench.harness.runner import Observer, run_job
from chipbench.results.record import RunRecord


def run_locally(
    jobs: Sequence[Job], slots: Sequence[Sequence[int]], stop: threading.Event, observer: Observer
) -> Generator[tuple[Job, RunRecord], None, None]:
    """Yield each job with its record as it ends. Once ``stop`` is set, running jobs are cut short and none starts.

    One job runs at a time in each slot, pinned to the slot's cores if it has any.
    """
    waiting, free, alone = iter(jobs), list(slots), min(len(slots), len(jobs)) == 1
    running: dict[Future[RunRecord], tuple[Job, Sequence[int]]] = {}
    with ThreadPoolExecutor(len(slots)) as threads:
        try:
            while True:
                for job in islice(waiting, 0 if stop.is_set() else len(free)):
                    cores = free.pop()
                    running[threads.submit(run_job, job, stop, observer, cores, alone)] = job, cores
                if not running:
                    return
                for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
                    job, cores = running.pop(future)
                    free.append(cores)
                    yield job, future.result()
        finally:
            if running:
                stop.set()
