"""The table with a row for each instance, and that of the solvers' metrics."""

from collections import Counter
from collections.abc import Mapping, Sequence

from chipbench.io.wording import number, some
from chipbench.report.columns import COLUMNS, Column, Figure, column_named, explain, explain_bold
from chipbench.report.layout import Table
from chipbench.results.measures import ROOT_BOUND
from chipbench.results.scores import Group

_COST = COLUMNS["cost"]
_LEADING = "instance", "best"


def instances_table(group: Group, solvers: Sequence[str], best: Mapping[str, float], chosen: Sequence[Column]) -> Table:
    """A solver gets those of the columns in which it has anything to show, and always the first."""
    columns = chosen or [_COST]
    means = {c: {solver: c.overall(group, solver, group.instances) for solver in solvers} for c in columns}
    shown = [(s, c) for s in solvers for c in columns if c is columns[0] or _has_values(c, means[c][s])]
    rows: list[list[str]] = []
    bold: set[tuple[int, int]] = set()

    def add_row(leading: Sequence[str], figures: Mapping[Column, Mapping[str, Figure]], *, of_one: bool) -> None:
        winners = {column: column.winners(own) for column, own in figures.items()}
        bold.update((len(rows), place) for place, (s, c) in enumerate(shown, len(_LEADING)) if s in winners[c])
        cells = (_cell(c, figures[c][s], c is columns[0]) if of_one else _mean(c, figures[c][s]) for s, c in shown)
        rows.append([*leading, *cells])

    for name in group.instances:
        figures = {c: {s: c.on_instance(group.cells[s].get(name, ())) for s in solvers} for c in columns}
        add_row([name, number(best.get(name))], figures, of_one=True)
    wins = Counter(place for _, place in bold)
    add_row(["mean", ""], means, of_one=False)
    if len(solvers) > 1:
        counts = (str(wins[place]) if c.best else "" for place, (_, c) in enumerate(shown, len(_LEADING)))
        rows.append(["times best", "", *counts])
    single = len(columns) == 1
    subject = "Objectives" if list(columns) == [_COST] else f"The {columns[0].header}" if single else "Results"
    return Table(
        "instances",
        f"{subject} by instance for {group.title}",
        [*_LEADING, *(solver if single else column.header for solver, column in shown)],
        rows,
        [False, *[True] * (1 + len(shown))],
        _note(columns, group, rows, compared=len(solvers) > 1),
        spans=() if single else [*[""] * len(_LEADING), *(solver for solver, _ in shown)],
        bold=bold,
        rules={len(group.instances)},
    )


def metrics_table(group: Group, solvers: Sequence[str]) -> Table:
    """Without the bound at the root, whose mean says less than the ranking's root gap."""
    names = {solver: [name for entry in group.scores(solver) for name in entry.run.metrics] for solver in solvers}
    metrics = dict.fromkeys(name for own in names.values() for name in own if name != ROOT_BOUND)
    columns = [column_named(f"metric.{name}", metrics) for name in metrics]
    shown = [solver for solver in solvers if names[solver]]
    rows = [[c.header, *(_mean(c, c.overall(group, solver, group.instances)) for solver in shown)] for c in columns]
    sentences = ["Means over instances of the solvers' own figures, which nothing checks.", *explain(columns, group)]
    note = " ".join([*sentences, *explain_shares(rows)])
    return Table("metrics", f"Metrics for {group.title}", ["metric", *shown], rows, [False, *[True] * len(shown)], note)


def explain_shares(rows: Sequence[Sequence[str]]) -> list[str]:
    partial = any(cell.startswith("(") for row in rows for cell in row[1:])
    return ["(2/3) marks a mean of only 2 of 3 runs or instances."] * partial


def _has_values(column: Column, overall: Figure) -> bool:
    return overall.value is not None or column.on_instance(overall.scores).value is not None


def _mean(column: Column, figure: Figure) -> str:
    return figure.share + column.spell(figure.value)


def _cell(column: Column, figure: Figure, first: bool) -> str:
    """A solver's first column says why it has nothing."""
    scores = figure.scores
    if figure.value is None or all(entry.wrong or entry.status == "skipped" for entry in scores):
        if not first or any(entry.feasible for entry in scores):
            return "-"
        return ", ".join(dict.fromkeys(entry.status.replace("_", " ") for entry in scores)) or "not run"
    return "*" * (column is _COST and all(entry.proven for entry in scores)) + _mean(column, figure)


def _note(columns: Sequence[Column], group: Group, rows: Sequence[Sequence[str]], *, compared: bool) -> str:
    scores = [entry for solver in group.cells for entry in group.scores(solver)]
    maximised = {entry.run.instance for entry in scores if entry.run.maximise}
    sentences = ["Means over seeds."] * (len({entry.run.seed for entry in scores}) > 1)
    if maximised:
        which = "All instances" if len(maximised) == len(group.instances) else some(sorted(maximised))
        sentences.append(f"{which}: higher objectives are better.")
    sentences += [explain_bold(columns)] * compared
    sentences += ["A star marks a proof in every run."] * (_COST in columns and any(entry.proven for entry in scores))
    return " ".join([*sentences, *explain(columns, group), *explain_shares(rows)])
