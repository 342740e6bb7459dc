"""What the nightly measures and remembers. A series is one solver on one instance, or one benchmark, over nights."""

import hashlib
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean, median
from typing import Any, Literal

from chipbench.results.record import RunRecord, signed
from chipbench.studies.nightly.reference import Pace

Steps = Sequence[tuple[float, float]]
"""The time and value of each improvement."""
Kind = Literal["regression", "drift", "wrong", "error", "not_loaded", "nothing_measured"]

RATE_SUFFIX = "_per_second"
_STEP_RATIO = 1.03


@dataclass(frozen=True)
class Trial:
    """One run, or the mean round of a benchmark, with the machine's pace at the time."""

    status: str
    wall: float
    cpu: float
    pace: Pace
    limit: float | None = None
    """None for a benchmark."""
    objectives: Steps = ()
    bounds: Steps = ()
    failure: str = ""
    """Why it was skipped or invalid, or how it crashed, perhaps after finding a solution."""
    rates: Mapping[str, float] = field(default_factory=dict)
    """The solver's metrics of work done per second of CPU time."""

    def own_seconds(self, scale: float = 1.0) -> float:
        """Its time without waiting for a core, on a processor that needs ``scale`` times as long."""
        busy = min(self.cpu, self.wall)
        return busy * scale + max(0.0, self.wall - busy * self.pace.crowding)


Sample = Sequence[Trial]
"""A trial for each seed."""


@dataclass(frozen=True)
class Finding:
    """A reason to exit 1, unless it was accepted."""

    kind: Kind
    message: str
    solver: str = ""
    instance: str = ""
    measure: str = ""
    change: float | None = None
    """By what fraction the measure is worse."""
    changed: Sequence[str] = ()
    accepted: bool = False

    @property
    def sentence(self) -> str:
        subject = title(self.solver, self.instance)
        return f"{subject}: {self.message}" if subject else self.message


@dataclass(frozen=True)
class Reading:
    """A series on one night. A benchmark has its name in ``solver``, and no instance."""

    series: str
    solver: str
    instance: str = ""
    setting: Mapping[str, Any] = field(default_factory=dict)
    """What must stay the same within a series."""
    provenance: Mapping[str, Any] = field(default_factory=dict)
    """What may change within a series, and so explain a regression."""
    night: int = 0
    samples: Sequence[Sample] = ()
    findings: Sequence[Finding] = ()
    notes: Sequence[str] = ()
    accepted: bool = False
    """Whether the baseline starts again here."""
    sign: int = 1
    """−1 for a maximised objective. Trials hold objectives and bounds times this, so that less is better."""

    @property
    def title(self) -> str:
        return title(self.solver, self.instance)

    @cached_property
    def measured(self) -> list[Sample]:
        """The samples in which something ran and nothing was refused or failed outright."""
        statuses = [({trial.status for trial in sample}, sample) for sample in self.samples]
        return [sample for seen, sample in statuses if seen != {"skipped"} and not seen & {"invalid", "error"}]

    @cached_property
    def objective(self) -> float | None:
        return signed(_level([trial.objectives for trial in sample] for sample in self.measured), self.sign)

    @cached_property
    def bound(self) -> float | None:
        return signed(_level([trial.bounds for trial in sample] for sample in self.measured), self.sign)

    @cached_property
    def seconds(self) -> float | None:
        """Own time, or the limit where that was reached."""
        means = [fmean(t.wall if t.wall == t.limit else t.own_seconds() for t in sample) for sample in self.measured]
        return median(means) if means else None

    def level(self, name: str) -> float | None:
        """Its ``objective``, ``bound`` or ``seconds``, or one of its rates."""
        return {"objective": self.objective, "bound": self.bound, "seconds": self.seconds, **self.rates}.get(name)

    @cached_property
    def rates(self) -> dict[str, float]:
        """The median of each, over the trials that have it."""
        trials = [trial for sample in self.measured for trial in sample]
        names = dict.fromkeys(name for trial in trials for name in trial.rates)
        return {name: median(trial.rates[name] for trial in trials if name in trial.rates) for name in names}


@dataclass(frozen=True)
class Night:
    """All that one call found. ``findings`` and ``notes`` are those of no single series."""

    number: int
    started: str
    commit: str
    machine: Mapping[str, Any]
    readings: Sequence[Reading]
    findings: Sequence[Finding] = ()
    notes: Sequence[str] = ()
    notices: Sequence[str] = ()

    @property
    def all_findings(self) -> list[Finding]:
        return [*self.findings, *(finding for reading in self.readings for finding in reading.findings)]

    @property
    def passed(self) -> bool:
        return all(finding.accepted for finding in self.all_findings)

    @cached_property
    def pace(self) -> Pace | None:
        return pace_of(self.readings)


def pace_of(readings: Iterable[Reading]) -> Pace | None:
    """The median over their trials."""
    paces = [trial.pace for reading in readings for sample in reading.measured for trial in sample]
    return Pace(median(pace.cpu for pace in paces), median(pace.crowding for pace in paces)) if paces else None


def title(solver: str, instance: str) -> str:
    return f"{solver} on {instance}" if instance else solver


def series_key(solver: str, setting: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps([solver, setting], sort_keys=True).encode()).hexdigest()[:16]


def trial_of(run: RunRecord, pace: Pace) -> Trial:
    wall = min(max(run.seconds, 1e-6), run.time_limit)
    share = 1.0 if run.cpu_seconds is None else run.cpu_seconds / max(run.seconds, 1e-6)
    if run.disturbed and share:  # its own wait says more than the reference job's, and is not sleep
        pace = pace._replace(crowding=max(pace.crowding, 1 / share))
    failed = run.status == "invalid" or run.ended not in ("returned", "time_limit")
    objectives, bounds = (_steps((point[0], signed(point[side], run.sign)) for point in run.trace) for side in (1, 2))
    failure = (run.message or run.ended) if failed else ""
    rates = {name: value for name, value in run.metrics.items() if name.endswith(RATE_SUFFIX) and value > 0}
    return Trial(run.status, wall, wall * share, pace, run.time_limit, objectives, bounds, failure, rates)


def _steps(points: Iterable[tuple[float, float | None]]) -> Steps:
    """Of improvements that follow each other closely, only the last is kept."""
    kept: dict[int, tuple[float, float]] = {}
    last = None
    for seconds, value in points:
        if value is not None and value != last:
            kept[int(math.log(max(seconds * 1000, 1), _STEP_RATIO))] = seconds, (last := value)
    return list(kept.values())


def _level(samples: Iterable[Sequence[Steps]]) -> float | None:
    """The median over samples of the mean over seeds of the final value."""
    means = [fmean(steps[-1][1] for steps in sample) for sample in samples if all(sample)]
    return median(means) if means else None
