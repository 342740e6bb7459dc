"""What is known of one run, and the arithmetic of gaps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal, Self

Status = Literal["optimal", "feasible", "no_solution", "infeasible", "invalid", "error", "skipped"]
Ending = Literal["returned", "skipped", "raised", "crashed", "time_limit", "memory_limit", "setup_limit", "interrupted"]
Point = tuple[float, float | None, float | None]
"""Seconds, and the best objective and bound by then."""

OPTIMAL_GAP = 1e-6
_ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """One solver on one instance with one seed. Its fields are the keys of its JSON form."""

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
    problem: str = ""
    instance_hash: str = ""
    origin: str = ""
    """Which of the instance's numbers are real."""
    solver_name: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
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
    machine: Mapping[str, Any] = field(default_factory=dict)
    started: str = ""
    chipbench_version: str = ""
    id: str = ""
    """Unique to this run."""
    key: str = ""
    """The same for every run of the same job."""
    costs: Mapping[str, float] = field(default_factory=dict)
    trace: Sequence[Point] = ()
    solution: Mapping[str, Any] | None = None
    log: str = ""

    def to_data(self) -> dict[str, Any]:
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        known = {entry.name: data[entry.name] for entry in fields(cls) if entry.name in data}
        known["trace"] = [tuple(point) for point in data.get("trace", ())]
        return cls(**known)


def relative_gap(objective: float | None, reference: float | None) -> float | None:
    """``(objective − reference) / |objective|``; 0 if they are equal, None if it has no finite value."""
    if objective is None or reference is None:
        return None
    if abs(objective - reference) <= _ROUNDING:
        return 0.0
    gap = (objective - reference) / abs(objective) if objective else None
    return gap if gap is not None and abs(gap) < 1e300 else None


def clearly_above(value: float, reference: float) -> bool:
    """Whether ``value`` exceeds ``reference`` by more than the tolerances of engines and checkers explain."""
    return value - reference > OPTIMAL_GAP * (1 + abs(reference))
