"""The worker's side of the ``Run`` protocol. Each call becomes one line on the channel: a word, then JSON."""

import json
import math
import os
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from pydantic import BaseModel

from chipbench.catalog.cases import Case
from chipbench.errors import InputError, Skip
from chipbench.harness.submissions import is_metric_name
from chipbench.plugin.jit import on_compiling
from chipbench.plugin.problem import Formulation
from chipbench.plugin.registry import Registry
from chipbench.plugin.selection import Selection, formulation_for, select, why_skipped


class Channel:
    def __init__(self, descriptor: int) -> None:
        self._file = os.fdopen(descriptor, "wb")
        self._lock = threading.Lock()

    def send(self, kind: str, value: object = None) -> None:
        self.send_json(kind, json.dumps(value))

    def send_json(self, kind: str, text: str) -> None:
        with self._lock:
            self._file.write(f"{kind} {text}\n".encode())
            self._file.flush()


@dataclass(frozen=True)
class Setting:
    """What a run shares with the runs to which it delegates."""

    channel: Channel
    registry: Registry
    case: Case
    seed: int
    threads: int
    deadline: float
    warm: set[str]
    starts: Mapping[str, str]


class WorkerRun:
    """The run of the job's own solver."""

    def __init__(self, setting: Setting, selection: Selection, time_limit: float) -> None:
        self.seed, self.threads = setting.seed, setting.threads
        self.options, self.time_limit = selection.options, time_limit
        self._setting = setting
        self._lock = threading.Lock()
        self._bound = -math.inf
        self._latest = ""

    def remaining(self) -> float:
        return max(self._setting.deadline - time.monotonic(), 0.0)

    def submit(self, solution: Any) -> None:
        try:
            text = _to_json(solution)
        except (TypeError, ValueError, RecursionError) as error:
            self._setting.channel.send("invalid", f"submitted something that is not a solution: {error}")
        else:
            self._hand_in(text)

    def bound(self, value: float) -> None:
        if math.isnan(number := self._setting.case.sign * _number(value)):
            self._tell("invalid", f"reported a bound that is not a number: {value!r:.100}")
        elif number == math.inf:
            self.infeasible("its bound is infinite")
        else:
            with self._lock:
                if number > self._bound:
                    self._bound = number
                    self._tell("bound", self._setting.case.sign * number)

    def metric(self, name: str, value: float) -> None:
        if not is_metric_name(name):
            raise ValueError(f"a metric's name must be up to 60 letters, digits and underscores, not {name!r:.100}")
        if not isinstance(value, Real):
            raise TypeError(f"the metric {name} must be a number, not {value!r:.100}")
        if math.isfinite(number := float(value)):  # an engine's "none yet" is no figure
            self._tell("metric", [name, number])

    def infeasible(self, reason: str = "") -> None:
        self._tell("infeasible", str(reason))

    def built(self) -> None:
        self._tell("built", None)

    def note(self, message: str) -> None:
        self._tell("note", str(message))

    def formulation(self, name: str = "") -> Formulation:
        case = self._setting.case
        try:
            return formulation_for(self._setting.registry, case.problem, case.instance, name)
        except InputError as error:
            raise Skip(str(error)) from None

    def delegate(self, solver: str, seconds: float) -> Any | None:
        setting, case = self._setting, self._setting.case
        if solver in setting.starts:
            self._hand_in(setting.starts[solver], "delegated")
            return case.solution(json.loads(setting.starts[solver]))
        selection = select(setting.registry, solver, case.problem)
        seconds = max(min(seconds, self.remaining()), 0.0)
        run = _DelegatedRun(self, replace(setting, deadline=time.monotonic() + seconds), selection, seconds)
        try:
            if reason := why_skipped(selection.solver, case.problem, case.instance):
                raise Skip(reason)
            warm_up(selection, setting.warm)
            selection.solver.solve(case.instance, run)
        except Skip as skip:
            print(f"{solver} skipped: {skip}")
        return run.best

    def _hand_in(self, text: str, kind: str = "solution") -> None:
        with self._lock:
            if text != self._latest:
                self._latest = text
                self._setting.channel.send_json(kind, text)

    def _tell(self, kind: str, value: object) -> None:
        self._setting.channel.send(kind, value)


class UnprovenRun(WorkerRun):
    """The run of a solver whose parameters can falsify its proofs. Its solutions count, and its claims do not."""

    def __init__(self, setting: Setting, selection: Selection, time_limit: float, unsound: Sequence[str]) -> None:
        super().__init__(setting, selection, time_limit)
        self._remark = f"nothing is proven with {', '.join(unsound)}, so there is no bound"
        super().note(self._remark)

    def bound(self, value: float) -> None:
        pass

    def infeasible(self, reason: str = "") -> None:
        pass

    def metric(self, name: str, value: float) -> None:
        if name != "root_bound":
            super().metric(name, value)

    def note(self, message: str) -> None:
        super().note(f"{message}; {self._remark}")


def work_early(run: WorkerRun, solve: Callable[[Any, WorkerRun], object]) -> object:
    """Call ``solve`` ahead of the clock. The run's time starts anew whenever a kernel has been compiled."""

    def restart(kernel: object) -> None:
        run._setting = replace(run._setting, deadline=time.monotonic() + run.time_limit)

    run._setting.channel.send("early")
    with on_compiling(after=restart):
        return solve(run._setting.case.instance, run)


class _DelegatedRun(WorkerRun):
    """Passes solutions on and keeps the best that the checker accepts. Its other reports go nowhere."""

    def __init__(self, employer: WorkerRun, setting: Setting, selection: Selection, time_limit: float) -> None:
        super().__init__(setting, selection, time_limit)
        self.best: Any | None = None
        self._employer = employer
        self._objective = math.inf

    def _hand_in(self, text: str, kind: str = "solution") -> None:
        self._employer._hand_in(text, "delegated")
        with suppress(InputError), self._lock:
            solution = self._setting.case.solution(json.loads(text))
            verdict = self._setting.case.check(solution)
            if verdict.feasible and (cost := self._setting.case.sign * verdict.objective) < self._objective:
                self.best, self._objective = solution, cost

    def _tell(self, kind: str, value: object) -> None:
        pass


def warm_up(selection: Selection, warm: set[str]) -> None:
    """Warm a solver up, unless its name is in ``warm``, and add the name."""
    solver = selection.solver
    if solver.warm_up and solver.name not in warm:
        warm.add(solver.name)
        solver.warm_up()


def _number(value: Any) -> float:
    """NaN for what is no number."""
    with suppress(TypeError, ValueError, OverflowError):
        return math.nan if isinstance(value, str | bytes | bool) else float(value)
    return math.nan


def _to_json(solution: Any) -> str:
    if isinstance(solution, BaseModel):
        return solution.model_dump_json(by_alias=True)
    if not isinstance(solution, dict):
        raise TypeError(f"expected a solution object or a dict, not {type(solution).__name__}")
    return json.dumps(solution, default=_plain, separators=(",", ":"))


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", by_alias=True)
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} has no JSON form")
