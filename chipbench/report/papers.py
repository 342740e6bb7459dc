"""A report as Markdown, LaTeX and CSV."""

from collections.abc import Callable, Iterator, Sequence

from chipbench.io import escaping
from chipbench.io.delimited import csv_text
from chipbench.report.tables import Table, excess, group_tables, notices, provenance_tables, remarks
from chipbench.results.cautions import hardware, origins, unchecked_note
from chipbench.results.scores import Score
from chipbench.results.summary import Analysis

_MOST_FINDINGS = 20
_ROWS_ON_A_PAGE = 40
_RUN_KEYS = "problem instance solver seed status objective bound gap seconds build_seconds cpu_seconds peak_memory_mb"
_SCORE_KEYS = "wrong primal_gap primal_integral time_to_target time_to_proof"
_SETTING_KEYS = "time_limit memory_limit threads solver_version source_hash instance_hash host started message notice"


def markdown(analysis: Analysis, commands: Sequence[str]) -> str:
    escape, summary = escaping.markdown, analysis.summary
    blocks = ["# Solver comparison"]
    for group, outcome in zip(analysis.groups, summary.groups, strict=True):
        blocks.append(f"**Verdict for {escape(group.title)}.** {escape(outcome.verdict)}")
    if not analysis.groups:
        blocks.append(summary.verdict)
    blocks += [f"> {escape(text)}" for _, text in remarks(summary, _MOST_FINDINGS)]
    tables = [table for index in range(len(analysis.groups)) for table in group_tables(analysis, index)]
    for table in [*tables, *provenance_tables(analysis)]:
        rule = "|" + "|".join("--:" if right else "---" for right in table.numeric) + "|"
        head, *body = (f"| {' | '.join(map(escape, row))} |" for row in [table.headers, *table.rows])
        blocks += [f"## {escape(table.title)}", "\n".join([head, rule, *body]), escape(table.note)]
    if commands:
        blocks += ["## To repeat it", "\n".join(f"    {escaping.one_line(command)}" for command in commands)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def latex(analysis: Analysis) -> str:
    """To be ``\\input``. Each table repeats the notices, since it may be copied alone."""
    escape, summary = escaping.latex, analysis.summary
    blocks = [r"% Written by chipbench. Needs \usepackage{booktabs} and \usepackage[T1]{fontenc}."]
    blocks += map(escape, summary.verdict.split("\n"))
    blocks += [escape(text) for _, text in remarks(summary, _MOST_FINDINGS)]
    blocks += map(escape, origins(entry.run for entry in analysis.scores))
    for index in range(len(analysis.groups)):
        for table in group_tables(analysis, index):
            blocks += map("\n".join, _floats(table, [*notices(summary), *unchecked_note(summary.unchecked)]))
    return "\n\n".join(blocks) + "\n"


def runs_csv(analysis: Analysis) -> str:
    """A row for each run, with numbers in full."""
    references, unchecked = analysis.summary.references, set(analysis.summary.unchecked)

    def keys(names: str, of: Callable[[Score], object]) -> dict[str, list[object]]:
        return {name: [getattr(of(entry), name) for entry in analysis.scores] for name in names.split()}

    runs = [entry.run for entry in analysis.scores]
    columns: dict[str, Sequence[object]] = {
        **keys(_RUN_KEYS, lambda entry: entry.run),
        "best_known": [references.get(run.instance) for run in runs],
        "vs_best": [excess(run, references.get(run.instance)) for run in runs],
        **keys(_SCORE_KEYS, lambda entry: entry),
        "cpu": list(map(hardware, runs)),
        **keys(_SETTING_KEYS, lambda entry: entry.run),
        "origin": [run.origin for run in runs],
        "disturbed": [run.disturbed for run in runs],
        "checked": [run.instance not in unchecked for run in runs],
    }
    return csv_text(columns, zip(*columns.values(), strict=True), quote="all")


def _floats(table: Table, warnings: Sequence[str]) -> Iterator[list[str]]:
    """A float cannot break, so a long table becomes one for each page."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(escaping.latex, cells)) + r" \\"

    for start in range(0, len(table.rows), _ROWS_ON_A_PAGE):
        caption = f"{table.title}, continued." if start else f"{table.title}. {table.note}"
        yield [
            r"\begin{table}[htbp]\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"\caption{{{escaping.latex(' '.join([caption, *warnings]))}}}",
            rf"\begin{{tabular}}{{{''.join('r' if right else 'l' for right in table.numeric)}}}",
            r"\toprule",
            line(table.headers),
            r"\midrule{}",
            *map(line, table.rows[start : start + _ROWS_ON_A_PAGE]),
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table}",
        ]
