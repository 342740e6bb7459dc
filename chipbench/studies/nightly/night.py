"""One night: measure everything, run the suspects again, conclude, and remember."""

import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from chipbench.harness.comparison import Monitor, run_comparison
from chipbench.harness.job import Job
from chipbench.harness.machine import describe_machine
from chipbench.io.wording import count
from chipbench.plugin.version import VERSION
from chipbench.results.cautions import origins
from chipbench.results.record import RunRecord
from chipbench.results.store import Store
from chipbench.results.summary import summarise
from chipbench.studies.config import Benchmarks
from chipbench.studies.nightly import history
from chipbench.studies.nightly.benchmarks import run_benchmarks
from chipbench.studies.nightly.detect import conclude, rerun_suspects
from chipbench.studies.nightly.plan import Plan
from chipbench.studies.nightly.reference import time_reference
from chipbench.studies.nightly.series import Finding, Night, Reading, Sample, Trial, series_key, trial_of


class Meter:
    """Takes tonight's samples, and commits each run to the store as it ends."""

    def __init__(self, plan: Plan, folder: Path, benchmarks: Benchmarks | None, store: Store, monitor: Monitor) -> None:
        self.plan, self.folder, self.store = plan, folder, store
        self.runs: dict[str, list[RunRecord]] = {series: [] for series in plan.jobs}
        self.benchmark_fault = ""
        self._benchmarks, self._monitor = benchmarks, monitor

    def first(self) -> list[Reading]:
        samples = self._solve(list(self.plan.jobs))
        readings = [replace(reading, samples=[samples[key]]) for key, reading in self.plan.readings.items()]
        timed = self._time(()).items()
        return readings + [Reading(series_key(name, {}), name, samples=[[trial]]) for name, trial in timed]

    def again(self, readings: Sequence[Reading]) -> Mapping[str, Sample]:
        self._monitor.tell(f"Repeating {len(readings)} series that are new or suspect.")
        samples = self._solve([reading.series for reading in readings if reading.series in self.plan.jobs])
        if names := [reading.solver for reading in readings if reading.series not in self.plan.jobs]:
            samples |= {series_key(name, {}): [trial] for name, trial in self._time(names).items()}
        return samples

    def _solve(self, wanted: Sequence[str]) -> dict[str, list[Trial]]:
        samples: dict[str, list[Trial]] = {series: [] for series in wanted}
        owners = {id(job): series for series in wanted for job in self.plan.jobs[series]}
        paces = [time_reference()] if wanted else []

        def take(job: Job, run: RunRecord) -> None:
            paces.append(paces[-1] if job.skip else time_reference())
            self.runs[owners[id(job)]].append(run)
            samples[owners[id(job)]].append(trial_of(run, paces[-2].around(paces[-1])))

        jobs = [job for series in wanted for job in self.plan.jobs[series]]
        if run_comparison(jobs, store=self.store, resume=False, monitor=self._monitor, after_each=take).interrupted:
            raise KeyboardInterrupt
        return samples

    def _time(self, only: Sequence[str]) -> dict[str, Trial]:
        if self._benchmarks is None:
            return {}
        self._monitor.tell("Timing the benchmarks.")
        trials, fault = run_benchmarks(self.folder, self._benchmarks, only)
        self.benchmark_fault = self.benchmark_fault or fault
        return trials


def run_night(meter: Meter, nights: Sequence[Night], accept: bool) -> Night:
    """A night that is interrupted leaves its runs in the store, but is no part of the history."""
    started, number = datetime.now(UTC).isoformat(timespec="seconds"), len(nights) + 1
    commit, machine = _commit(meter.folder), describe_machine()
    shared = {"commit": commit, "chipbench": VERSION, "machine": _lasting(machine)}
    readings = [replace(r, night=number, provenance={**shared, **r.provenance}) for r in meter.first()]
    past = history.histories(readings, nights)
    readings = [reading if past[reading.series] else history.introduce(reading, nights) for reading in readings]
    readings = rerun_suspects(readings, past, meter.again)
    readings = [conclude(past[r.series], replace(r, findings=_refuted(meter, r)), accept) for r in readings]
    runs = [run for own in meter.runs.values() for run in own]
    notices = [*summarise(runs, {}).notices, *origins(runs)]
    findings, notes = _general_findings(meter, readings), _general_notes(readings, nights)
    night = Night(number, started, commit, machine, readings, findings, notes, notices)
    history.save_night(meter.store, night)
    return night


def _refuted(meter: Meter, reading: Reading) -> list[Finding]:
    """Its first claim that a best-known solution, or any of tonight's, contradicts."""
    own = meter.runs.get(reading.series, [])
    solved = (run for runs in meter.runs.values() for run in runs if run.instance == reading.instance)
    witnesses = [replace(run, status="feasible", bound=None) for run in solved if run.objective is not None]
    contradictions = summarise([*own, *witnesses], meter.plan.study.best_known).contradictions
    return [Finding("wrong", found.message, measure="status") for found in contradictions[:1]]


def _general_findings(meter: Meter, readings: Sequence[Reading]) -> list[Finding]:
    findings = list(meter.plan.not_loaded.values())
    if meter.benchmark_fault:
        findings.append(Finding("error", meter.benchmark_fault, solver="benchmarks", measure="status"))
    if not any(reading.measured for reading in readings):
        findings.append(Finding("nothing_measured", "nothing was measured: every run was skipped or failed"))
    return findings


def _general_notes(readings: Sequence[Reading], nights: Sequence[Night]) -> list[str]:
    skipped = (r for r in readings if not r.measured and not r.findings)
    notes = list(dict.fromkeys(f"{r.solver} was skipped: {r.samples[0][0].failure}" for r in skipped))
    if gone := history.dropped(readings, nights):
        notes.append(f"{count(len(gone), 'check')} of last night did not run: {', '.join(gone)}")
    return notes


def _lasting(machine: Mapping[str, object]) -> dict[str, object]:
    return {part: machine[part] for part in ("cpu", "cores", "python")}


def _commit(folder: Path) -> str:
    """Of the repository that holds the configuration, if there is one."""
    command = ["git", "describe", "--always", "--dirty", "--exclude=*", "--abbrev=10"]
    try:
        return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60).stdout.strip()
    except (OSError, subprocess.TimeoutExpired):
        return ""
