"""`chipbench whatif`"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipbench.cli import common, outputs
from chipbench.harness.job import Limits

if TYPE_CHECKING:
    from chipbench.catalog.cases import Case
    from chipbench.plugin.problem import Violation
    from chipbench.problems.planning.what_if.study import Row
    from chipbench.problems.planning.what_if.variations import Setting
    from chipbench.results.record import RunRecord

_VARY = (
    "holding_cost, demand (1.1 or +10%), hours (45, +5 or 110%), storage, safety_stock or purchase_price, "
    "with its values. Repeat it for a grid."
)


def whatif(
    instance: common.InstanceArgument,
    vary: Annotated[list[str], typer.Option(metavar="NAME=A,B,C", help=_VARY)],
    solver: common.SolverSpec = "default",
    time_limit: common.TimeLimit = common.DEFAULT_SECONDS,
    memory_limit: common.MemoryLimit = None,
    seed: common.Seed = 0,
    threads: common.Threads = 1,
    parallel: Annotated[int, typer.Option("--jobs", metavar="N", min=1, help="Cases to solve at a time.")] = 1,
    html: outputs.HtmlFile = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the table as CSV here.")] = None,
    json_file: common.JsonFile = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Plan the year under other figures, and compare cost and stock."""
    from chipbench.cli import explaining, running
    from chipbench.harness.schedule import make_jobs
    from chipbench.io.escaping import one_line
    from chipbench.problems.planning.what_if import study
    from chipbench.problems.planning.what_if.variations import grid, title, varied
    from chipbench.report.terminal import print_table, say

    limits, combinations = Limits(time_limit, memory_limit, threads), grid(vary)
    base = common.planning_case(registry := common.load_plugins(plugins_dirs), instance)
    cases = {title(settings): replace(base, instance=varied(base.instance, settings)) for settings in combinations}
    jobs = make_jobs(registry, cases, [solver], [seed], limits)
    common.check_outputs([html, csv, json_file], running.input_files(registry, [base]))
    reasons = {label: explaining.reasons_against(case) for label, case in cases.items()}
    runs = {job.instance: explaining.unstarted(job) for job in jobs if reasons[job.instance]}
    running.announce(pending := [job for job in jobs if job.instance not in runs], parallel, 0)
    interrupted = running.run_all(pending, parallel, lambda job, run: runs.update({job.instance: run}))
    rows = _rows(dict(zip(cases, combinations, strict=True)), cases, runs, reasons)
    console = common.results_console(html, csv, json_file)
    print_table(console, *study.table(rows))
    for row in rows:
        for note in row.notes[:1]:
            say(console, one_line(f"{row.title}: {note}"))
    common.write_json(json_file, {"instance": base.name, "cases": [row.to_data() for row in rows]})
    if csv:
        common.write_text(csv, study.to_csv(rows))
    if html:
        from chipbench.problems.planning.what_if.page import page

        method = (
            f"Each case had up to {time_limit:g} s of {jobs[0].solver}, and every plan was checked. {jobs[0].notice}"
        )
        common.write_text(html, page(base.name, rows, method))
    outputs.say_written(console, [html, csv, json_file])
    if interrupted:
        raise typer.Exit(running.INTERRUPTED)
    if not any(row.plan for row in rows) or any(row.status in ("invalid", "error") for row in rows):
        raise typer.Exit(1)


def _rows(
    settings: "dict[str, tuple[Setting, ...]]",
    cases: "dict[str, Case]",
    runs: "dict[str, RunRecord]",
    reasons: "dict[str, list[Violation]]",
) -> "list[Row]":
    from chipbench.cli.explaining import what_to_try
    from chipbench.problems.planning.what_if.study import Row, best_row

    plans = {label: cases[label].solution(run.solution) for label, run in runs.items() if run.solution}
    rows = []
    for label, case in cases.items():
        if (run := runs.get(label)) is None:
            rows.append(Row(settings[label], "skipped", "The study was interrupted before this case."))
            continue
        own_first = [plans[key] for key in sorted(plans, key=lambda key: key != label)]
        message = "" if reasons[label] else what_to_try(case.problem, run) or run.message
        row = best_row(settings[label], case.instance, run, own_first)
        rows.append(row or Row(settings[label], run.status, message, reasons[label]))
    return rows
