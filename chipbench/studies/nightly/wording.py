"""Puts the nightly's conclusions into words."""

import json
from collections.abc import Mapping
from statistics import median
from typing import Any

from chipbench.io.wording import count
from chipbench.studies.nightly.series import Finding, Reading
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
    what = _LOSSES[name] if lost else f"{_PHRASES[name].format(shift.change)} than"
    message = f"{what} on {span}{_before_and_after(shift, tonight)}, over {count(len(tonight.measured), 'repeat')}"
    changed = changes(nights[-1], tonight)
    return Finding("drift" if drift else "regression", message, measure=name, change=shift.change, changed=changed)


def unclear(shift: Shift) -> str:
    return f"{_PHRASES[shift.measure.name].format(shift.change)}, but its repeats vary too much to be sure"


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


def _before_and_after(shift: Shift, tonight: Reading) -> str:
    if not (level := _LEVELS.get(shift.measure.name)):
        return ""
    earlier = [value for reading in shift.baseline if (value := getattr(reading, level)) is not None]
    if not earlier or (now := getattr(tonight, level)) is None:
        return ""
    form = "{:.3g} s" if shift.measure.is_speed else "{:.7g}"
    caveat = " before allowing for the machine" if shift.measure.is_speed else ""
    return f" ({form.format(median(earlier))} → {form.format(now)}{caveat})"


def _spell(value: object) -> str:
    if value is None or value == "":
        return "none"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
