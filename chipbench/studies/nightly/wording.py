"""Puts the nightly's conclusions into words."""

import json
from collections.abc import Mapping
from statistics import median
from typing import Any

from chipbench.io.wording import count
from chipbench.studies.nightly.series import RATE_SUFFIX, Finding, Reading, pace_of
from chipbench.studies.nightly.shift import Shift

LIMIT_REACHED = "it now reaches its time limit, which can hide a slowdown. Raise time_limit"
_PHRASES = {
    "objective": "the objective is {:.1%} worse",
    "bound": "the bound is {:.1%} weaker",
    "time": "it takes {:.0%} longer",
    "time_to_target": "it takes {:.0%} longer to reach the same objective",
}
_LOSSES = {"objective": "it finds no solution, unlike", "bound": "it proves no bound, unlike"}
_LEVELS = {"objective": "objective", "bound": "bound", "time": "seconds"}


def regression(shift: Shift, tonight: Reading, drift: bool) -> Finding:
    name, nights = shift.measure.name, shift.baseline
    span = f"night {nights[0].night}" if len(nights) == 1 else f"nights {nights[0].night} to {nights[-1].night}"
    lost = name in _LOSSES and getattr(tonight, name) is None
    what = _LOSSES[name] if lost else f"{_phrase(shift)} than"
    message = f"{what} on {span}{_before_and_after(shift, tonight)}, over {count(len(tonight.measured), 'repeat')}"
    changed = changes(nights[-1], tonight)
    return Finding("drift" if drift else "regression", message, measure=name, change=shift.change, changed=changed)


def unclear(shift: Shift) -> str:
    return f"{_phrase(shift)}, but its repeats vary too much to be sure"


def changes(then: Reading, now: Reading) -> list[str]:
    return differences(then.provenance, now.provenance)


def differences(then: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    """As in ``time limit 10 → 20``. Of a table, only the entries that differ are named."""
    found = []
    for name in {**then, **now}:
        before, after = then.get(name), now.get(name)
        if isinstance(before, Mapping) and isinstance(after, Mapping):
            found += [f"{name}: {difference}" for difference in differences(before, after)]
        elif before != after:
            found.append(f"{name} {_spell(before)} → {_spell(after)}")
    return found


def what_changed(finding: Finding) -> str:
    return f"Changed: {'; '.join(finding.changed)}." if finding.changed else ""


def _phrase(shift: Shift) -> str:
    if (name := shift.measure.name) in _PHRASES:
        return _PHRASES[name].format(shift.change)
    return f"its {name.removesuffix(RATE_SUFFIX).replace('_', ' ')} take {shift.change:.0%} more CPU time"


def _before_and_after(shift: Shift, tonight: Reading) -> str:
    """The figures as measured, and for speed the allowance that leads from them to the finding's own."""
    name = shift.measure.name
    *earlier, now = (reading.level(_LEVELS.get(name, name)) for reading in (*shift.baseline, tonight))
    parts = []
    if now is not None and (earlier := [value for value in earlier if value is not None]):
        form = "{:.3g} s" if name == "time" else "{:.7g}" if name in _LEVELS else "{:.3g} a second"
        parts.append(f"{form.format(median(earlier))} → {form.format(now)}")
    usual, pace = pace_of(shift.baseline), pace_of([tonight])
    if shift.measure.within_run:
        parts.append("judged beside its other kernels in the same runs")
    elif shift.measure.is_speed and usual and pace and abs(pace.cpu / usual.cpu - 1) >= 0.01:
        parts.append(f"on a processor that was {speed_change(pace.cpu / usual.cpu)}, which is allowed for")
    return f" ({', '.join(parts)})" if parts else ""


def speed_change(ratio: float) -> str:
    """Words for a ratio of times."""
    return f"{ratio - 1:.0%} slower" if ratio > 1 else f"{1 / ratio - 1:.0%} faster"


def _spell(value: object) -> str:
    if value is None or value == "":
        return "none"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
