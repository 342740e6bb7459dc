"""Runs and their summary as terminal tables."""

from collections.abc import Mapping, Sequence

from rich.console import Console

from chipbench.report.terminal import number, percent, plain, print_table, say
from chipbench.results.record import RunRecord
from chipbench.results.summary import Finding, Standing, Summary

_STYLES = {"optimal": "green", "feasible": "", "invalid": "bold red", "error": "red", "skipped": "dim"}
_LOG_LINES = 12


def print_runs(console: Console, runs: Sequence[RunRecord], best_known: Mapping[str, float]) -> None:
    """A row for each run, and below the table what they had to say. Columns with nothing to show are left out."""
    columns: dict[str, Sequence[object]] = {
        "instance": [run.instance for run in runs],
        "solver": [run.solver for run in runs],
        "seed": [run.seed for run in runs] if len({run.seed for run in runs}) > 1 else [],
        "status": [plain(run.status, _STYLES.get(run.status, "yellow")) for run in runs],
        "objective": [number(run.objective) for run in runs],
        "bound": [number(run.bound) for run in runs],
        "gap": [percent(run.gap) for run in runs],
        "vs best": [_versus(run, best_known.get(run.instance)) for run in runs] if best_known else [],
        "time": [f"{run.seconds:.2f}" for run in runs],
        "build": [_seconds(run.build_seconds) for run in runs] if any(run.build_seconds for run in runs) else [],
    }
    shown = {header: cells for header, cells in columns.items() if cells}
    print_table(console, list(shown), zip(*shown.values(), strict=True), set(shown) - {"instance", "solver", "status"})
    remarks: dict[tuple[str, str], dict[str, None]] = {}
    for run in runs:
        ordinary = run.ended == "returned" and run.status in ("optimal", "feasible") and run.seconds <= run.time_limit
        if run.message and (len(runs) == 1 or not ordinary):
            remarks.setdefault((run.solver, " ".join(run.message.splitlines())), {})[run.instance] = None
    if remarks:
        console.print()
    for (solver, message), instances in remarks.items():
        where = ", ".join(instances) if len(instances) <= 3 else f"{len(instances)} instances"
        say(console, f"{solver} on {where}: {message}")


def print_costs(console: Console, costs: Mapping[str, float]) -> None:
    if costs:
        say(console, "Costs: " + ", ".join(f"{part} {number(cost)}" for part, cost in costs.items()))


def print_ranking(console: Console, ranking: Sequence[Standing]) -> None:
    for problem in dict.fromkeys(standing.problem for standing in ranking):
        say(console, f"\nRanking for {problem}, by mean gap to the best solution, then by proofs, then by time", "bold")
        headers = ["rank", "solver", "feasible", "optimal", "wrong", "mean gap", "time to proof"]
        rows = [
            (s.rank, s.solver, f"{s.feasible}/{s.runs}", s.optimal, s.wrong, percent(s.mean_primal_gap), _proof(s))
            for s in ranking
            if s.problem == problem
        ]
        print_table(console, headers, rows, set(headers) - {"solver"})


def print_findings(console: Console, summary: Summary) -> None:
    if summary.contradictions or summary.improvements or summary.notices:
        console.print()
    for finding in summary.contradictions:
        say(console, f"Contradiction: {_spell(finding)}", "bold red")
    for finding in summary.improvements:
        say(console, f"New best: {_spell(finding)}", "bold green")
    for notice in summary.notices:
        say(console, f"Notice from {notice}", "yellow")


def print_log_tail(console: Console, run: RunRecord) -> None:
    if lines := run.log.splitlines()[-_LOG_LINES:]:
        say(console, "\nThe end of its log:\n" + "\n".join(f"  {line[:300]}" for line in lines), "dim")


def _spell(finding: Finding) -> str:
    return f"{finding.solver} on {finding.instance} with seed {finding.seed}: {finding.message}"


def _versus(run: RunRecord, best: float | None) -> str:
    return percent((run.objective - best) / abs(best) if run.objective is not None and best else None)


def _seconds(seconds: float | None) -> str:
    return "-" if seconds is None else f"{seconds:.2f}"


def _proof(standing: Standing) -> str:
    return _seconds(standing.mean_seconds if standing.optimal else None)
