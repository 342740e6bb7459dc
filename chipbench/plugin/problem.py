"""What a problem declares: its documents, its checker, and its formulations, readers and finishers."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chipbench.plugin.command import CommandFunction
from chipbench.plugin.options import Option

if TYPE_CHECKING:
    from pydantic import BaseModel


@dataclass(frozen=True)
class Violation:
    """One broken rule. ``where`` locates it, as in ``{"week": 3, "stand": "17"}``; ``amount`` is by how much."""

    rule: str
    message: str
    where: Mapping[str, int | str] = field(default_factory=dict)
    amount: float | None = None


@dataclass(frozen=True)
class Verdict:
    """A checker's findings. ``costs`` splits the objective into named parts."""

    objective: float
    violations: Sequence[Violation] = ()
    costs: Mapping[str, float] = field(default_factory=dict)

    @property
    def feasible(self) -> bool:
        """Whether there is no violation."""
        return not self.violations


@dataclass(frozen=True)
class Problem:
    """A problem, whose objective is minimised unless ``maximises`` says otherwise.

    ``instance`` and ``solution`` are pydantic models with the fields ``problem`` and ``version``. An instance also has
    a ``name``, which a solution repeats as ``instance``; reports show its ``origin``, if it has that field. Give a
    field that may be null the default None, since files are written without nulls.
    """

    name: str
    instance: type[BaseModel]
    solution: type[BaseModel]
    check: Callable[[Any, Any], Verdict]
    """``check(instance, solution)`` prices any solution, and lists every rule that it breaks."""
    _: KW_ONLY
    description: str = ""
    default: bool = False
    """Whether commands take it when no ``--problem`` is given. The first such problem to load is taken."""
    default_solver: str = ""
    """What ``solve`` and the solver name ``default`` use."""
    size: Callable[[Any], str] | None = None
    """An instance's size in a few words, for listings."""
    maximises: Callable[[Any], bool] | None = None
    """Whether an instance's objective is to be as high as possible. Its bounds are then upper bounds."""
    rules: Callable[[Any], Collection[str]] | None = None
    """The optional rules that an instance uses."""
    assumed_rules: Collection[str] | None = None
    """The rules that a solver or formulation honours if it declares none; None stands for all.

    List the problem's rules here once others write solvers for it, and never add to the list: then a later rule skips
    the solvers that cannot know of it.
    """
    generate: Callable[..., Any] | None = None
    """Makes an instance from the keywords ``seed``, ``name`` (empty to derive one) and ``generate_options``."""
    generate_options: Sequence[Option] = ()
    """Flags of ``chipbench generate``."""
    bundled: Path | None = None
    """A folder of ``<name>.json`` instances, with an optional ``suites.toml`` and best-known ``best/<name>.json``.

    Each table of ``suites.toml`` is a suite, with a ``description`` and a list of ``instances``.
    """
    picture: Callable[[Any, Any], str | None] | None = None
    """``picture(instance, solution)`` returns an SVG document of a feasible solution for reports, or None.

    It is shown as an image, so it runs no script.
    """
    views: Callable[[Any, Any, Verdict, str, Mapping[str, Any]], Mapping[str, Callable[[], str | bytes]]] | None = None
    """``views(instance, solution, verdict, gap, flags)`` serves ``chipbench show``, also for an infeasible solution.

    It returns a function for each of ``"text"``, ``"html"``, ``"csv"``, ``"deliveries"``, ``"geojson"``, ``"xlsx"``
    and ``"ics"`` that it can make; the last two give bytes. ``gap`` is a sentence on the proven gap, and ``flags``
    holds the values of ``view_options`` by name.
    """
    view_options: Sequence[Option] | None = None
    """Flags of ``chipbench show`` for ``views``. None stands for those of the default problem."""
    importer: CommandFunction | str | None = None
    """What ``chipbench import --problem NAME`` runs, given as the ``run`` of a ``Command``."""
    starter: Path | None = None
    """The plugin file that ``plugin new`` copies. Its solver's name is written as ``"starter"``, and is replaced.

    Without one, a skeleton is written.
    """
    edge_cases: Callable[[], Iterable[tuple[Any, Any]]] | None = None
    """Small, odd instances for ``plugin test``, each paired with its best known solution or None."""
    why_infeasible: Callable[[Any], Iterable[Violation]] | None = None
    """Quick proofs that an instance has no solution, for its user. If there is one, ``solve`` starts no solver."""
    infeasible_advice: str = ""
    """What to try when ``why_infeasible`` gives no reason and the solver no solution."""
    doubts: Callable[[Any], Iterable[str]] | None = None
    """Sentences on an instance's figures that are valid but cannot be right. Each is a warning when a file is read."""
    cost_unit: Callable[[Any], float] | None = None
    """A small cost that matters in an instance, such as a short move's, which scales with its unit of money.

    Gaps and contradictions allow for round-off in proportion to it. Without it they allow 1e-12.
    """
    remarks: Callable[[Any, Any], Iterable[str]] | None = None
    """``remarks(instance, solution)`` gives sentences on what a feasible solution decides, which ``solve`` prints."""
    check_recorded: Callable[[Any, Any], tuple[Verdict, str] | None] | None = None
    """For solutions that record what has really happened, which ``check`` must refuse, since it takes nobody's word.

    ``check_recorded(instance, solution)`` returns the verdict with the record taken as fact and a sentence that says
    so, or None if there is no record. Only the commands ``check`` and ``show`` ask it.
    """


@dataclass(frozen=True)
class Formulation:
    """A MIP for a problem. ``build(instance)`` returns a ``chipbench.mip.Model``, or raises ``Skip``."""

    name: str
    problem: str
    build: Callable[[Any], Any]
    _: KW_ONLY
    description: str = ""
    default: bool = False
    """Whether it is taken when none is named."""
    rules: Collection[str] | None = None
    """The optional rules that it models, as for a ``Solver``."""


@dataclass(frozen=True)
class Reader:
    """Reads files that end in one of ``suffixes``, such as ``".tsp"``.

    ``read(path)`` returns an instance of a registered problem, or raises ``InputError``. If ``solutions_of`` names a
    problem, the files hold its solutions instead, and ``read(path, instance)`` returns one.
    """

    name: str
    suffixes: Sequence[str]
    read: Callable[..., Any]
    _: KW_ONLY
    solutions_of: str = ""
    write: Callable[[Any, Any], str] | None = None
    """For solutions: ``write(instance, solution)`` returns the text of such a file, for ``solve --out``.

    It gets the run's ``seconds`` and ``processor`` if it has such parameters. It raises ``Skip`` if the format is not
    for this instance, so that JSON is written, and ``InputError`` if the format cannot hold this solution.
    """
    recognises: Callable[[Path], bool] | None = None
    """For a suffix that other files have too, such as ``".txt"``: whether a file is in this format."""
    options: Sequence[Option] = ()
    """For instances: keywords of ``read``, which users type after a file or folder, as in ``FILE:name=value``."""


@dataclass(frozen=True)
class Finisher:
    """A last step that ``chipbench solve`` applies to the best solution of a problem, whichever solver made it.

    ``finish(instance, solution)`` returns a feasible solution of the same cost, and a dict of figures to report. It
    runs off the clock, in the command's own process. If it raises, or the checker finds its solution infeasible or of
    another cost, the solver's solution stands and ``solve`` warns.
    """

    name: str
    problem: str
    finish: Callable[[Any, Any], tuple[Any, Mapping[str, float]]]
