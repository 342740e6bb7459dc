"""The figures that a table can show of a solver: how each is averaged and spelt, and which value is best."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Literal

from chipbench.errors import InputError, did_you_mean
from chipbench.io.wording import number, percent
from chipbench.results import measures
from chipbench.results.scores import TARGET_GAP, Group, Score, mean_by_seed

Value = Callable[[Score], float | None]


def seconds(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}" if value < 0.1 else f"{value:,.2f}"


def amount(value: float | None) -> str:
    """A count, or a figure of unknown kind."""
    return (
        f"{value:z,.0f}"
        if value is not None and abs(value) < 1e12 and not (value % 1 and abs(value) < 100)
        else number(value)
    )


def share(counted: int, of: int) -> str:
    """What goes before a mean that leaves something out."""
    return f"({counted}/{of}) " if 0 < counted < of else ""


def _whole(value: float | None) -> str:
    return amount(None if value is None else round(value, 0))


@dataclass(frozen=True)
class Figure:
    """A column's mean for one solver, on one instance or on many."""

    value: float | None
    counted: int
    of: int
    """With ``counted``: how many of the runs on one instance, or of the instances, have a value."""
    scores: Sequence[Score]

    @property
    def share(self) -> str:
        return share(self.counted, self.of)


@dataclass(frozen=True)
class Column:
    name: str
    header: str
    value: Value
    spell: Callable[[float | None], str]
    best: Literal["least", "objective", "bound", "fastest proof"] | None = "least"
    mean: Literal["arithmetic", "time", "count"] = "arithmetic"
    failure: Literal["gap", "limit"] | None = None
    """What is charged for a run that is wrong or missing. With None, it is left out."""
    note: str = ""

    def on_instance(self, cell: Sequence[Score]) -> Figure:
        counted = [entry for entry in cell if self._of_run(entry) is not None]
        return Figure(mean_by_seed(counted, self._of_run), len(counted), len(cell), cell)

    def overall(self, group: Group, solver: str, instances: Collection[str]) -> Figure:
        own = group.cells[solver]
        means = [mean_by_seed(own[name], self._of_run) for name in instances if name in own]
        values = [mean for mean in means if mean is not None]
        if values and self.failure:
            values += [1.0 if self.failure == "gap" else group.time_limit] * (len(instances) - len(values))
        scores = [entry for name in instances for entry in own.get(name, ())]
        mixed = self.best in ("objective", "bound") and len({entry.run.maximise for entry in scores}) > 1
        if not values or mixed:
            return Figure(None, 0, len(instances), scores)
        shift = {"time": group.shift, "count": measures.COUNT_SHIFT}.get(self.mean)
        mean = measures.shifted_geometric_mean(values, shift) if shift and min(values) >= 0 else measures.mean(values)
        return Figure(mean, len(values), len(instances), scores)

    def winners(self, figures: Mapping[str, Figure]) -> list[str]:
        """Of the solvers that are never wrong and leave nothing out, the best and all that look or count the same."""
        if self.best is None or len(figures) < 2:
            return []
        rivals = {solver: figure for solver, figure in figures.items() if self._may_win(figure)}
        if self.best == "fastest proof":
            proofs = {s: sum(entry.proven for entry in f.scores) / len(f.scores) for s, f in rivals.items()}
            rivals = {s: figure for s, figure in rivals.items() if 0 < proofs[s] == max(proofs.values())}
        if not (values := {solver: figure.value for solver, figure in rivals.items() if figure.value is not None}):
            return []
        run = next(iter(rivals.values())).scores[0].run
        sign = {"objective": run.sign, "bound": -run.sign}.get(self.best, 1)
        best = min(values.values(), key=lambda value: sign * value)

        def ties(value: float) -> bool:
            within = not (run.clearly_worse(value, best) or run.clearly_worse(best, value))
            return self.spell(value) == self.spell(best) or (within and self.best in ("objective", "bound"))

        return [solver for solver, value in values.items() if ties(value)]

    def _may_win(self, figure: Figure) -> bool:
        """Nobody is best by failing no more than the others."""
        scores = figure.scores
        if (
            figure.value is None
            or figure.counted < figure.of
            or any(entry.wrong or self._of_run(entry) is None for entry in scores)
        ):
            return False
        return not self.failure or any(
            (self.value(entry) or 0) < (1 if self.failure == "gap" else entry.run.time_limit) for entry in scores
        )

    def _of_run(self, entry: Score) -> float | None:
        if entry.run.outside and self.failure == "limit":
            return None
        return self.value(entry) if self.failure or not entry.wrong else None


def _time(entry: Score) -> float:
    return entry.run.seconds if entry.feasible else entry.run.time_limit


def _metric(name: str) -> Column:
    def value(entry: Score) -> float | None:
        return entry.run.metrics.get(name)

    if name in ("nodes", "lp_iterations"):
        header = name.replace("lp_", "LP ")
        return Column(name, header, value, _whole, "fastest proof", "count")
    if name == measures.ROOT_BOUND:
        return Column(name, "root bound", value, number, "bound")
    return Column(name, name, value, amount, best=None)


def _gap(name: str, header: str, value: str, note: str, failure: Literal["gap"] | None = None) -> Column:
    return Column(name, header, attrgetter(value), percent, failure=failure, note=note)


def _timing(name: str, header: str, mean: Literal["arithmetic", "time"]) -> Column:
    return Column(name, header, attrgetter(name), seconds, mean=mean, failure="limit")


_BEST = "the best solution seen or known"
COLUMNS = {
    column.name: column
    for column in (
        Column("cost", "objective", attrgetter("run.objective"), number, "objective"),
        Column("bound", "bound", attrgetter("run.bound"), number, "bound"),
        _gap("gap", "gap to bound", "run.gap", "The gap to the bound is to the run's own, relative to its objective."),
        _gap(
            "primal_gap",
            "primal gap",
            "primal_gap",
            f"The primal gap is to {_BEST}, relative to the larger of the two, and is 100% for a failure.",
            failure="gap",
        ),
        _gap("excess", "excess", "excess", f"The excess is over {_BEST}, relative to it, and leaves failures out."),
        _gap("root_gap", "root gap", "root_gap", f"The root gap is from the root's bound to {_BEST}, relative to it."),
        Column("time", "time", _time, seconds, "fastest proof", "time", "limit"),
        _timing("time_to_proof", "time to proof", "time"),
        _timing("time_to_target", f"time to {TARGET_GAP:.0%}", "time"),
        _timing("primal_integral", "primal integral", "arithmetic"),
        _timing("primal_dual_integral", "primal-dual integral", "arithmetic"),
    )
}


def column_named(name: str, metrics: Collection[str]) -> Column:
    """``metric.NAME`` is a metric even if a figure of ours has that name."""
    if known := COLUMNS.get("cost" if name == "objective" else name):
        return known
    if (metric := name.removeprefix("metric.")) in metrics:
        return _metric(metric)
    raise InputError(f"--columns: no run has a figure {name!r}. {did_you_mean(name, [*COLUMNS, *metrics], 30)}")


def explain(columns: Sequence[Column], group: Group) -> list[str]:
    """Sentences on what the columns hold, and how they are averaged over instances."""
    sentences = [column.note for column in columns if column.note]
    if any(column.failure == "limit" for column in columns):
        sentences.append("Times and integrals are in seconds, with the limit charged for a failure.")
    for mean, shift in (("time", f"{group.shift:g} s"), ("count", f"{measures.COUNT_SHIFT:g}")):
        if headers := [column.header for column in columns if column.mean == mean]:
            sentences.append(f"Means of {' and '.join(headers)} are geometric, shifted by {shift}.")
    return sentences


def explain_bold(columns: Sequence[Column]) -> str:
    headers = [column.header for column in columns if column.best == "fastest proof"]
    return "The best is in bold" + (f"; in {' and '.join(headers)}, of those that prove most." if headers else ".")
