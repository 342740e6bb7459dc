"""`chipbench compare`"""

import json
import shlex
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipbench.cli import common, outputs
from chipbench.errors import InputError

if TYPE_CHECKING:
    from chipbench.catalog.cases import Case
    from chipbench.catalog.instances import Catalog
    from chipbench.report.request import ReportRequest
    from chipbench.results.summary import Analysis, Evidence


def compare(
    solvers: Annotated[str, typer.Option(metavar="A,B", help="Each is name or name:key=value:key=value.")],
    instances: Annotated[
        list[str] | None,
        typer.Argument(metavar="[INSTANCE]...", help="Files, folders, bundled names or suites.", show_default="quick"),
    ] = None,
    time_limit: common.TimeLimit = common.DEFAULT_SECONDS,
    memory_limit: common.MemoryLimit = None,
    seeds: Annotated[int, typer.Option(metavar="N", min=1, max=10_000, help="Run with seeds 0 to N-1.")] = 1,
    jobs: Annotated[int, typer.Option(metavar="N", min=1, max=1024, help="Runs at a time.")] = 1,
    threads: common.Threads = 1,
    pin: Annotated[bool, typer.Option("--pin", help="Keep each run on cores that no other run uses.")] = False,
    store: Annotated[Path | None, typer.Option(metavar="FILE", help="Keep runs here, and resume from it.")] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send runs to this Dask scheduler; local starts one.")
    ] = None,
    best_known: outputs.BestKnownFiles = None,
    html: common.HtmlFile = None,
    json_file: common.JsonFile = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Run solvers head to head, and rank them."""
    from chipbench.catalog.instances import Catalog
    from chipbench.catalog.value_table import match_values
    from chipbench.harness.comparison import Aborted, run_comparison
    from chipbench.harness.job import Limits
    from chipbench.harness.schedule import label_cases, make_jobs
    from chipbench.plugin.specs import split_solvers
    from chipbench.report.progress import Progress
    from chipbench.report.request import ReportRequest
    from chipbench.results.store import Store
    from chipbench.results.summary import Evidence

    limits = Limits(time_limit, memory_limit, threads)
    if not (specs := split_solvers(solvers)):
        raise InputError("--solvers is empty. Name some from `chipbench solvers`, as in --solvers highs,scip.")
    if store == common.STDOUT:
        raise InputError("--store cannot be standard output. Name a file.")
    catalog = Catalog(registry := common.load_plugins(plugins_dirs))
    given = catalog.cases(instances) if instances else _quick_suite(catalog, specs)
    cases = label_cases(given)
    planned = make_jobs(registry, cases, specs, range(seeds), limits)
    known, files = catalog.all_best_known(cases), {label: case.file for label, case in cases.items()}
    table, absent = match_values(
        outputs.read_tables(best_known), files, {job.instance for job in planned if job.maximise}
    )
    common.check_outputs(
        [store, json_file, html], [*outputs.table_files(best_known), *common.input_files(registry, given)]
    )
    command = ["chipbench", *sys.argv[1:]]
    failure = None
    with Store(store, command) if store else nullcontext() as opened:
        try:
            comparison = run_comparison(
                planned, store=opened, parallel=jobs, pin=pin, cluster=cluster, monitor=Progress(announce=True)
            )
        except Aborted as error:  # the runs that have finished are reported first
            if all(run.status == "skipped" for run in error.comparison.runs):
                raise
            comparison, failure = error.comparison, error
    runs, unfinished = comparison.runs, comparison.unfinished
    evidence = Evidence(runs, known, table, [shlex.join(command)], unfinished, [*absent, *comparison.notes])
    analysis = _report(ReportRequest(html=html, json_file=json_file), evidence, cases)
    if failure:
        kept = (
            "" if json_file else common.rescue(json.dumps({"runs": [run.to_data() for run in runs]}).encode(), ".json")
        )
        raise InputError(f"Stopped after {len(runs)} of {len(planned)} runs. {failure} {kept}".rstrip())
    if unfinished:
        advice = "The same command resumes." if store else "With --store FILE, a comparison can be resumed."
        common.warn(f"Interrupted after {len(runs)} of {len(planned)} runs. {advice}")
        raise typer.Exit(common.INTERRUPTED)
    outputs.exit_on_findings(analysis)


def _quick_suite(catalog: "Catalog", specs: list[str]) -> list["Case"]:
    """Its instances of the problems that most of the solvers take."""
    from chipbench.plugin.selection import select, solves

    def takers(case: "Case") -> int:
        return sum(solves(select(catalog.registry, spec, case.problem).solver, case.problem) for spec in specs)

    cases = catalog.suite("quick")
    most = max(map(takers, cases), default=0)
    if not most:
        common.warn("These solvers take nothing in the suite quick. Name a file, or one of `chipbench instances`.")
    return [case for case in cases if takers(case) == most]


def _report(request: "ReportRequest", evidence: "Evidence", cases: dict[str, "Case"]) -> "Analysis":
    from chipbench.report.request import make_report
    from chipbench.report.runs import print_conclusions, print_runs

    report = make_report(request, evidence, lambda run: cases[run.instance])
    outputs.write_report(request, report)
    analysis, console = report.analysis, common.results_console(*request.files)
    if analysis.scores:
        print_runs(console, [entry.run for entry in analysis.scores], analysis.summary.references)
        print_conclusions(console, analysis)
    outputs.say_written(console, [request.html])
    return analysis
