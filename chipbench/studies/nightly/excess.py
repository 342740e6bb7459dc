"""How much worse one trial is than an earlier one with the same seed, once the machine has had its share of the blame.

Each excess is a fraction, or the logarithm of a ratio; it is negative for an improvement and None where it does not
apply. Where the machine may or may not explain a difference, the code gets the benefit of the doubt.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median

from chipbench.studies.nightly.series import Steps, Trial

Excess = Callable[[Trial, Trial], float | None]
"""Takes the earlier trial first."""

_WORSE = 0.01
_SLOWER = 1.15
_JITTER_SECONDS = 0.05
"""Added to the time of a run, so that the scheduler's milliseconds count for little."""
_CROWDED = 1.2
_WHOLE_LIMIT = 0.9
_SAME_WALL = 0.02
_SAME_EFFORT = 0.95
_GAIN_PER_EFFORT = 0.05
"""What the last stretch of a search is assumed to gain, per unit of log time, if it reports nothing until its end."""


@dataclass(frozen=True)
class Measure:
    name: str
    floor: float
    """The smallest excess that counts."""
    is_speed: bool
    prepare: Callable[[Sequence[Trial], Sequence[Trial], bool], Excess]
    """Is given one seed's earlier trials, tonight's, and whether the solver has changed."""
    within_run: bool = False
    """Whether the machine's speed is taken from the run itself, and not from the reference job."""


def used_limit(trial: Trial) -> bool:
    return trial.limit is not None and trial.status != "optimal" and trial.wall >= _WHOLE_LIMIT * trial.limit


def _objective(then: Trial, now: Trial) -> float | None:
    return _quality(then, now, then.objectives, now.objectives, sign=1)


def _bound(then: Trial, now: Trial) -> float | None:
    scale = abs(then.objectives[-1][1]) if then.objectives else 0.0
    return _quality(then, now, then.bounds, now.bounds, sign=-1, scale=scale)


def _quality(then: Trial, now: Trial, earlier: Steps, tonight: Steps, sign: int, scale: float = 0.0) -> float | None:
    """Tonight's last value against what the earlier trial had after as much work."""
    if not earlier:
        return None
    moment = _fair_share(then, now) * then.wall
    reached = [value for seconds, value in earlier if seconds <= moment]
    if not reached and (not tonight or _newly_stopped(then, now)):
        return 0.0
    if not tonight:
        return 1.0
    before, after = reached[-1] if reached else earlier[0][1], tonight[-1][1]
    allowance = 0.0 if reached else _GAIN_PER_EFFORT * math.log(earlier[0][0] / moment)
    return sign * (after - before) / max(abs(before), abs(after), scale, 1e-3) - allowance


def _fair_share(then: Trial, now: Trial) -> float:
    """The part of the earlier trial's work for which tonight's had time; infinite if it had time enough."""
    if not used_limit(now) and not _same_wall(then, now):
        return math.inf
    share = now.own_seconds(then.pace.cpu / now.pace.cpu) / then.own_seconds()
    if _newly_stopped(then, now):  # a delay too small to count as one must not count as a worse result either
        return share / _SLOWER
    return share if share < _SAME_EFFORT else math.inf


def _newly_stopped(then: Trial, now: Trial) -> bool:
    return used_limit(now) and not used_limit(then)


def _finish(earlier: Sequence[Trial], _: Sequence[Trial], changed: bool) -> Excess:
    """Unchanged code, and code that stops by the clock, must also have lost wall time."""
    fastest = min(trial.wall for trial in earlier)

    def excess(then: Trial, now: Trial) -> float | None:
        if used_limit(then):
            return None
        own = _log_ratio(now.own_seconds(then.pace.cpu / now.pace.cpu), then.own_seconds(), now)
        return own if changed and not _same_wall(then, now) else min(own, _log_ratio(now.wall, fastest, now))

    return excess


def _target(earlier: Sequence[Trial], tonight: Sequence[Trial], changed: bool) -> Excess:
    """The target is what every earlier trial had at half-time, and every one of tonight's at its end.

    A search may pace itself by the clock, so it must also have lost wall time. When it lost that on a crowded core
    cannot be told, so there the speed of unchanged code is judged by its rates alone, if it has any.
    """
    crowded = not changed and any(trial.rates and trial.pace.crowding > _CROWDED for trial in tonight)
    if crowded or any(not trial.objectives or trial.status == "optimal" for trial in (*earlier, *tonight)):
        return lambda then, now: None
    target = max(*(_at_half_time(trial) for trial in earlier), *(trial.objectives[-1][1] for trial in tonight))
    reached = {id(t): next(at for at, value in t.objectives if value <= target) for t in (*earlier, *tonight)}
    fastest = min(reached[id(trial)] for trial in earlier)

    def own(trial: Trial, scale: float = 1.0) -> float:
        return reached[id(trial)] * trial.own_seconds(scale) / trial.wall

    return lambda then, now: min(
        _log_ratio(own(now, then.pace.cpu / now.pace.cpu), own(then), now), _log_ratio(reached[id(now)], fastest, now)
    )


def rate_measures(name: str) -> list[Measure]:
    """The CPU time for a unit of work, which shows a slowdown in a search that paces itself by the clock.

    The run's other rates are the best witness of the machine, since they were measured in the same moments. The
    reference job is needed too, for a solver with one rate or a change that slows them all.
    """

    def loss(rate: str, then: Trial, now: Trial) -> float:
        return math.log(then.rates[rate] / now.rates[rate])

    def losses(then: Trial, now: Trial) -> tuple[float, float] | None:
        """As measured, and on the same processor."""
        if name not in then.rates or name not in now.rates:
            return None
        return loss(name, then, now), loss(name, then, now) - math.log(now.pace.cpu / then.pace.cpu)

    def beside_others(then: Trial, now: Trial) -> float | None:
        """At most its own loss, or else another kernel's gain would count against it."""
        others = [loss(rate, then, now) for rate in then.rates.keys() & now.rates.keys() - {name}]
        return min(own[0] - median(others), max(own)) if (own := losses(then, now)) and others else None

    def beside_reference(earlier: Sequence[Trial], tonight: Sequence[Trial], changed: bool) -> Excess:
        """Unchanged code must also have done less work on whatever processor it had."""
        return lambda then, now: (own[1] if changed else min(own)) if (own := losses(then, now)) else None

    floor = math.log(_SLOWER)
    return [Measure(name, floor, True, lambda *_: beside_others, True), Measure(name, floor, True, beside_reference)]


def _at_half_time(trial: Trial) -> float:
    return min((value for at, value in trial.objectives if at <= trial.wall / 2), default=trial.objectives[0][1])


def _same_wall(then: Trial, now: Trial) -> bool:
    return abs(now.wall - then.wall) <= _SAME_WALL * then.wall


def _log_ratio(seconds: float, reference: float, trial: Trial) -> float:
    jitter = 1e-12 if trial.limit is None else _JITTER_SECONDS
    return math.log((seconds + jitter) / (reference + jitter))


MEASURES = (
    Measure("objective", _WORSE, False, lambda *_: _objective),
    Measure("bound", _WORSE, False, lambda *_: _bound),
    Measure("time", math.log(_SLOWER), True, _finish),
    Measure("time_to_target", math.log(_SLOWER), True, _target),
)
