"""A night in a few words, as JSON and as Markdown."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from statistics import median
from typing import Any

from chipbench.io.escaping import markdown
from chipbench.io.wording import count, number
from chipbench.studies.nightly.detect import RECENT_NIGHTS, good_nights
from chipbench.studies.nightly.history import histories
from chipbench.studies.nightly.series import Finding, Night, Reading, pace_of
from chipbench.studies.nightly.wording import speed_change, what_changed

HEADERS = "Solver or benchmark", "Instance", "Result", "Objective", "Usual", "Bound", "CPU time", "Usual CPU", "Nights"
NUMERIC = HEADERS[3:]
_KINDS = {"wrong": "wrong answer", "not_loaded": "not loaded", "nothing_measured": "no result"}
_NOTABLE = 0.1


@dataclass(frozen=True)
class Row:
    """A series tonight, and the nights before."""

    tonight: Reading
    past: Sequence[Reading]

    @property
    def baseline(self) -> list[Reading]:
        return good_nights(self.past)[-RECENT_NIGHTS:]

    @property
    def result(self) -> str:
        if self.tonight.accepted:
            return "accepted"
        if self.tonight.findings:
            return self.tonight.findings[0].kind
        return "skipped" if not self.tonight.measured else "ok" if self.baseline else "new"

    def usual(self, level: str) -> float | None:
        values = [value for reading in self.baseline if (value := reading.level(level)) is not None]
        return median(values) if values else None

    def cells(self) -> list[str]:
        now = self.tonight
        values = map(number, (now.objective, self.usual("objective"), now.bound))
        times = map(seconds, (now.seconds, self.usual("seconds")))
        return [now.solver, now.instance, self.result, *values, *times, str(len(self.baseline))]

    def to_data(self) -> dict[str, Any]:
        now, levels = self.tonight, ("objective", "bound", "seconds")
        return {
            "solver": now.solver,
            "instance": now.instance or None,
            "time_limit": now.setting.get("time limit"),
            "result": self.result,
            "repeats": len(now.samples),
            **{level: getattr(now, level) for level in levels},
            "rates": now.rates,
            "baseline": {"nights": len(self.baseline), **{level: self.usual(level) for level in levels}},
        }


class Digest:
    """What every form of the report says of ``night``, given the ``earlier`` ones."""

    def __init__(self, night: Night, earlier: Sequence[Night]) -> None:
        self.night, self.earlier = night, earlier
        past = histories(night.readings, earlier)
        self.rows = sorted((Row(r, past[r.series]) for r in night.readings), key=lambda row: not row.tonight.findings)

    @property
    def verdict(self) -> str:
        findings, results = self.night.all_findings, [row.result for row in self.rows]
        if standing := [finding for finding in findings if not finding.accepted]:
            return f"Night {self.night.number} failed, with {count(len(standing), 'finding')}."
        words = {"ok": "with no regression", "accepted": "accepted as the new baseline", "new": "new, with no baseline"}
        parts = [f"{results.count(result)} series {text}" for result, text in words.items() if result in results]
        return f"Night {self.night.number} passed: {'; '.join(parts)}."

    @property
    def slowdown(self) -> float | None:
        """The reference job's wall time, over that of recent nights."""
        usual = [night.pace.cpu * night.pace.crowding for night in self.earlier[-RECENT_NIGHTS:] if night.pace]
        return pace.cpu * pace.crowding / median(usual) if usual and (pace := self.night.pace) else None

    @property
    def notes(self) -> list[str]:
        notes = [*self.night.notes, *(f"{r.title}: {note}" for r in self.night.readings for note in r.notes)]
        notes += self._machine_notes()
        return [*(note.removesuffix(".") + "." for note in notes), *self.night.notices]

    def _machine_notes(self) -> Iterator[str]:
        """A slow processor and a crowded one are allowed for in different ways, so they are told apart."""
        if (pace := self.night.pace) is None:
            return
        usual = pace_of(reading for night in self.earlier[-RECENT_NIGHTS:] for reading in night.readings)
        if usual and abs(pace.cpu / usual.cpu - 1) > _NOTABLE:
            speed = speed_change(pace.cpu / usual.cpu)
            yield f"Over the night, the processor was {speed} than usual, which is allowed for"
        if pace.crowding > 1 + _NOTABLE:
            yield f"The machine was crowded: a job got {1 / pace.crowding:.0%} of a core. CPU times leave out the wait"

    @property
    def advice(self) -> str:
        wanted = any(f.kind in ("regression", "drift") and not f.accepted for f in self.night.all_findings)
        return "If a regression is intended, run the nightly with --accept to make it the baseline." if wanted else ""

    def to_data(self) -> dict[str, Any]:
        night = self.night
        return {
            "night": night.number,
            "started": night.started,
            "commit": night.commit or None,
            "passed": night.passed,
            "verdict": self.verdict,
            "findings": [asdict(finding) for finding in night.all_findings],
            "notes": self.notes,
            "machine": {**night.machine, "slowdown": self.slowdown},
            "series": [row.to_data() for row in self.rows],
        }

    def to_markdown(self) -> str:
        night = self.night
        table = [HEADERS, ["---:" if header in NUMERIC else "---" for header in HEADERS]]
        table += [[markdown(cell) for cell in row.cells()] for row in self.rows]
        blocks = [
            f"# Nightly of {night.started[:10]}" + (f", commit {markdown(night.commit)}" if night.commit else ""),
            f"**{self.verdict}**",
            "\n".join(f"- {markdown(statement(finding))}" for finding in night.all_findings),
            self.advice,
            "\n".join(f"| {' | '.join(cells)} |" for cells in table),
            "\n".join(f"- Note: {markdown(note)}" for note in self.notes),
        ]
        return "\n\n".join(filter(None, blocks)) + "\n"


def heading(finding: Finding) -> str:
    kind = _KINDS.get(finding.kind, finding.kind)
    return f"Accepted {kind}" if finding.accepted else kind.capitalize()


def statement(finding: Finding) -> str:
    return f"{heading(finding)}: {finding.sentence.removesuffix('.')}. {what_changed(finding)}".strip()


def seconds(value: float | None) -> str:
    if value is None:
        return "-"
    scale, unit = (1, "s") if value >= 0.9995 else (1e3, "ms") if value >= 0.9995e-3 else (1e6, "µs")
    return f"{value:,.0f} s" if value >= 100 else f"{value * scale:.3g} {unit}"
