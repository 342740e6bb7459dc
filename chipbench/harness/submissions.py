"""The harness's account of one run: what the solver said and when, and what the checker made of it."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import replace

from pydantic import BaseModel

from chipbench.catalog.cases import Case
from chipbench.errors import InputError
from chipbench.io.documents import parse_json, to_data
from chipbench.results.record import (
    OPTIMAL_GAP,
    Ending,
    Point,
    RunRecord,
    Status,
    bound_beyond_solution,
    clearly_above,
    relative_gap,
    signed,
)

MAX_STEPS = 1000
LATE = "came after the time limit and earned nothing"
EARLY = "it began while the solver was being compiled, so its times measure nothing"
_MAX_TEXT = 1000
_MAX_METRICS = 200
_TEXTS = {b"note", b"hint", b"infeasible", b"invalid"}
_SOLUTIONS = {b"solution", b"delegated"}
_ENDINGS: dict[bytes, Ending] = {b"returned": "returned", b"skipped": "skipped", b"raised": "raised"}
_FAILURES = {"raised", "crashed", "memory_limit", "setup_limit"}


class Steps:
    """A value that improves over time. When there are too many steps, those that lasted least are dropped."""

    def __init__(self) -> None:
        self.points: list[tuple[float, float]] = []

    @property
    def last(self) -> float | None:
        return self.points[-1][1] if self.points else None

    def add(self, seconds: float, value: float) -> None:
        points = self.points
        points.append((seconds, value))
        if len(points) > MAX_STEPS:
            inner = sorted(range(1, len(points) - 1), key=lambda i: points[i + 1][0] - points[i][0])
            self.points = [points[0], *(points[i] for i in sorted(inner[MAX_STEPS // 2 :])), points[-1]]


class Submissions:
    """One thread calls ``receive`` as messages arrive; another calls ``check`` on the solutions among them."""

    def __init__(self, case: Case, time_limit: float, *, eager: bool = False) -> None:
        self.objectives, self.bounds = Steps(), Steps()
        """Both times ``sign``, so that less is better."""
        self.sign = case.sign
        self.costs: Mapping[str, float] = {}
        self.clock_start: float | None = None
        self.early_start: float | None = None
        """When an ``eager`` run began to work ahead of its clock. What it hands in until then has the time 0."""
        self.setup_cpu_seconds = 0.0
        self.build_seconds: float | None = None
        self.seconds = 0.0
        self.ending: Ending | None = None
        self._case, self._time_limit, self._eager = case, time_limit, eager
        self._best: BaseModel | None = None
        self._texts: dict[str, str] = {}
        self._metrics: dict[str, float] = {}
        self._late: list[float] = []
        self._delegated: set[int] = set()
        """The hashes of the solutions that came from a delegate."""
        self._delegates_best = self._own_best = math.inf

    @property
    def _start(self) -> float | None:
        return self.early_start if self.clock_start is None else self.clock_start

    def receive(self, now: float, line: bytes) -> tuple[float, bytes] | None:
        """Take a message that arrived at ``now``. A solution in time is returned with its stamp, to be checked."""
        kind, _, payload = line.partition(b" ")
        seconds = 0.0 if self.clock_start is None else now - self.clock_start
        if seconds > self._time_limit and kind not in (b"note", b"hint", b"metric", *_ENDINGS):
            self._late += [seconds - self._time_limit] if kind in _SOLUTIONS else []
        elif kind in _SOLUTIONS and self._start is not None:
            if kind == b"delegated":
                self._delegated.add(hash(payload))
            return seconds, payload
        else:
            try:
                self._take(now, seconds, kind, json.loads(payload))
            except (ValueError, TypeError, OverflowError, RecursionError):
                self._refuse("wrote something to the harness's channel that is not a message")
        return None

    def check(self, seconds: float, payload: bytes) -> None:
        try:
            solution = self._case.solution(parse_json(payload.decode(errors="replace"), "solution"))
            verdict = self._case.check(solution)
        except InputError as error:
            self._refuse(f"submitted a malformed {str(error).splitlines()[0]}")
            return
        except Exception as error:
            self._refuse(f"submitted a solution on which the checker fails: {type(error).__name__}: {error}")
            return
        if not verdict.feasible:
            self._refuse(f"submitted an infeasible solution: {verdict.violations[0].message}")
            return
        cost = self.sign * float(verdict.objective)
        if hash(payload) in self._delegated:
            self._delegates_best = min(self._delegates_best, cost)
        else:
            self._own_best = min(self._own_best, cost)
        if self.objectives.last is None or cost < self.objectives.last:
            self._best, self.costs = solution, {part: float(value) for part, value in verdict.costs.items()}
            self.objectives.add(seconds, cost)

    def end(self, now: float, ending: Ending, reason: str = "") -> None:
        """Note how the run ended, unless that is known already."""
        if self.ending is None:
            self.ending, self._texts["ending"] = ending, _tidy(reason)
            self.seconds = 0.0 if self._start is None else now - self._start

    def complete(self, record: RunRecord) -> RunRecord:
        """The run's record, with the fields that follow from what it did."""
        objective, bound, unit = self.objectives.last, self.bounds.last, self._case.cost_unit
        if objective is not None and bound is not None and clearly_above(bound, objective, unit):
            self._refuse(bound_beyond_solution(self.sign * bound, self.sign * objective))
        if objective is not None and "infeasible" in self._texts:
            self._refuse("it claims that there is no solution, but submitted one")
        if self._failed_on_a_delegates_solution():
            self._texts["delegated"] = (
                "it had found nothing better than its start solver's solution, which earns nothing"
            )
            objective, self._best, self.costs, self.objectives = None, None, {}, Steps()
        gap = None if "invalid" in self._texts else relative_gap(objective, bound, unit)
        if gap is not None:
            gap = max(gap, 0.0)
        if self._late:
            self._texts["late"] = f"{len(self._late):,} solution(s) {LATE}, the first {self._late[0]:.2g} s late"
        if self.early_start is not None:
            record, self._texts["early"] = replace(record, key=""), EARLY  # it never stands for a measured run
        hint = "hint" if objective is None else ""
        order = ("invalid", "ending", "delegated", "infeasible", "late", hint, "note", "early")
        return replace(
            record,
            status=self._status(gap),
            objective=signed(objective, self.sign),
            bound=signed(bound, self.sign),
            gap=gap,
            cost_unit=unit,
            seconds=round(self.seconds, 6),
            message="; ".join(filter(None, map(self._texts.get, order))),
            ended=self.ending or "returned",
            build_seconds=self.build_seconds,
            costs=self.costs,
            metrics=self._metrics,
            trace=self._trace(),
            solution=None if self._best is None else to_data(self._best),
        )

    def _failed_on_a_delegates_solution(self) -> bool:
        if self.ending not in (*_FAILURES, "skipped") or self._delegates_best == math.inf:
            return False
        return self._own_best == math.inf or not clearly_above(
            self._delegates_best, self._own_best, self._case.cost_unit
        )

    def _take(self, now: float, seconds: float, kind: bytes, value: object) -> None:
        if kind == b"ready" and self.clock_start is None:
            self.clock_start, self.setup_cpu_seconds = now, _finite(value)
        elif kind == b"early" and self._eager and self._start is None:
            self.early_start = now
        elif kind == b"bound":
            bound = self.sign * _finite(value)
            if self.bounds.last is None or bound > self.bounds.last:
                self.bounds.add(seconds, bound)
        elif kind == b"metric" and isinstance(value, list) and len(value) == 2 and is_metric_name(value[0]):
            if value[0] in self._metrics or len(self._metrics) < _MAX_METRICS:
                self._metrics[value[0]] = _finite(value[1])
        elif kind == b"built":
            self.build_seconds = round(seconds, 6)
        elif kind == b"invalid":
            self._refuse(str(value))
        elif kind in _TEXTS:
            self._texts[kind.decode()] = _tidy(str(value))
        elif kind in _ENDINGS:
            self.end(now, _ENDINGS[kind], str(value))
        else:
            raise ValueError(kind)

    def _refuse(self, reason: str) -> None:
        self._texts.setdefault("invalid", _tidy(reason))

    def _status(self, gap: float | None) -> Status:
        if "invalid" in self._texts:
            return "invalid"
        if self._best is not None:
            return "optimal" if gap is not None and gap <= OPTIMAL_GAP else "feasible"
        if self.ending in _FAILURES:
            return "error"
        if "infeasible" in self._texts:
            return "infeasible"
        return "skipped" if self.ending == "skipped" else "no_solution"

    def _trace(self) -> list[Point]:
        events = [(t, side, v) for side, steps in enumerate((self.objectives, self.bounds)) for t, v in steps.points]
        state: list[float | None] = [None, None]
        points = []
        for seconds, side, value in sorted(events, key=lambda event: event[0]):
            state[side] = signed(value, self.sign)
            points.append((round(seconds, 6), state[0], state[1]))
        return points


def is_metric_name(name: object) -> bool:
    return isinstance(name, str) and re.fullmatch(r"\w{1,60}", name) is not None


def _finite(value: object) -> float:
    if not isinstance(value, int | float) or not math.isfinite(value):
        raise ValueError(value)
    return float(value)


def _tidy(text: str) -> str:
    """Of bounded length, and without the lone surrogates that no file can hold."""
    return (text if len(text) <= _MAX_TEXT else text[:_MAX_TEXT] + "...").encode(errors="replace").decode()
