"""What is known of one run, and the arithmetic of gaps."""

import json
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Literal

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import SchemaValidator
from typing_extensions import TypedDict  # pydantic takes no other before Python 3.12

from chipbench.io.bounded import fail_fast
from chipbench.plugin.options import Value

Status = Literal["optimal", "feasible", "no_solution", "infeasible", "invalid", "error", "skipped"]
Ending = Literal["returned", "skipped", "raised", "crashed", "time_limit", "memory_limit", "setup_limit", "interrupted"]
Point = tuple[float, float | None, float | None]
"""Seconds, and the best objective and bound by then."""

OPTIMAL_GAP = 1e-6
"""The largest relative gap of a run that counts as optimal."""
STARVED = "it got only"
"""How the reason begins for a run that was kept waiting for a core."""
_ROUNDING = 1e-9
"""In cost units."""
_ROUND_OFF = 1e-12
"""Where the cost unit is unknown."""


class Machine(TypedDict, total=False):
    """Empty where a run never reached a machine."""

    cpu: str
    cores: int
    memory_mb: int
    system: str
    python: str


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """One solver on one instance with one seed. Its fields are the keys of its JSON form."""

    __pydantic_config__ = ConfigDict(allow_inf_nan=False)

    instance: str
    solver: str
    seed: int
    status: Status
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float = 0.0
    message: str = ""
    ended: Ending = "returned"
    disturbed: str | None = None
    """Why its times cannot be trusted, if they cannot."""
    problem: str = ""
    instance_hash: str = ""
    instance_file: str = ""
    """The name of its file, after that of its folder."""
    origin: str = ""
    """Which of the instance's numbers are real."""
    maximise: bool = False
    """Whether a higher objective is better. Objectives and bounds are always in the instance's own sense."""
    parameters: Mapping[str, Value] = field(default_factory=dict)
    """What a study says of the instance, such as its generator's settings."""
    outside: bool = False
    """Whether it is someone else's solution and no run of the harness, and so is ranked by cost alone."""
    cost_unit: float | None = None
    """The instance's. Round-off in its costs is judged by it."""
    solver_name: str = ""
    options: Mapping[str, Value] = field(default_factory=dict)
    solver_version: str = ""
    source_hash: str = ""
    notice: str = ""
    time_limit: float = 0.0
    memory_limit: float | None = None
    threads: int = 1
    build_seconds: float | None = None
    cpu_seconds: float | None = None
    peak_memory_mb: float | None = None
    host: str = ""
    machine: Machine = field(default_factory=Machine)
    started: str = ""
    chipbench_version: str = ""
    id: str = ""
    """Unique to this run."""
    key: str = ""
    """The same for every run of the same job."""
    costs: Mapping[str, float] = field(default_factory=dict)
    metrics: Mapping[str, float] = field(default_factory=dict)
    """The solver's own figures, which nothing checks."""
    trace: Sequence[Point] = ()
    solution: Mapping[str, object] | None = None
    """In its JSON form."""
    log: str = ""

    @property
    def sign(self) -> int:
        return -1 if self.maximise else 1

    def clearly_worse(self, value: float, reference: float) -> bool:
        """For two objectives or bounds of its instance."""
        return clearly_above(self.sign * value, self.sign * reference, self.cost_unit)

    @property
    def paused(self) -> bool:
        """Whether it was disturbed by losing a stretch of its time altogether, and not by sharing its cores."""
        return self.disturbed is not None and not self.disturbed.startswith(STARVED)

    @property
    def job(self) -> Hashable:
        """Equal for the repeats of one job in a report."""
        return self.problem, self.instance, self.solver, self.seed, self.time_limit, self.memory_limit, self.threads

    def to_data(self) -> dict[str, object]:
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}

    @staticmethod
    def from_json(text: str | bytes) -> "RunRecord":
        """Raises a ``ValueError`` unless every field has its type."""
        try:
            run: RunRecord = _validator().validate_json(text)
        except (ValidationError, UnicodeError):  # the quick parser refuses lone surrogates
            run = _validator().validate_python(json.loads(text))
        return run


@cache
def _validator() -> SchemaValidator:
    return fail_fast(TypeAdapter(RunRecord).core_schema)


def relative_gap(objective: float | None, reference: float | None, unit: float | None = None) -> float | None:
    """``(objective − reference) / |objective|``; 0 if they are equal, None if it has no finite value.

    ``unit`` is the instance's cost unit, by which round-off is told from a small difference.
    """
    if objective is None or reference is None:
        return None
    if abs(objective - reference) <= (_ROUND_OFF if unit is None else _ROUNDING * unit):
        return 0.0
    gap = (objective - reference) / abs(objective) if objective else None
    return gap if gap is not None and abs(gap) < 1e300 else None


def signed(value: float | None, sign: int) -> float | None:
    """From an instance's own sense to a minimisation, or back."""
    return None if value is None else sign * value + 0.0


def clearly_above(value: float, reference: float, unit: float | None = None) -> bool:
    """Whether ``value`` exceeds ``reference`` by more than the tolerances of engines and checkers explain.

    ``unit`` is the instance's cost unit. Without it, only a comparison with exactly 0 assumes a unit of 1.
    """
    if unit is None:
        unit = _ROUND_OFF / OPTIMAL_GAP if value and reference else 1.0
    return value - reference > OPTIMAL_GAP * (unit + abs(reference))


def bound_beyond_solution(bound: float, objective: float) -> str:
    return (
        f"its bound of {bound:.10g} is {'above' if bound > objective else 'below'} its own solution's {objective:.10g}"
    )
