"""`chipbench solve`"""

from contextlib import nullcontext
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from chipbench.cli import common
from chipbench.errors import InputError, Skip
from chipbench.harness.job import Limits

if TYPE_CHECKING:
    from chipbench.catalog.cases import Case
    from chipbench.results.record import RunRecord


def solve(
    instance: common.InstanceArgument,
    solver: common.SolverSpec = "default",
    time_limit: common.TimeLimit = common.DEFAULT_SECONDS,
    memory_limit: common.MemoryLimit = None,
    seed: common.Seed = 0,
    threads: common.Threads = 1,
    out: Annotated[Path | None, typer.Option(metavar="SOLUTION", help="Write the best solution here.")] = None,
    json_file: common.JsonFile = None,
    plugins_dirs: common.PluginsDirs = None,
    in_process: Annotated[
        bool, typer.Option("--in-process", help="Let a debugger reach the solver. Limits are not enforced.")
    ] = False,
) -> None:
    """Solve one instance, and check the answer."""
    from chipbench.catalog.instances import Catalog
    from chipbench.catalog.proof import proof_entry
    from chipbench.harness.finishing import finish
    from chipbench.harness.in_process import run_in_process
    from chipbench.harness.schedule import make_jobs
    from chipbench.harness.solving import reasons_against, remarks_on, solve_each, what_to_try
    from chipbench.io.streams import output_to_stderr
    from chipbench.io.wording import number
    from chipbench.report.progress import Progress
    from chipbench.report.runs import print_costs, print_findings, print_log_tail, print_reasons, print_runs
    from chipbench.report.terminal import say
    from chipbench.results.summary import summarise

    limits = Limits(time_limit, memory_limit, threads)
    catalog = Catalog(registry := common.load_plugins(plugins_dirs))
    case = catalog.case(instance)
    jobs = make_jobs(registry, {case.name: case}, [solver], [seed], limits)
    best_known = catalog.all_best_known({case.name: case})
    common.check_outputs([out, json_file], common.input_files(registry, [case]))
    reasons = [] if in_process else reasons_against(case, common.warn)
    if in_process:
        with output_to_stderr() if common.STDOUT in (out, json_file) else nullcontext():
            runs = [run_in_process(registry, case, jobs[0])]
        interrupted = runs[0].ended == "interrupted"
    else:
        solved, interrupted = solve_each(jobs, {case.name: reasons}, 1, Progress())
        runs = list(solved.values())
    if not runs:
        raise typer.Exit(common.INTERRUPTED)
    run, summary = runs[0], summarise(runs, best_known)
    figures: dict[str, float] = {}
    if run.solution:
        finished, figures = finish(registry.finishers.values(), case, run.solution, common.warn)
        run = replace(run, solution=finished)
    if out and run.solution:
        trusted = run.status in ("optimal", "feasible") and not summary.contradictions
        proof = proof_entry(case.problem.solution, run.bound if trusted else None, run.solver, case.hash)
        _write_solution(out, case, run, {**run.solution, **proof})
    remarks = remarks_on(case, run.solution, common.warn) if run.solution else []
    findings = {"figures": figures, "remarks": remarks, "reasons": [asdict(reason) for reason in reasons]}
    common.write_json(json_file, run.to_data() | findings)
    console = common.results_console(out, json_file)
    print_runs(console, runs, best_known)
    print_costs(console, run.costs)
    for name, value in figures.items():
        say(console, f"{name.replace('_', ' ')}: {number(value)}")
    for remark in remarks:
        say(console, remark)
    print_findings(console, summary)
    if reasons:
        print_reasons(console, reasons)
    elif advice := what_to_try(case.problem, run):
        say(console, advice)
    if run.ended in ("raised", "crashed"):
        print_log_tail(console, run)
    if out and common.was_written(out):
        say(console, f"Wrote {out}." if run.solution else f"There is no solution, so {out} was not written.")
    if interrupted:
        raise typer.Exit(common.INTERRUPTED)
    if run.status not in ("optimal", "feasible") or summary.contradictions:
        raise typer.Exit(1)


def _write_solution(out: Path, case: "Case", run: "RunRecord", document: dict[str, Any]) -> None:
    """In the format that the suffix stands for. A solution that this cannot hold is kept elsewhere, as JSON."""
    from chipbench.io.documents import to_text

    write = case.writer_for(out, seconds=run.seconds, processor=run.machine.get("cpu", ""))
    try:
        text = write(case.instance, case.solution(run.solution)) if write else to_text(document)
    except Skip as reason:
        common.warn(f"Warning: {out} is written as JSON, since {reason}.")
        text = to_text(document)
    except InputError as error:
        kept = common.rescue(to_text(document).encode(errors="backslashreplace"), ".json")
        common.unwritten.add(out)
        common.warn(f"Error: {out}: was not written. {error} {kept}", "red")
        return
    common.write(out, text)
