"""Estimates how far a measure has moved from a baseline, and how sure that is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from chipbench.studies.nightly.excess import Measure
from chipbench.studies.nightly.series import Reading, Sample

_CODE = "solver version", "source hash", "options"
_MAD_TO_ERROR = 1.4826 * 1.2533
"""From a median absolute deviation to a standard deviation, and from a mean's standard error to a median's."""
_SUSPICION = 0.7
_ERRORS = 3.0


@dataclass(frozen=True)
class Shift:
    """The median excess of tonight's samples over those of some earlier nights, and its standard error."""

    measure: Measure
    baseline: Sequence[Reading]
    size: float
    least: float
    """The excess of tonight's best sample."""
    error: float
    flagged: bool
    """The measure had regressed last night. It then has to come most of the way back."""

    @property
    def floor(self) -> float:
        return self.measure.floor / 2 if self.flagged else self.measure.floor

    @property
    def suspect(self) -> bool:
        return self.size > _SUSPICION * self.floor

    @property
    def proven(self) -> bool:
        return self.size > max(self.floor, 0 if self.flagged else _ERRORS * self.error)

    @property
    def glaring(self) -> bool:
        return self.proven and self.least > 3 * self.measure.floor

    @property
    def change(self) -> float:
        return math.expm1(self.size) if self.measure.is_speed else self.size


def estimate(measure: Measure, baseline: Sequence[Reading], tonight: Reading, flagged: bool) -> Shift | None:
    """From a table of the excess of each of tonight's samples over each earlier one."""
    earlier = [sample for reading in baseline for sample in reading.measured]
    if not earlier or not tonight.measured:
        return None
    table = _table(measure, earlier, tonight.measured, solver_changed(baseline[-1], tonight))
    if 2 * len(table) < len(earlier):
        return None
    by_earlier, by_tonight = [median(row) for row in table], [median(column) for column in zip(*table, strict=True)]
    spread = median([*_deviations(by_earlier), *_deviations(by_tonight)] or [0.0])
    error = _MAD_TO_ERROR * spread * math.sqrt(1 / len(by_earlier) + 1 / len(by_tonight))
    return Shift(measure, baseline, median(by_tonight), min(by_tonight), error, flagged)


def solver_changed(then: Reading, now: Reading) -> bool:
    return any(then.provenance.get(part) != now.provenance.get(part) for part in _CODE)


def _table(measure: Measure, earlier: Sequence[Sample], tonight: Sequence[Sample], changed: bool) -> list[list[float]]:
    """A row for each earlier sample to which the measure applies. A cell is a mean over seeds."""
    seeds = zip(zip(*earlier, strict=True), zip(*tonight, strict=True), strict=True)
    excesses = [measure.prepare(before, after, changed) for before, after in seeds]

    def cell(then: Sample, now: Sample) -> list[float]:
        values = (excess(a, b) for excess, a, b in zip(excesses, then, now, strict=True))
        return [value for value in values if value is not None]

    rows = ([cell(then, now) for now in tonight] for then in earlier)
    return [[sum(values) / len(values) for values in row] for row in rows if all(row)]


def _deviations(values: Sequence[float]) -> list[float]:
    """Without the smallest, which only says that the median is one of the values."""
    centre = median(values)
    return sorted(abs(value - centre) for value in values)[1:]
