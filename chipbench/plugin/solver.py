"""What a solver declares, and what it is handed when it runs."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Protocol

from chipbench.plugin.options import Option
from chipbench.plugin.parameters import Parameters
from chipbench.plugin.problem import Formulation


class Run(Protocol):
    """A solver's line to the harness, which owns the clock and checks all that it is told. Any thread may use it."""

    seed: int
    options: Mapping[str, Any]
    """A validated value for each option that the solver declares, and for each ``param.NAME`` that is given."""
    threads: int
    """How many threads the solver may keep busy."""
    time_limit: float
    """In seconds."""

    def remaining(self) -> float:
        """Seconds left, never below 0. What arrives after that earns nothing."""

    def submit(self, solution: Any) -> None:
        """Hand in a solution object, or its JSON form as a dict.

        The best checked one counts, but a single infeasible one makes the run ``invalid``.
        """

    def bound(self, value: float) -> None:
        """Report a proven lower bound on the optimum, or an upper one if it is a maximum. The tightest one counts."""

    def metric(self, name: str, value: float) -> None:
        """Record a finite figure of your own under a name of letters, digits and underscores. The last value counts.

        The nightly takes a name that ends in ``_per_second`` for work done per second of CPU time, and watches it.
        """

    def infeasible(self, reason: str = "") -> None:
        """Claim that the instance has no solution."""

    def built(self) -> None:
        """Mark the end of model building, so that its time is shown apart."""

    def note(self, message: str) -> None:
        """Set the run's message, such as an engine's own status."""

    def formulation(self, name: str = "") -> Formulation:
        """The named formulation of this run's problem, or its default. Raises ``Skip`` if there is none."""

    def delegate(self, solver: str, seconds: float) -> Any | None:
        """Let another solver work in this process, on this run's clock, and return its best checked solution or None.

        Its solutions count for this run; its bounds do not. It is trusted to return within ``seconds``. A run that
        fails before it has improved on them is an ``error``, with no objective. ``solver`` may be the value of an
        option that names a solution file, whose solution is then submitted and returned.
        """


@dataclass(frozen=True)
class Solver:
    """A method for one or more problems. ``solve(instance, run)`` is called in a fresh process.

    Every command imports the module that declares a solver, so import heavy libraries in ``warm_up`` and ``solve``.
    """

    name: str
    problems: Sequence[str]
    """Their names; ``"*"`` stands for any problem."""
    solve: Callable[[Any, Run], object]
    _: KW_ONLY
    description: str = ""
    version: str = ""
    """For records. Empty stands for that of the plugin's distribution; a loose file has none."""
    options: Sequence[Option] = ()
    parameters: Parameters | None = None
    """Those of its library, if users may set them as ``param.NAME`` and ``param_file``."""
    warm_up: Callable[[], object] | None = None
    """Called before the clock starts, to import libraries and load compiled code. It never sees the instance.

    If compiling takes long, make it a ``WarmUp``.
    """
    requires: Sequence[str] = ()
    """Distributions that must be installed. Their versions are recorded; if one is missing, runs are skipped."""
    extra: str = ""
    """The extra of chipbench that installs ``requires``. The reason for skipping gives a command for its packages."""
    rules: Collection[str] | None = None
    """The optional rules that it honours; an instance that uses another is skipped.

    None stands for the problem's ``assumed_rules``. ``"*"`` stands for any rule, and suits a solver that leaves the
    rules to a formulation.
    """
    formulations: Collection[str] | None = None
    """The formulations that it asks ``run.formulation`` for, whose source is then part of its source hash.

    None stands for those that its options name, or for all of the problem's if no option refers to one.
    """
    notice: str = ""
    """A warning, such as a licence term, shown wherever this solver's results are."""

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[^\s,:]+", self.name):
            raise ValueError(f"solver name {self.name!r} must be one word, with no comma or colon")
        if isinstance(self.problems, str) or not self.problems:
            raise TypeError(f"solver {self.name!r}: problems must be a list of names, such as ['planning']")
        if not callable(self.solve):
            raise TypeError(f"solver {self.name!r}: solve must be a function of (instance, run)")
        if not all(isinstance(option, Option) for option in self.options):
            raise TypeError(f"solver {self.name!r}: options must be a list of chipbench.Option")
        if len({option.name for option in self.options}) < len(self.options):
            raise ValueError(f"solver {self.name!r} declares an option twice")
