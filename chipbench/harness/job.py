"""A job: all that one run needs, as a plain value that can be sent to another machine."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from chipbench.errors import InputError
from chipbench.plugin.source import Source

MAX_SEED = 2_000_000_000
"""The largest that every engine accepts."""
_RANGES = {"seconds": ("time limit", 1e8), "memory_mb": ("memory limit", 1e9), "threads": ("number of threads", 4096)}


@dataclass(frozen=True)
class Limits:
    seconds: float
    memory_mb: float | None = None
    threads: int = 1
    setup_seconds: float = 600.0
    """For all that precedes the clock: imports, a warm-up that may have to compile, and reading the instance."""

    def __post_init__(self) -> None:
        for name, (words, most) in _RANGES.items():
            if (value := getattr(self, name)) is not None and not 0 < value <= most:
                raise InputError(f"The {words} cannot be {value}. Give a number above 0 and at most {most:,.0f}.")


@dataclass(frozen=True, kw_only=True)
class Job:
    problem: str
    instance: str
    """What results call the instance."""
    instance_hash: str
    instance_json: str
    origin: str = ""
    solver: str
    """As in ``name:key=value``."""
    solver_name: str
    options: Mapping[str, Any]
    solver_version: str
    source_hash: str
    notice: str
    seed: int
    limits: Limits
    plugins: tuple[Source, ...]
    """All that loaded; a worker imports only those that it needs."""
    skip: str = ""
    """Why the solver cannot take the instance, if that is known beforehand."""

    @property
    def key(self) -> str:
        """Equal for two jobs when a run of one can stand for a run of the other."""
        solver = self.solver_name, self.options, self.solver_version, self.source_hash
        limits = float(self.limits.seconds), float(self.limits.memory_mb or 0), self.limits.threads
        identity = json.dumps([self.problem, self.instance_hash, solver, self.seed, limits], sort_keys=True)
        return hashlib.sha256(identity.encode()).hexdigest()
