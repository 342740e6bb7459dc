"""Simulated nights, which drive the nightly's real decisions.

``noise.csv`` was measured on a busy virtual machine: the reference job, then a fixed job of 0.2 s, 100 times in turn.
Each simulated run replays one of those moments, so the reference job is as poor a witness as it was there.
"""

import csv
import random
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from statistics import median

from chipbench.studies.nightly.detect import conclude, rerun_suspects
from chipbench.studies.nightly.reference import Pace
from chipbench.studies.nightly.series import Reading, Trial

LIMIT = 10.0
_ROWS = [
    list(map(float, row))
    for row in csv.reader((Path(__file__).parents[1] / "data/nightly/noise.csv").read_text().splitlines()[1:])
]
_USUAL = median(row[3] for row in _ROWS)


@dataclass(frozen=True)
class Moment:
    """The processor and wall time that a second of work takes, and what the reference job showed."""

    cpu: float
    wall: float
    pace: Pace

    def slowed(self, cpu=1.0, crowding=1.0):
        return Moment(
            self.cpu * cpu, self.wall * cpu * crowding, Pace(self.pace.cpu * cpu, self.pace.crowding * crowding)
        )


NOISY = [Moment(a[3] / _USUAL, a[2] / _USUAL, Pace(*a[:2]).around(Pace(*b[:2]))) for a, b in pairwise(_ROWS)]
QUIET = [Moment(1.0, 1.0, Pace(0.1, 1.0))]


@dataclass(frozen=True)
class Model:
    """A solver. ``slower`` scales its work and ``worse`` its objective; ``scatter`` is luck that no seed fixes."""

    kind: str
    seconds: float = 1.0
    seeds: int = 1
    scatter: float = 0.0
    slower: float = 1.0
    worse: float = 1.0
    edition: int = 0

    def trial(self, moment, rng):
        best = 1000 * self.worse * (1 + rng.gauss(0, self.scatter))
        wall, cpu = (self.seconds * self.slower * factor for factor in (moment.wall, moment.cpu))
        if self.kind == "benchmark":
            return Trial("timed", wall, cpu, moment.pace)
        if self.kind == "sleeper":
            wall, cpu = self.seconds * self.slower + 0.002 * moment.wall, 0.002 * moment.cpu
        if self.kind in ("heuristic", "sleeper") or (self.kind == "exact" and wall < LIMIT):
            bounds = [(wall, best)] if self.kind == "exact" else []
            return Trial("optimal" if bounds else "feasible", wall, cpu, moment.pace, LIMIT, [(wall, best)], bounds)
        objectives, bounds = self._search(best, wall)
        rates = {"moves_per_second": 1e6 / cpu} if self.kind == "annealer" else {}
        return Trial("feasible", LIMIT, LIMIT * cpu / wall, moment.pace, LIMIT, objectives, bounds, rates=rates)

    def _search(self, best, wall):
        """``wall`` is what its ``seconds`` of work take tonight."""
        if self.kind == "exact":
            return [(wall / 10, best * 1.05)], [(wall / 10, best * 0.9)]
        if self.kind == "annealer":  # cools by the clock, and ends higher when it gets less work done
            return [(LIMIT * step / 20, best * (1 + 0.1 * (1 - step / 20) + 0.01 * wall)) for step in range(1, 21)], []
        works = [work for step in range(30) if (work := 0.1 * 1.2**step) * wall <= LIMIT]
        return [(work * wall, best * (1 + 0.1 / work**0.5)) for work in works], []


class Simulation:
    def __init__(self, suite, moments=NOISY, seed=0):
        self.suite, self.moments, self.rng = dict(suite), moments, random.Random(seed)
        self.histories, self.count = defaultdict(list), 0

    def change(self, name, **changes):
        self.suite[name] = replace(self.suite[name], edition=self.suite[name].edition + 1, **changes)

    def fork(self, names, seed):
        other = Simulation({name: self.suite[name] for name in names}, self.moments, seed)
        other.histories, other.count = {name: list(self.histories[name]) for name in names}, self.count
        return other

    def night(self, accept=False, **machine):
        """Its findings."""

        def sample(name):
            model, rng = self.suite[name], self.rng
            return [model.trial(rng.choice(self.moments).slowed(**machine), rng) for _ in range(model.seeds)]

        self.count += 1
        tonight = [
            Reading(name, name, provenance={"source hash": model.edition}, night=self.count, samples=[sample(name)])
            for name, model in self.suite.items()
        ]
        tonight = rerun_suspects(tonight, self.histories, lambda again: {r.series: sample(r.series) for r in again})
        for reading in tonight:
            self.histories[reading.series].append(conclude(self.histories[reading.series], reading, accept))
        return [finding for name in self.suite for finding in self.histories[name][-1].findings]
