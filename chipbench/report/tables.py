"""The tables of a report as text, which every format lays out in its own way."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from chipbench.io.wording import count, number, percent
from chipbench.results.conclusion import MORE_INSTANCES, spell_p
from chipbench.results.record import RunRecord
from chipbench.results.scores import TARGET_GAP, Score
from chipbench.results.significance import LEVEL, PairedTest
from chipbench.results.summary import Analysis, Summary


@dataclass(frozen=True)
class Table:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[bool]
    note: str = ""


def ranking_table(analysis: Analysis, index: int) -> Table:
    group, ranking = analysis.groups[index], analysis.ranking(index)
    columns = {
        "rank": [str(s.rank) for s in ranking],
        "solver": [s.solver for s in ranking],
        "feasible": [f"{s.feasible}/{s.runs}" for s in ranking],
        "optimal": [str(s.optimal) for s in ranking],
        "wrong": [str(s.wrong) for s in ranking],
        "skipped": [str(s.skipped or "-") for s in ranking],
        "missing": [str(s.missing or "-") for s in ranking],
        "mean gap": [percent(s.mean_primal_gap) for s in ranking],
        "seed spread": [percent(s.seed_spread) for s in ranking],
        "integral": [seconds(s.mean_primal_integral) for s in ranking],
        f"to {TARGET_GAP:.0%}": [seconds(s.time_to_target if s.on_target else None) for s in ranking],
        "to proof": [seconds(s.time_to_proof if s.optimal else None) for s in ranking],
    }
    note = (
        "The gap and its integral (in seconds) are primal, to the best solution seen or known. Times are geometric"
        f" means in seconds, shifted by {group.shift:g} s, with the limit charged for a failure."
    )
    return _table(f"Ranking on {count(len(group.instances), 'instance')} of {group.title}", columns, {"solver"}, note)


def tests_table(analysis: Analysis, index: int) -> Table:
    tests = analysis.summary.groups[index].tests
    columns = {
        "measure": [test.measure.replace("_", " ") for test in tests],
        "A": [test.first for test in tests],
        "B": [test.second for test in tests],
        "A wins": [str(test.wins) for test in tests],
        "ties": [str(test.instances - test.wins - test.losses) for test in tests],
        "B wins": [str(test.losses) for test in tests],
        "p": [spell_p(test.p) for test in tests],
        "p (Holm)": [spell_p(test.p_holm) for test in tests],
        "better": list(map(_conclusion, tests)),
    }
    note = (
        f"Two-sided Wilcoxon signed-rank tests at the {LEVEL:.0%} level, paired across instances after averaging seeds."
        " Holm's correction covers all pairs on one measure. Pairs that tie everywhere are not tested."
    )
    if any(test.too_few for test in tests):
        note += f" With too few runs, even a clean sweep would show nothing. {MORE_INSTANCES}"
    return _table(f"Tests for {analysis.groups[index].title}", columns, {"measure", "A", "B", "better"}, note)


def instances_table(analysis: Analysis, index: int) -> Table:
    group, solvers = analysis.groups[index], [standing.solver for standing in analysis.ranking(index)]
    rows = [
        [name, number(analysis.best.get(name)), *(_result(group.cells[solver].get(name, ())) for solver in solvers)]
        for name in group.instances
    ]
    note = "Mean objectives over seeds. A star marks a proof in every run; (2/3) means that 2 of 3 runs count."
    numeric = [False, *[True] * (1 + len(solvers))]
    return Table(f"Objectives for {group.title}", ["instance", "best", *solvers], rows, numeric, note)


def group_tables(analysis: Analysis, index: int) -> list[Table]:
    tables = (make(analysis, index) for make in (ranking_table, tests_table, instances_table))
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


def excess(run: RunRecord, reference: float | None) -> float | None:
    """As papers give the gap to a published value: by how much the run is worse, relative to that value."""
    return (
        run.sign * (run.objective - reference) / abs(reference) + 0.0
        if run.objective is not None and reference
        else None
    )


def seconds(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}" if value < 0.1 else f"{value:,.2f}"


def _table(title: str, columns: Mapping[str, Sequence[str]], words: set[str], note: str) -> Table:
    """Without the columns that have nothing to show."""
    shown = {header: cells for header, cells in columns.items() if header in words or set(cells) != {"-"}}
    return Table(title, list(shown), list(zip(*shown.values(), strict=True)), [h not in words for h in shown], note)


def _distinct(title: str, headers: Sequence[str], rows: Iterable[tuple[str, ...]]) -> Table:
    return Table(title, headers, list(dict.fromkeys(rows)), [False] * len(headers))


def _conclusion(test: PairedTest) -> str:
    return "too few runs" if test.too_few else str(test.favours) if test.significant else "cannot tell"


def _result(cell: Sequence[Score]) -> str:
    objectives = [entry.run.objective for entry in cell if not entry.wrong and entry.run.objective is not None]
    if not objectives:
        return ", ".join(dict.fromkeys(entry.status.replace("_", " ") for entry in cell)) or "not run"
    mean = number(sum(objective / len(objectives) for objective in objectives))
    if len(objectives) < len(cell):
        return f"({len(objectives)}/{len(cell)}) {mean}"
    return "*" * all(entry.proven for entry in cell) + mean
