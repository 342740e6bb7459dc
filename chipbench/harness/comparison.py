"""The runs of one comparison: those that a store already holds, and the rest as an executor delivers them."""

from collections.abc import Sequence
from dataclasses import replace

from chipbench.harness.job import Job
from chipbench.results.record import RunRecord
from chipbench.results.store import Store


class Comparison:
    def __init__(self, jobs: Sequence[Job], store: Store | None = None, command: Sequence[str] = ()) -> None:
        self._jobs, self._store = jobs, store
        self._records: dict[tuple[str, str, int], RunRecord] = {}
        if store:
            self._number = store.begin_comparison(command)
            for hash_, document in {job.instance_hash: job.instance_json for job in jobs}.items():
                store.add_instance(hash_, document)

    @property
    def pending(self) -> list[Job]:
        return [job for job in self._jobs if _place(job) not in self._records]

    @property
    def runs(self) -> list[RunRecord]:
        """The finished runs, in the order of the jobs."""
        return [self._records[_place(job)] for job in self._jobs if _place(job) in self._records]

    def resume(self) -> None:
        """Take over the store's finished runs of the same jobs, under the names that they have here."""
        if self._store:
            for job in self.pending:
                if record := self._store.finished(job.key):
                    self._records[_place(job)] = replace(record, instance=job.instance, solver=job.solver)
            self._store.add(self._number, self.runs)

    def add(self, job: Job, record: RunRecord) -> None:
        """Keep and commit a run, unless it was interrupted and so measures nothing."""
        if record.ended != "interrupted":
            self._records[_place(job)] = record
            if self._store:
                self._store.add(self._number, [record])


def _place(job: Job) -> tuple[str, str, int]:
    return job.instance, job.solver, job.seed
