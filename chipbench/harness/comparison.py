"""The one way to run jobs: take over those that a store holds, and run the rest here or on a cluster."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace

from chipbench.errors import InputError
from chipbench.harness.cluster import run_on_cluster
from chipbench.harness.job import Job
from chipbench.harness.local import run_locally
from chipbench.harness.machine import core_sets
from chipbench.harness.runner import case_for
from chipbench.harness.submissions import Submissions
from chipbench.results.merging import next_edition
from chipbench.results.record import RunRecord
from chipbench.results.store import DamagedRecord, Store
from chipbench.results.verification import Verifier


class Monitor:
    """Is told how a comparison goes. This one shows nothing."""

    @contextmanager
    def watching(
        self, jobs: Sequence[Job], resumed: int, parallel: int, cluster: str | None
    ) -> Iterator[threading.Event]:
        """Surrounds the runs of ``jobs``. Setting the event that it yields ends them."""
        yield threading.Event()

    def started(self, job: Job, submissions: Submissions) -> None:
        """A local worker has started. ``submissions`` may be read from now on."""

    def finished(self, job: Job, run: RunRecord) -> None:
        """A run has ended, and is in the store."""

    def tell(self, news: str) -> None:
        """There is other news, as of the cluster."""


class Comparison:
    """Jobs, and the records that they have so far."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        self.jobs = jobs
        self.records: dict[int, RunRecord] = {}
        """By the job's place. An interrupted run has one too, with what it had found."""
        self.interrupted = False
        self.notes: list[str] = []
        """On stored runs that were not taken over."""

    @property
    def runs(self) -> list[RunRecord]:
        """The finished runs, in the order of the jobs."""
        return [run for _, run in sorted(self.records.items()) if run.ended != "interrupted"]

    @property
    def unfinished(self) -> int:
        return len(self.jobs) - len(self.runs)


class Aborted(InputError):
    """The cluster or the store failed. ``comparison`` holds the runs that had finished."""

    def __init__(self, reason: InputError, comparison: Comparison) -> None:
        super().__init__(str(reason))
        self.comparison = comparison


def run_comparison(
    jobs: Sequence[Job],
    *,
    store: Store | None = None,
    resume: bool = True,
    rename: bool = False,
    parallel: int = 1,
    pin: bool = False,
    cluster: str | None = None,
    monitor: Monitor | None = None,
    after_each: Callable[[Job, RunRecord], None] = lambda job, run: None,
) -> Comparison:
    """Each finished run is committed, and given to ``after_each``, before another takes its place on this machine.

    With ``rename``, the store too takes the jobs' names and parameters for the runs that it had.
    """
    comparison, monitor = Comparison(jobs), monitor or Monitor()
    if pin and cluster is not None:
        raise InputError("--pin: works on this machine only. On a cluster, let its scheduler assign the cores.")
    slots = core_sets(parallel, max((job.limits.threads for job in jobs), default=1)) if pin else [[]] * parallel
    if store:
        _join(store, comparison, resume, rename)
    places = {id(job): place for place, job in enumerate(jobs) if place not in comparison.records}
    pending = [jobs[place] for place in places.values()]
    with monitor.watching(pending, len(comparison.records), parallel, cluster) as stop:
        if cluster is None or not pending:
            results = run_locally(pending, slots, stop, monitor.started)
        else:
            results = run_on_cluster(pending, cluster, parallel, stop, monitor.tell)
        try:
            with closing(results):
                for job, run in results:
                    comparison.records[places[id(job)]] = run
                    if run.ended != "interrupted":
                        if store:
                            store.add([run])
                        after_each(job, run)
                    monitor.finished(job, run)
        except InputError as error:
            raise Aborted(error, comparison) from None
        comparison.interrupted = stop.is_set()
    return comparison


def take_over(store: Store, comparison: Comparison, rename: bool = False) -> None:
    """Give the comparison the store's sound runs of the same jobs, under their names here. This only reads."""
    verifier = Verifier()
    names = {(job.key, job.solver) for job in comparison.jobs} if rename else set()
    for place, job in enumerate(comparison.jobs):
        try:
            if run := store.finished(job.key):
                same = (run.key, run.instance_hash, run.seed) == (job.key, job.instance_hash, job.seed)
                if fault := verifier.fault(run, case_for(job)) if same else "it is a run of another job":
                    raise DamagedRecord(fault)
                parameters = job.parameters if rename else {**run.parameters, **job.parameters}
                twins = run.solver != job.solver and (job.key, run.solver) in names  # the name is still in use
                renamed = rename and not twins and (run.solver, run.parameters) != (job.solver, parameters)
                comparison.records[place] = replace(
                    run,
                    id=next_edition(run.id) if renamed else run.id,
                    instance=job.instance,
                    instance_file=job.instance_file,
                    solver=job.solver,
                    parameters=parameters,
                    cost_unit=case_for(job).cost_unit,
                )
        except DamagedRecord as fault:
            which = f"{job.solver} on {job.instance} with seed {job.seed}"
            comparison.notes.append(f"The stored run of {which} was not reused, since {fault}.")


def _join(store: Store, comparison: Comparison, resume: bool, rename: bool) -> None:
    for hash_, document in {job.instance_hash: job.instance_json for job in comparison.jobs}.items():
        store.add_instance(hash_, document)
    if resume:
        take_over(store, comparison, rename)
    store.add(comparison.runs)
