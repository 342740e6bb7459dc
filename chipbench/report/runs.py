"""Runs and their summary as terminal tables."""

from collections.abc import Mapping, Sequence

from rich.console import Console

from chipbench.io.escaping import one_line
from chipbench.io.wording import number, percent
from chipbench.plugin.problem import Verdict, Violation
from chipbench.report.columns import amount, seconds
from chipbench.report.layout import Table
from chipbench.report.tables import group_tables, ranking_table, remarks
from chipbench.report.terminal import plain, print_panels, print_table, say
from chipbench.report.view import View
from chipbench.results import measures
from chipbench.results.cautions import origins
from chipbench.results.record import RunRecord
from chipbench.results.summary import Analysis, Summary

_STYLES = {"optimal": "green", "feasible": "", "invalid": "bold red", "error": "red", "skipped": "dim"}
_TONES = {"warn": "yellow", "bad": "bold red", "good": "bold green"}
_LOG_LINES = 12
_MOST_PRINTED = 20


def print_runs(console: Console, runs: Sequence[RunRecord], best_known: Mapping[str, float]) -> None:
    """A row for each run, and below the table what they had to say. Columns with nothing to show are left out."""
    columns: dict[str, Sequence[object]] = {
        "instance": [run.instance for run in runs],
        "solver": [run.solver for run in runs],
        "seed": [run.seed for run in runs] if len({run.seed for run in runs}) > 1 else [],
        "status": [plain(run.status, _STYLES.get(run.status, "yellow")) for run in runs],
        "objective": [number(run.objective) for run in runs],
        "bound": [number(run.bound) for run in runs],
        "gap to bound": [percent(run.gap) for run in runs],
        "excess vs best": [percent(measures.excess(r, best_known.get(r.instance))) for r in runs] if best_known else [],
        "time": [f"{run.seconds:.2f}" for run in runs],
        "disturbed": ["yes" * bool(run.disturbed) for run in runs] if any(run.disturbed for run in runs) else [],
        "build": [_seconds(run.build_seconds) for run in runs] if any(run.build_seconds for run in runs) else [],
    }
    shown = {header: cells for header, cells in columns.items() if cells}
    print_table(console, list(shown), zip(*shown.values(), strict=True), set(shown) - {"instance", "solver", "status"})
    if len(runs) == 1:
        _print_metrics(console, runs[0], best_known.get(runs[0].instance))
    _print_origins(console, runs)
    messages: dict[tuple[str, str], dict[str, None]] = {}
    for run in runs:
        ordinary = run.ended == "returned" and run.status in ("optimal", "feasible") and run.seconds <= run.time_limit
        if run.message and (len(runs) == 1 or not ordinary):
            messages.setdefault((run.solver, " ".join(run.message.splitlines())), {})[run.instance] = None
    if messages:
        console.print()
    for (solver, message), instances in messages.items():
        where = ", ".join(instances) if len(instances) <= 3 else f"{len(instances)} instances"
        say(console, f"{solver} on {where}: {message}")


def print_costs(console: Console, costs: Mapping[str, float]) -> None:
    if costs:
        say(console, "Costs: " + ", ".join(f"{part} {number(cost)}" for part, cost in costs.items()))


def print_verdict(console: Console, verdict: Verdict) -> None:
    if verdict.feasible:
        say(console, f"Feasible. Objective: {number(verdict.objective)}", "green")
    else:
        say(console, f"Infeasible: {len(verdict.violations):,} violation(s).", "red")
        say(console, "\n".join(f"  {violation.message} [{violation.rule}]" for violation in verdict.violations))
        say(console, f"Objective, as it stands: {number(verdict.objective)}")
    print_costs(console, verdict.costs)


def print_reasons(console: Console, reasons: Sequence[Violation], title: str = "No solution exists:") -> None:
    say(console, title, "red")
    for reason in reasons[:_MOST_PRINTED]:
        say(console, one_line(f"  - {reason.message}"))
    if len(reasons) > _MOST_PRINTED:
        say(console, f"  and {len(reasons) - _MOST_PRINTED:,} more, which --json lists.")


def print_conclusions(console: Console, analysis: Analysis) -> None:
    """For below the runs: the rankings, and last the verdicts, where the eye comes to rest."""
    for index in range(len(analysis.groups)):
        _print_titled(console, ranking_table(analysis, index))
    print_findings(console, analysis.summary)
    _print_verdicts(console, analysis, "\n")


def print_report(console: Console, analysis: Analysis, view: View, *, tables: bool) -> None:
    _print_verdicts(console, analysis, "")
    print_findings(console, analysis.summary)
    for index in range(len(analysis.groups) if tables else 0):
        for table in group_tables(analysis, index, view):
            _print_titled(console, table)
    _print_origins(console, [entry.run for entry in analysis.scores])


def print_findings(console: Console, summary: Summary) -> None:
    if found := remarks(summary):
        console.print()
    for tone, text in found:
        console.print(plain(text, _TONES[tone]), soft_wrap=True)


def print_log_tail(console: Console, run: RunRecord) -> None:
    if lines := run.log.splitlines()[-_LOG_LINES:]:
        say(console, "\nThe end of its log:\n" + "\n".join(f"  {line[:300]}" for line in lines), "dim")


def _print_metrics(console: Console, run: RunRecord, best_known: float | None) -> None:
    if run.metrics:
        spelt = (f"{name} {(number if name == measures.ROOT_BOUND else amount)(v)}" for name, v in run.metrics.items())
        say(console, one_line(f"Metrics: {'; '.join(spelt)}"))
    if run.status == "invalid" or run.objective is None:
        return
    best = (max if run.maximise else min)(run.objective, run.objective if best_known is None else best_known)
    if (gap := measures.root_gap(run, best)) is not None:
        say(console, f"Root gap, to the best solution seen or known: {percent(gap)}")
    if run.bound is not None:
        say(console, f"Primal-dual integral: {seconds(measures.primal_dual_integral(run))} s")


def _print_origins(console: Console, runs: Sequence[RunRecord]) -> None:
    if sentences := origins(runs):
        say(console, "\n".join(["", *map(one_line, sentences)]), "dim")


def _print_verdicts(console: Console, analysis: Analysis, lead: str) -> None:
    for group, outcome in zip(analysis.groups, analysis.summary.groups, strict=True):
        say(console, lead + one_line(f"Verdict for {group.title}: {outcome.verdict}"), "bold")


def _print_titled(console: Console, table: Table) -> None:
    say(console, "\n" + one_line(table.title), "bold")
    print_panels(console, table)
    say(console, table.note, "dim")


def _seconds(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"
