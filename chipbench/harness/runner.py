"""Turns a job into a run record. Every executor, local or remote, comes down to ``run_job``."""

import math
import platform
import threading
import uuid
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime
from functools import lru_cache

from chipbench.catalog.cases import Case
from chipbench.harness import worker
from chipbench.harness.job import Job
from chipbench.harness.machine import describe_machine, worker_environment
from chipbench.harness.submissions import Submissions
from chipbench.harness.watch import Watch
from chipbench.plugin.isolation.process import Tree
from chipbench.plugin.registry import Registry
from chipbench.plugin.source import Source
from chipbench.plugin.version import VERSION
from chipbench.results.record import RunRecord

Observer = Callable[[Job, Submissions], None]
"""Is given a job's submissions when its worker starts, and may read it from then on to show progress."""

_loading = threading.Lock()


def run_job(
    job: Job,
    stop: threading.Event | None = None,
    observer: Observer | None = None,
    cores: Sequence[int] = (),
    alone: bool = False,
) -> RunRecord:
    """Run a job in a fresh process. Setting ``stop`` ends it at once, with what it has found so far."""
    record = new_record(job)
    if job.skip:
        return replace(record, status="skipped", ended="skipped", message=job.skip)
    submissions = Submissions(case_for(job), job.limits.seconds, eager=job.eager)
    if observer:
        observer(job, submissions)
    try:
        request = worker.request_for(replace(job, cores=cores, alone=alone))
        tree = Tree(worker.__name__, request, worker_environment(job.limits.threads, job.seed))
    except OSError as error:
        message = f"its process could not be started ({error.strerror}). Free some memory or disk, or lower --jobs"
        submissions.end(0.0, "crashed", message)
        return submissions.complete(record)
    watch = Watch(tree, submissions, job.limits, stop or threading.Event())
    with ThreadPoolExecutor(1) as thread:
        watching = thread.submit(watch)
        try:
            for seconds, solution in watch.backlog:
                submissions.check(seconds, solution)
        finally:
            watch.abandoned = True
        watching.result()
    cpu = None if tree.cpu_seconds is None else round(max(tree.cpu_seconds - submissions.setup_cpu_seconds, 0.0), 3)
    peak = round(tree.peak_bytes / 2**20, 1)
    disturbed = (
        None if submissions.clock_start is None or submissions.ending == "skipped" else watch.disturbance.reason()
    )
    record = replace(record, disturbed=disturbed)
    return replace(submissions.complete(record), cpu_seconds=cpu, peak_memory_mb=peak, log=tree.log.text())


def case_for(job: Job) -> Case:
    """The harness's own copy of the instance, which no solver can touch."""
    with _loading:
        return _case(job.plugins, job.problem, job.instance_json)


@lru_cache(maxsize=2)
def _case(plugins: tuple[Source, ...], problem_name: str, instance_json: str) -> Case:
    problem = Registry(plugins).problem(problem_name)
    return Case(problem, problem.instance.model_validate_json(instance_json))


def new_record(job: Job) -> RunRecord:
    """A record that says what runs, where and when, and has no result yet."""
    return RunRecord(
        instance=job.instance,
        solver=job.solver,
        seed=job.seed,
        status="no_solution",
        problem=job.problem,
        instance_hash=job.instance_hash,
        instance_file=job.instance_file,
        origin=job.origin,
        maximise=job.maximise,
        parameters=job.parameters,
        solver_name=job.solver_name,
        options={key: str(value) if value in (math.inf, -math.inf) else value for key, value in job.options.items()},
        solver_version=job.solver_version,
        source_hash=job.source_hash,
        notice=job.notice,
        time_limit=job.limits.seconds,
        memory_limit=job.limits.memory_mb,
        threads=job.limits.threads,
        host=platform.node(),
        machine=describe_machine(),
        started=datetime.now(UTC).isoformat(timespec="milliseconds"),
        chipbench_version=VERSION,
        id=uuid.uuid4().hex,
        key=job.key,
    )
