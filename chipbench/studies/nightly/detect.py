"""The decisions of a night, as functions of measurements alone: what to run again, and what to accuse."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import median

from chipbench.results.record import signed
from chipbench.studies.nightly import wording
from chipbench.studies.nightly.excess import MEASURES, rate_measures, used_limit
from chipbench.studies.nightly.series import Finding, Reading, Sample
from chipbench.studies.nightly.shift import Shift, estimate, solver_changed

History = Sequence[Reading]
"""The earlier readings of one series, oldest first."""
Measuring = Callable[[Sequence[Reading]], Mapping[str, Sample]]
"""Runs some series once, and gives the samples by series."""

RECENT_NIGHTS = 10
MOST_SAMPLES = 7
_FEWEST_SAMPLES = 3
_UNACCEPTABLE = "wrong", "error"


def rerun_suspects(tonight: Sequence[Reading], histories: Mapping[str, History], measure: Measuring) -> list[Reading]:
    """Add samples until every doubt is settled. They come in rounds, so that a bad moment spoils few of one series."""
    readings = {reading.series: reading for reading in tonight}
    doubtful = list(tonight)
    while doubtful := [r for r in doubtful if _needs_rerun(histories.get(r.series, ()), r)]:
        samples = measure(doubtful)
        doubtful = [replace(r, samples=[*r.samples, samples[r.series]]) for r in doubtful if r.series in samples]
        readings |= {reading.series: reading for reading in doubtful}
    return list(readings.values())


def conclude(history: History, tonight: Reading, accept: bool = False) -> Reading:
    """The reading with its findings. ``accept`` restarts the baseline of a series that has regressed."""
    good = good_nights(history)
    shifts = list(_shifts(history, tonight))
    findings = [*tonight.findings, *_faults(tonight)] or [*_lost(good, tonight)] or _regressions(good, shifts, tonight)
    if good:
        findings = [replace(f, changed=f.changed or wording.changes(good[-1], tonight)) for f in findings]
    unclear = {shift.measure.name: shift for shift in shifts if shift.size > shift.floor and not findings}
    notes = [*tonight.notes, *map(wording.unclear, unclear.values())]
    if not findings and good and _limit_reached(tonight) and not _limit_reached(good[-1]):
        notes.append(wording.LIMIT_REACHED)
    regressed = bool(findings or (history and history[-1].findings))
    accepted = accept and regressed and not any(finding.kind in _UNACCEPTABLE for finding in findings)
    findings = [replace(f, solver=tonight.solver, instance=tonight.instance, accepted=accepted) for f in findings]
    return replace(tonight, findings=findings, notes=notes, accepted=accepted)


def good_nights(history: History) -> list[Reading]:
    """Those since the last acceptance that measured something and had no finding."""
    start = max((index for index, reading in enumerate(history) if reading.accepted), default=0)
    return [reading for reading in history[start:] if reading.measured and (reading.accepted or not reading.findings)]


def _needs_rerun(history: History, tonight: Reading) -> bool:
    good, count = good_nights(history), len(tonight.samples)
    if any(_faults(tonight)) or not tonight.measured:
        return count < 2 and any(trial.status != "skipped" for trial in tonight.samples[0])
    if not good or any(_lost(good, tonight)):
        return count < _FEWEST_SAMPLES
    if solver_changed(good[-1], tonight) and count < _FEWEST_SAMPLES:
        return True
    shifts = [shift for shift in _shifts(history, tonight) if shift.suspect]
    if count >= _FEWEST_SAMPLES and any(shift.glaring for shift in shifts):
        return False
    return bool(shifts) and count < MOST_SAMPLES


def _baselines(good: History) -> list[History]:
    """The recent nights; and, so that drift shows, the first stretch of as many and the best stretches."""
    stretches = [good[start : start + RECENT_NIGHTS] for start in range(0, len(good) - RECENT_NIGHTS, RECENT_NIGHTS)]
    chosen = {0} if stretches else set()
    for level in _LEVELS if stretches else ():
        levels = [median(math.inf if (value := level(r)) is None else value for r in nights) for nights in stretches]
        chosen.add(levels.index(min(levels)))
    return [good[-RECENT_NIGHTS:], *(stretches[index] for index in sorted(chosen))]


_LEVELS: Sequence[Callable[[Reading], float | None]] = (
    lambda reading: signed(reading.objective, reading.sign),
    lambda reading: signed(reading.bound, -reading.sign),
    lambda reading: reading.seconds,
)


def _shifts(history: History, tonight: Reading) -> Iterator[Shift]:
    flagged = {finding.measure for reading in history[-1:] for finding in reading.findings if not finding.accepted}
    for baseline in _baselines(good_nights(history)):
        for measure in (*MEASURES, *(each for name in tonight.rates for each in rate_measures(name))):
            if shift := estimate(measure, baseline, tonight, measure.name in flagged):
                yield shift


def _regressions(good: History, shifts: Sequence[Shift], tonight: Reading) -> list[Finding]:
    """At most one for quality and one for speed; a worse objective explains a late target.

    What was not run again is not accused.
    """
    findings: dict[bool, Finding] = {}
    for shift in shifts:
        if shift.proven and len(tonight.measured) >= _FEWEST_SAMPLES:
            drift = shift.baseline[-1] is not good[-1]
            findings.setdefault(shift.measure.is_speed, wording.regression(shift, tonight, drift))
    measures = {finding.measure for finding in findings.values()}
    return [findings[False]] if {"objective", "time_to_target"} <= measures else list(findings.values())


def _limit_reached(reading: Reading) -> bool:
    return any(used_limit(trial) for sample in reading.measured for trial in sample)


def _faults(tonight: Reading) -> Iterator[Finding]:
    """What needs no baseline to be wrong."""
    trials = [trial for sample in tonight.samples for trial in sample]
    for status in ("invalid", "error"):
        if bad := [trial for trial in trials if trial.status == status]:
            message = f"{len(bad)} of {len(trials)} runs ended as {status}: {bad[0].failure}"
            yield Finding("wrong" if status == "invalid" else "error", message, measure="status")


def _lost(good: History, tonight: Reading) -> Iterator[Finding]:
    """What befalls a seed in most of tonight's samples, and did on no recent night."""
    earlier = [sample for reading in good[-RECENT_NIGHTS:] for sample in reading.measured]
    for before, after in zip(zip(*earlier, strict=True), zip(*tonight.samples, strict=True), strict=False):
        failed = [trial for trial in after if trial.failure]
        gave_up = [trial for trial in after if trial.status == "feasible" and not used_limit(trial)]
        if 2 * len(failed) > len(after) and not any(trial.failure for trial in before):
            what = "is now skipped" if failed[0].status == "skipped" else "now fails after finding a solution"
            yield Finding("regression", f"{what}: {failed[0].failure}", measure="status")
            return
        if 2 * len(gave_up) > len(after) and all(trial.status == "optimal" for trial in before):
            yield Finding("regression", "now stops early without proving the optimum", measure="status")
            return
