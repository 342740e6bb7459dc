"""A report as Markdown and CSV."""

from collections.abc import Iterable, Iterator, Sequence

from chipbench.io import escaping
from chipbench.io.delimited import csv_text
from chipbench.report import attributes
from chipbench.report.layout import Table
from chipbench.report.tables import MOST_FINDINGS, group_tables, provenance_tables, remarks
from chipbench.report.view import View
from chipbench.results.cautions import hardware
from chipbench.results.summary import Analysis

Columns = dict[str, Sequence[object]]
_RUN_KEYS = "problem instance solver seed status objective bound gap seconds build_seconds cpu_seconds peak_memory_mb"
_SETTING_KEYS = "time_limit memory_limit threads solver_version source_hash instance_hash host started message notice"


def markdown(analysis: Analysis, commands: Sequence[str], view: View) -> str:
    escape, summary = escaping.markdown, analysis.summary
    blocks = ["# Solver comparison"]
    for group, outcome in zip(analysis.groups, summary.groups, strict=True):
        blocks.append(f"**Verdict for {escape(group.title)}.** {escape(outcome.verdict)}")
    if not analysis.groups:
        blocks.append(summary.verdict)
    blocks += [f"> {escape(text)}" for _, text in remarks(summary, MOST_FINDINGS)]
    tables = [table for index in range(len(analysis.groups)) for table in group_tables(analysis, index, view)]
    for table in [*tables, *provenance_tables(analysis)]:
        blocks += [f"## {escape(table.title)}", _markdown_table(table), escape(table.note)]
    if commands:
        blocks += ["## To repeat it", "\n".join(f"    {escaping.one_line(command)}" for command in commands)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def runs_csv(analysis: Analysis) -> str:
    """A row for each run, with numbers in full."""
    references, unchecked = analysis.summary.references, set(analysis.summary.unchecked)
    scores, runs = analysis.scores, [entry.run for entry in analysis.scores]

    def of_runs(names: str) -> Columns:
        return {name: [getattr(run, name) for run in runs] for name in names.split()}

    def of_scores(names: str) -> Columns:
        return {name: [getattr(entry, name) for entry in scores] for name in names.split()}

    def timed(names: str) -> Columns:
        return {name: [None if s.run.outside else getattr(s, name) for s in scores] for name in names.split()}

    columns: Columns = {
        **of_runs(_RUN_KEYS),
        "best_known": [references.get(run.instance) for run in runs],
        "vs_best": list(map(analysis.vs_best(), runs)),
        **of_scores("wrong primal_gap"),
        **timed("primal_integral time_to_target time_to_proof"),
        "cpu": list(map(hardware, runs)),
        **of_runs(f"{_SETTING_KEYS} origin disturbed"),
        "checked": [run.instance not in unchecked for run in runs],
        "best": [analysis.best.get(run.instance) for run in runs],
        **of_scores("excess root_gap"),
        **timed("primal_dual_integral"),
        **of_runs("maximise outside solver_name"),
    }
    for kind, mappings in attributes.by_kind(runs).items():
        for name in dict.fromkeys(name for mapping in mappings for name in mapping):
            header = f"{kind}.{name}" if name in columns or kind == "option" else name
            columns[header] = [mapping.get(name) for mapping in mappings]
    return csv_text(columns, zip(*columns.values(), strict=True), quote="all")


def _markdown_table(table: Table) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    def cells(row: int) -> Iterator[str]:
        for column, text in enumerate(map(escaping.markdown, table.rows[row])):
            yield f"**{text}**" if (row, column) in table.bold else text

    headers = (f"{span} {header}" if span else header for span, header in zip(table.over, table.headers, strict=True))
    rule = "|" + "|".join("--:" if right else "---" for right in table.numeric) + "|"
    return "\n".join([line(map(escaping.markdown, headers)), rule, *(line(cells(n)) for n in range(len(table.rows)))])
