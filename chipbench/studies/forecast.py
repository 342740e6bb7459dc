"""What is left to do of some jobs, and how long that can take."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from chipbench.harness.comparison import Comparison, take_over
from chipbench.harness.job import Job
from chipbench.harness.watch import GRACE_SECONDS
from chipbench.io.wording import count, duration
from chipbench.results.store import Store

HEADERS = "instance", "solver", "time limit", "seeds", "stored", "to run", "skipped, since"
NUMERIC = "time limit", "seeds", "stored", "to run"


class Forecast:
    """It only reads the store."""

    def __init__(self, jobs: Sequence[Job], store: Path | None) -> None:
        comparison = Comparison(jobs)
        if store:
            with Store(store, read_only=True) as opened:
                take_over(opened, comparison)
        self.jobs = jobs
        self.stored = [jobs[place] for place in comparison.records]
        self.pending = [job for place, job in enumerate(jobs) if place not in comparison.records and not job.skip]

    def rows(self) -> Iterator[Sequence[object]]:
        """One for each instance, solver and limits."""
        wanted, stored, pending = (
            Counter((job.instance, job.solver, job.limits, job.skip) for job in jobs)
            for jobs in (self.jobs, self.stored, self.pending)
        )
        for key, seeds in wanted.items():
            instance, solver, limits, skip = key
            yield instance, solver, f"{limits.seconds:g} s", seeds, stored[key], pending[key], skip

    def longest(self, parallel: int) -> float:
        """In seconds, if each job uses all its time and starts, in order, as soon as a place is free."""
        ends = [0.0] * parallel
        for job in self.pending:
            heapq.heapreplace(ends, ends[0] + job.limits.seconds + GRACE_SECONDS)
        return max(ends)

    def sentence(self, parallel: int) -> str:
        skipped = len(self.jobs) - len(self.stored) - len(self.pending)
        shares = f"{len(self.stored):,} in the store already, {skipped:,} skipped, {len(self.pending):,} to run"
        time = f" With {parallel} at a time, that takes at most {duration(self.longest(parallel))}, plus start-up."
        return f"{count(len(self.jobs), 'run')}: {shares}.{time if self.pending else ''}"
