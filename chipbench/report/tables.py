"""The tables of a report as text, which every format lays out in its own way."""

from collections.abc import Iterable, Sequence

from chipbench.io.wording import count, percent
from chipbench.report.baseline_table import baseline_table
from chipbench.report.by_column import grouped_table
from chipbench.report.by_instance import explain_shares, instances_table, metrics_table
from chipbench.report.columns import seconds, share
from chipbench.report.layout import Table, table_of
from chipbench.report.view import View
from chipbench.results.conclusion import MORE_INSTANCES, better, spell_p
from chipbench.results.scores import TARGET_GAP, Group
from chipbench.results.significance import LEVEL
from chipbench.results.summary import Analysis, Summary

MOST_FINDINGS = 20
"""Of a kind, in a document."""


def ranking_table(analysis: Analysis, index: int) -> Table:
    group, ranking = analysis.groups[index], analysis.ranking(index)
    bounded = {solver for solver in group.cells if any(entry.run.bound is not None for entry in group.scores(solver))}
    columns = {
        "rank": [str(s.rank) for s in ranking],
        "solver": [s.solver for s in ranking],
        "feasible": [f"{s.feasible}/{s.runs}" for s in ranking],
        "optimal": [str(s.optimal) for s in ranking],
        "wrong": [str(s.wrong) for s in ranking],
        "skipped": [str(s.skipped or "-") for s in ranking],
        "missing": [str(s.missing or "-") for s in ranking],
        "primal gap": [percent(s.mean_primal_gap) for s in ranking],
        "excess": [_share(group, s.solver, "excess") + percent(s.mean_excess) for s in ranking],
        "seed spread": [percent(s.seed_spread) for s in ranking],
        "root gap": [_share(group, s.solver, "root_gap") + percent(s.mean_root_gap) for s in ranking],
        "primal integral": [seconds(s.mean_primal_integral) for s in ranking],
        "primal-dual integral": [
            seconds(s.mean_primal_dual_integral if s.solver in bounded else None) for s in ranking
        ],
        f"to {TARGET_GAP:.0%}": [seconds(s.time_to_target if s.on_target else None) for s in ranking],
        "to proof": [seconds(s.time_to_proof if s.optimal else None) for s in ranking],
    }
    root = " The root gap is from the root's bound, relative to the best." * any(
        s.mean_root_gap is not None for s in ranking
    )
    note = (
        "Gaps are to the best solution seen or known. The primal gap is relative to the larger of the two, and is 100%"
        f" for a failure. The excess is relative to the best, and leaves failures out.{root} Integrals are in seconds."
        f" Times are geometric means in seconds, shifted by {group.shift:g} s, with the limit charged for a failure."
    )
    note = " ".join([note, *explain_shares(list(zip(*columns.values(), strict=True)))])
    title = f"Ranking on {count(len(group.instances), 'instance')} of {group.title}"
    return table_of("ranking", title, columns, words={"solver"}, note=note, leading=2)


def tests_table(analysis: Analysis, index: int) -> Table:
    tests = analysis.summary.groups[index].tests
    columns = {
        "measure": [test.measure.replace("_", " ") for test in tests],
        "A": [test.first for test in tests],
        "B": [test.second for test in tests],
        "A wins": [str(test.wins) for test in tests],
        "ties": [str(test.ties) for test in tests],
        "B wins": [str(test.losses) for test in tests],
        "p": [spell_p(test.p) for test in tests],
        "p (Holm)": [spell_p(test.p_holm) for test in tests],
        "better": list(map(better, tests)),
    }
    note = (
        f"Two-sided Wilcoxon signed-rank tests at the {LEVEL:.0%} level, paired across instances after averaging seeds."
        " Holm's correction covers all pairs on one measure. Pairs that tie everywhere are not tested."
    )
    if any(test.too_few for test in tests):
        note += f" With too few runs, even a clean sweep would show nothing. {MORE_INSTANCES}"
    title = f"Tests for {analysis.groups[index].title}"
    return table_of("tests", title, columns, words={"measure", "A", "B", "better"}, note=note, leading=3)


def group_tables(analysis: Analysis, index: int, view: View) -> list[Table]:
    """The ranking comes first."""
    group, solvers = analysis.groups[index], [standing.solver for standing in analysis.ranking(index)]
    tables = [
        ranking_table(analysis, index),
        *([baseline_table(group, solvers, view.baseline)] if view.baseline else []),
        *(grouped_table(group, solvers, attribute, view.columns) for attribute in view.group_by),
        tests_table(analysis, index),
        instances_table(group, solvers, analysis.best, view.columns),
        metrics_table(group, solvers),
    ]
    return [table for table in tables if table.rows]


def provenance_tables(analysis: Analysis) -> list[Table]:
    runs = [entry.run for entry in analysis.scores]
    solvers = [
        (r.solver, r.problem, r.solver_version, r.source_hash[:12], ", ".join(f"{k}={v}" for k, v in r.options.items()))
        for r in runs
    ]
    keys = "cpu", "cores", "memory_mb", "system", "python"
    hosted = (run for run in runs if run.status != "skipped" and (run.host or run.machine))
    hosts = [(r.host, *(str(r.machine.get(key, "")) for key in keys), r.chipbench_version) for r in hosted]
    instances = [(r.instance, r.instance_hash[:12], r.origin) for r in runs]
    return [
        _distinct("Instances", ["instance", "hash", "origin"], instances),
        _distinct("Solvers", ["solver", "problem", "version", "source", "options"], solvers),
        _distinct("Machines", ["host", "processor", "cores", "MB", "system", "Python", "chipbench"], hosts),
    ]


def notices(summary: Summary) -> list[str]:
    return [f"Notice from {notice}" for notice in summary.notices]


def remarks(summary: Summary, most: int | None = None) -> list[tuple[str, str]]:
    """All that must go with the figures, as pairs of a tone and a text, with up to ``most`` findings of a kind."""
    found = [("warn", text) for text in (*notices(summary), *(f"Warning: {text}" for text in summary.warnings))]
    kinds: list[tuple[str, str, Sequence[object]]] = [
        ("bad", "Faulty record", summary.faults),
        ("bad", "Contradiction", summary.contradictions),
        ("good", "New best", summary.improvements),
    ]
    for tone, kind, findings in kinds:
        found += [(tone, f"{kind}: {finding}") for finding in findings[:most]]
        if most and len(findings) > most:
            found.append((tone, f"{kind}: {len(findings) - most:,} more are listed by --json."))
    return found


def _share(group: Group, solver: str, figure: str) -> str:
    cells = group.cells[solver].values()
    return share(sum(any(getattr(entry, figure) is not None for entry in cell) for cell in cells), len(group.instances))


def _distinct(title: str, headers: Sequence[str], rows: Iterable[tuple[str, ...]]) -> Table:
    return Table(title.lower(), title, headers, list(dict.fromkeys(rows)), [False] * len(headers))
