"""The choice between this machine and a cluster."""

import threading
from collections.abc import Callable, Generator, Sequence

from chipbench.harness.cluster import run_on_cluster
from chipbench.harness.job import Job
from chipbench.harness.local import run_locally
from chipbench.harness.runner import Observer
from chipbench.results.record import RunRecord


def execute(
    jobs: Sequence[Job],
    parallel: int = 1,
    cluster: str | None = None,
    *,
    stop: threading.Event | None = None,
    observer: Observer | None = None,
    tell: Callable[[str], None] = lambda _: None,
) -> Generator[tuple[Job, RunRecord], None, None]:
    """Yield each job with its record as it ends. Closing the generator, or setting ``stop``, ends the running ones."""
    if cluster is None or not jobs:
        return run_locally(jobs, parallel, stop, observer)
    return run_on_cluster(jobs, cluster, parallel, stop or threading.Event(), tell)
