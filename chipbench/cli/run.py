"""`chipbench run`"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipbench.cli import common, running

if TYPE_CHECKING:
    from chipbench.harness.job import Job
    from chipbench.studies.forecast import Forecast

StudyArgument = Annotated[Path, typer.Argument(metavar="STUDY.toml", help="A study file.")]


def run(
    path: StudyArgument,
    store: running.StoreFile = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only list the jobs and the longest time.")] = False,
    jobs: running.Jobs = 1,
    pin: running.Pin = False,
    cluster: running.Cluster = None,
    json_file: common.JsonFile = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Run a study file, and write its tables and figures."""
    from chipbench.cli.study import StudyFile
    from chipbench.report.request import ReportRequest
    from chipbench.studies.config import no_entry
    from chipbench.studies.expansion import expand

    file = StudyFile(path, plugins_dirs)
    if not file.config.entry:
        raise no_entry(path)
    execution = running.Execution(store, jobs, pin, cluster, rename=True)
    study = expand(path, file.config, file.registry)
    planned, evidence = study.jobs(), file.evidence(study)
    file.check_reports(study, evidence)
    kept_in = store or file.store("runs.sqlite")
    if file.config.benchmarks:
        common.warn("The benchmarks are left out: only `chipbench nightly` times them.", style="")
    if dry_run:
        _list(_forecast(planned, kept_in), jobs, [kept_in, *file.report_files, *file.report_folders])
        return
    file.prepare(study, [*file.report_files, *([] if store else [kept_in])], [store, json_file], file.report_folders)
    if len({job.limits for job in planned}) > 1:
        common.warn(_forecast(planned, kept_in).sentence(jobs), style="")
    request, write = ReportRequest(json_file=json_file), partial(file.write_reports, study)
    running.run_and_report(planned, study.cases, evidence, replace(execution, store=kept_in), request, write)


def _forecast(jobs: Sequence["Job"], store: Path) -> "Forecast":
    from chipbench.cli.study import is_file
    from chipbench.studies.forecast import Forecast

    return Forecast(jobs, store if is_file(store) else None)


def _list(forecast: "Forecast", parallel: int, outputs: Sequence[Path]) -> None:
    from chipbench.report.terminal import open_console, print_table, say
    from chipbench.studies.forecast import HEADERS, NUMERIC

    print_table(console := open_console(), HEADERS, forecast.rows(), NUMERIC)
    say(console, f"\n{forecast.sentence(parallel)}", "bold")
    say(console, f"It would write {', '.join(map(str, outputs))}.")
