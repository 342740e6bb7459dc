"""A job: all that one run needs, as a plain value that can be sent to another machine."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from numbers import Real

from chipbench.errors import InputError
from chipbench.plugin.options import Value
from chipbench.plugin.source import Source

MAX_SEED = 2_000_000_000
"""The largest that every engine accepts."""


def positive(words: str, value: object, most: float, *, whole: bool = False) -> float:
    """A caller's number, which may be NumPy's, as one that JSON can hold."""
    if not isinstance(value, Real) or not 0 < float(value) <= most or (whole and float(value) % 1):
        shown, kind = value if isinstance(value, Real) else repr(value), "whole number" if whole else "number"
        raise InputError(f"The {words} cannot be {shown}. Give a {kind} above 0 and at most {most:,.0f}.")
    return int(float(value)) if whole else float(value)


@dataclass(frozen=True)
class Limits:
    seconds: float
    memory_mb: float | None = None
    threads: int = 1
    setup_seconds: float = 600.0
    """For all that precedes the clock: imports, a warm-up that may have to compile, and reading the instance."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "seconds", positive("time limit", self.seconds, 1e8))
        object.__setattr__(self, "threads", positive("number of threads", self.threads, 4096, whole=True))
        if self.memory_mb is not None:
            object.__setattr__(self, "memory_mb", positive("memory limit", self.memory_mb, 1e9))


@dataclass(frozen=True, kw_only=True)
class Job:
    problem: str
    instance: str
    """What results call the instance."""
    instance_hash: str
    instance_json: str
    instance_file: str = ""
    origin: str = ""
    maximise: bool = False
    parameters: Mapping[str, Value] = field(default_factory=dict)
    solver: str
    """As in ``name:key=value``."""
    solver_name: str
    options: Mapping[str, Value]
    starts: Mapping[str, str] = field(default_factory=dict)
    """The solutions that the options name, as JSON. Their names are hashes of their content."""
    solver_version: str
    source_hash: str
    notice: str
    seed: int
    limits: Limits
    plugins: tuple[Source, ...]
    """All that loaded; a worker imports only those that it needs."""
    skip: str = ""
    """Why the solver cannot take the instance, if that is known beforehand."""
    cores: Sequence[int] = ()
    """Those to which its run is pinned, if any."""
    alone: bool = False
    """Whether no other run is on the machine, so that its warm-up may take every core."""
    eager: bool = False
    """Whether its solutions are wanted and not its times, so that it may begin while its solver is being compiled."""

    @property
    def key(self) -> str:
        """Equal for two jobs when a run of one can stand for a run of the other."""
        solver = self.solver_name, self.options, self.solver_version, self.source_hash
        limits = float(self.limits.seconds), float(self.limits.memory_mb or 0), self.limits.threads
        identity = json.dumps([self.problem, self.instance_hash, solver, self.seed, limits], sort_keys=True)
        return hashlib.sha256(identity.encode()).hexdigest()

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @staticmethod
    def from_json(text: str | bytes) -> "Job":
        fields = json.loads(text)
        plugins = tuple(Source(**source | {"provides": tuple(source["provides"])}) for source in fields["plugins"])
        return Job(**fields | {"limits": Limits(**fields["limits"]), "plugins": plugins})
