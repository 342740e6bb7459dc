"""The solvers of a group for each value of a parameter, a field, an option or a metric."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from chipbench.plugin.options import Value
from chipbench.report.attributes import Attribute, order, spell
from chipbench.report.by_instance import explain_shares
from chipbench.report.columns import COLUMNS, Column, Figure, explain, explain_bold
from chipbench.report.layout import Table
from chipbench.results.scores import Group, Score

_USUAL = [COLUMNS[name] for name in ("primal_gap", "excess", "root_gap", "primal_integral", "time_to_proof")]


@dataclass(frozen=True)
class _Row:
    value: Value | None
    solver: str
    counts: Mapping[str, int]
    figures: Mapping[Column, Figure]
    best_in: Sequence[Column]
    opens: bool
    """Whether it is the first with its value."""


def grouped_table(group: Group, solvers: Sequence[str], attribute: Attribute, chosen: Sequence[Column]) -> Table:
    found = list(_rows(group, solvers, attribute, chosen or _USUAL))
    columns = [c for c in chosen or _USUAL if any(row.figures[c].value is not None for row in found)]
    leading = [attribute.name, "solver", "instances", "feasible", "optimal"]
    rows = [
        [
            spell(row.value),
            row.solver,
            str(row.counts["instances"]),
            f"{row.counts['feasible']}/{row.counts['runs']}",
            str(row.counts["optimal"]),
            *(row.figures[c].share + c.spell(row.figures[c].value) for c in columns),
        ]
        for row in found
    ]
    sentences = ["Means over the instances on which a solver has runs with that value.", explain_bold(columns)]
    return Table(
        f"by-{attribute.name}",
        f"Results by {attribute.name} for {group.title}",
        [*leading, *(column.header for column in columns)],
        rows,
        [False, False, *[True] * (3 + len(columns))],
        " ".join([*sentences, *explain(columns, group), *explain_shares(rows)]),
        bold={(r, len(leading) + columns.index(c)) for r, row in enumerate(found) for c in row.best_in},
        rules={r for r, row in enumerate(found) if r and row.opens},
        leading=2,
    )


def grouped_data(
    group: Group, solvers: Sequence[str], attribute: Attribute, chosen: Sequence[Column]
) -> list[dict[str, object]]:
    """The rows of the table, for JSON."""
    return [
        {
            "value": row.value,
            "solver": row.solver,
            **row.counts,
            "means": {c.name: f.value for c, f in row.figures.items()},
        }
        for row in _rows(group, solvers, attribute, chosen or _USUAL)
    ]


def _rows(group: Group, solvers: Sequence[str], attribute: Attribute, columns: Sequence[Column]) -> Iterator[_Row]:
    """Only a solver that has all the instances of a value can be its best."""
    for value, part in _parts(group, solvers, attribute):
        figures = {s: {c: c.overall(part, s, own) for c in columns} for s, own in part.cells.items()}
        rivals = [solver for solver, own in part.cells.items() if len(own) == len(part.instances)]
        winners = {c: c.winners({solver: figures[solver][c] for solver in rivals}) for c in columns}
        for place, (solver, own) in enumerate(part.cells.items()):
            scores = part.scores(solver)
            counts = {
                "instances": len(own),
                "runs": len(scores),
                "feasible": sum(entry.feasible for entry in scores),
                "optimal": sum(entry.proven for entry in scores),
            }
            yield _Row(value, solver, counts, figures[solver], [c for c in columns if solver in winners[c]], not place)


def _parts(group: Group, solvers: Sequence[str], attribute: Attribute) -> list[tuple[Value | None, Group]]:
    cells: dict[Value | None, dict[str, dict[str, list[Score]]]] = defaultdict(dict)
    for solver in solvers:
        for entry in group.scores(solver):
            cells[attribute.of(entry.run)].setdefault(solver, {}).setdefault(entry.run.instance, []).append(entry)
    return [(value, replace(group, cells=cells[value])) for value in sorted(cells, key=order)]
