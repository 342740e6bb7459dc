"""Turns a job into a run record. Every executor, local or remote, comes down to ``run_job``."""

import math
import platform
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

import chipbench
from chipbench.catalog.cases import Case
from chipbench.harness import worker
from chipbench.harness.job import Job
from chipbench.harness.machine import describe_machine, worker_environment
from chipbench.harness.submissions import Ledger
from chipbench.harness.watch import Watch
from chipbench.plugin.isolation.process import Tree
from chipbench.plugin.registry import Registry
from chipbench.plugin.source import Source
from chipbench.results.record import RunRecord

Observer = Callable[[Job, Ledger], None]
"""Is given a job's ledger when its worker starts, and may read it from then on to show progress."""

_loading = threading.Lock()


def run_job(job: Job, stop: threading.Event | None = None, observer: Observer | None = None) -> RunRecord:
    """Run a job in a fresh process. Setting ``stop`` ends it at once, with what it has found so far."""
    provenance = stamp(job)
    if job.skip:
        return RunRecord(**provenance, status="skipped", ended="skipped", message=job.skip)
    with _loading:
        ledger = Ledger(_case(job.plugins, job.problem, job.instance_json), job.limits.seconds)
    if observer:
        observer(job, ledger)
    try:
        tree = Tree(worker.__name__, worker.request_for(job), worker_environment(job.limits.threads, job.seed))
    except OSError as error:
        message = f"its process could not be started ({error.strerror}). Free some memory or disk, or lower --jobs"
        ledger.end(0.0, "crashed", message)
        return RunRecord(**provenance, **ledger.outcome())
    watch = Watch(tree, ledger, job.limits, stop or threading.Event())
    with ThreadPoolExecutor(1) as thread:
        watching = thread.submit(watch)
        try:
            for seconds, solution in watch.backlog:
                ledger.judge(seconds, solution)
        finally:
            watch.abandoned = True
        watching.result()
    cpu = None if tree.cpu_seconds is None else round(max(tree.cpu_seconds - ledger.setup_cpu_seconds, 0.0), 3)
    peak = round(tree.peak_bytes / 2**20, 1)
    return RunRecord(**provenance, **ledger.outcome(), cpu_seconds=cpu, peak_memory_mb=peak, log=tree.log.text())


@lru_cache(maxsize=2)
def _case(plugins: tuple[Source, ...], problem_name: str, instance_json: str) -> Case:
    """The harness's own copy of the instance, which no solver can touch."""
    problem = Registry(plugins).problem(problem_name)
    return Case(problem, problem.instance.model_validate_json(instance_json))


def stamp(job: Job) -> dict[str, Any]:
    """The fields of a record that say what runs, where and when."""
    copied = "instance solver seed problem instance_hash origin solver_name solver_version source_hash notice key"
    return {name: getattr(job, name) for name in copied.split()} | {
        "options": {key: str(v) if v in (math.inf, -math.inf) else v for key, v in job.options.items()},
        "time_limit": job.limits.seconds,
        "memory_limit": job.limits.memory_mb,
        "threads": job.limits.threads,
        "host": platform.node(),
        "machine": describe_machine(),
        "started": datetime.now(UTC).isoformat(timespec="milliseconds"),
        "chipbench_version": chipbench.__version__,
        "id": uuid.uuid4().hex,
    }
