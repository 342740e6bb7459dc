"""What `compare`, `run` and `tune` share: the flags that say where jobs run, and the way from jobs to an exit code."""

import json
import shlex
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipbench.cli import common, outputs
from chipbench.errors import InputError

if TYPE_CHECKING:
    from chipbench.catalog.cases import Case
    from chipbench.harness.job import Job
    from chipbench.report.request import ReportRequest
    from chipbench.results.summary import Evidence

Jobs = Annotated[int, typer.Option(metavar="N", min=1, max=1024, help="Runs at a time.")]
Pin = Annotated[bool, typer.Option("--pin", help="Keep each run on cores that no other run uses.")]
StoreFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Keep runs here, and resume from it.")]
Cluster = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Send runs to this Dask scheduler; local starts one.")
]


@dataclass(frozen=True)
class Execution:
    store: Path | None
    parallel: int
    pin: bool
    cluster: str | None
    rename: bool = False
    """As for ``run_comparison``."""

    def __post_init__(self) -> None:
        if self.store == common.STDOUT:
            raise InputError("--store cannot be standard output. Name a file.")


def command_line() -> list[str]:
    return ["chipbench", *sys.argv[1:]]


def evidence_beforehand(
    cases: Mapping[str, "Case"], known: Mapping[str, float], tables: Sequence[Mapping[str, float]]
) -> "Evidence":
    """All but the runs."""
    from chipbench.catalog.value_table import match_values
    from chipbench.results.summary import Evidence

    files = {label: case.file for label, case in cases.items()}
    table, absent = match_values(tables, files, {label for label, case in cases.items() if case.sign < 0})
    return Evidence([], known, table, [shlex.join(command_line())], warnings=absent)


def run_and_report(
    jobs: Sequence["Job"],
    cases: Mapping[str, "Case"],
    beforehand: "Evidence",
    execution: Execution,
    request: "ReportRequest",
    write_more: Callable[["Evidence"], Sequence[Path]] = lambda evidence: (),
) -> None:
    """Whatever ends the runs, those that have finished are reported first. ``write_more`` returns what it wrote."""
    from chipbench.harness.comparison import Aborted, run_comparison
    from chipbench.report.progress import Progress
    from chipbench.report.request import make_report
    from chipbench.report.runs import print_conclusions, print_runs
    from chipbench.results.store import Store

    failure = None
    with Store(execution.store, command_line()) if execution.store else nullcontext() as store:
        try:
            comparison = run_comparison(
                jobs,
                store=store,
                rename=execution.rename,
                parallel=execution.parallel,
                pin=execution.pin,
                cluster=execution.cluster,
                monitor=Progress(announce=len({job.limits for job in jobs}) == 1),
            )
        except Aborted as error:
            if all(run.status == "skipped" for run in error.comparison.runs):
                raise
            comparison, failure = error.comparison, error
    runs, warnings = comparison.runs, [*beforehand.warnings, *comparison.notes]
    evidence = replace(beforehand, runs=runs, unfinished=comparison.unfinished, warnings=warnings)
    report = make_report(request, evidence, lambda run: cases[run.instance])
    outputs.write_report(request, report)
    analysis, console = report.analysis, common.results_console(*request.files)
    if analysis.scores:
        print_runs(console, [entry.run for entry in analysis.scores], analysis.summary.references)
        print_conclusions(console, analysis)
    outputs.say_written(console, [request.html, *write_more(evidence)])
    done = f"after {len(runs)} of {len(jobs)} runs"
    if failure:
        data = json.dumps({"runs": [run.to_data() for run in runs]}).encode()
        kept = "" if request.json_file else common.rescue(data, ".json")
        raise InputError(f"Stopped {done}. {failure} {kept}".rstrip())
    if comparison.unfinished:
        advice = "The same command resumes." if execution.store else "With --store FILE, a comparison can be resumed."
        common.warn(f"Interrupted {done}. {advice}")
        raise typer.Exit(common.INTERRUPTED)
    outputs.exit_on_findings(analysis)
