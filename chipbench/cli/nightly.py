"""`chipbench nightly`"""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipbench.cli import common, outputs, running

if TYPE_CHECKING:
    from chipbench.studies.nightly.summary import Digest

_REPORTS = "index.html", "summary.md", "summary.json"


def nightly(
    path: Annotated[Path, typer.Option("--config", metavar="FILE", help="What to run.")] = Path("reports/nightly.toml"),
    accept: Annotated[bool, typer.Option("--accept", help="Make what has regressed the new baseline.")] = False,
    json_file: common.JsonFile = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Run a suite afresh, and compare it with earlier nights."""
    from chipbench.cli.study import StudyFile, is_file
    from chipbench.report.progress import Progress
    from chipbench.results.store import Store
    from chipbench.studies.config import no_entry
    from chipbench.studies.nightly.benchmarks import check_benchmarks
    from chipbench.studies.nightly.history import load_nights
    from chipbench.studies.nightly.night import Meter, run_night
    from chipbench.studies.nightly.plan import make_plan
    from chipbench.studies.nightly.summary import Digest

    file = StudyFile(path, plugins_dirs, "latest")
    config, folder = file.config, path.parent
    if config.benchmarks:
        check_benchmarks(path, config.benchmarks)
    elif not config.entry:
        raise no_entry(path)
    store_path = folder.absolute() / (config.store or "history.sqlite")
    reports, nights = [file.output / name for name in _REPORTS], []
    if is_file(store_path):
        with Store(store_path) as store:
            nights = load_nights(store)
    plan = make_plan(path, config, file.registry, {r.solver.split(":")[0] for night in nights for r in night.readings})
    evidence = file.evidence(plan.study)
    if not plan.not_loaded:  # or a report that names the lost solver would cost the night
        file.check_reports(plan.study, evidence)
    file.prepare(plan.study, [store_path, *reports, *file.report_files], [json_file], file.report_folders)
    try:
        with Store(store_path, running.command_line()) as store:
            meter = Meter(plan, folder, config.benchmarks, store, Progress())
            night = run_night(meter, nights, accept)
    except KeyboardInterrupt:
        common.warn("Interrupted. This night is left out of the history.")
        raise typer.Exit(common.INTERRUPTED) from None
    _report(Digest(night, nights), reports, json_file)
    tonight = replace(evidence, runs=[run for runs in meter.runs.values() for run in runs])
    outputs.say_written(common.results_console(json_file), file.write_reports(plan.study, tonight))
    if not night.passed:
        raise typer.Exit(1)


def _report(digest: "Digest", reports: Sequence[Path], json_file: Path | None) -> None:
    from chipbench.report.terminal import print_table, say
    from chipbench.studies.nightly.summary import HEADERS, NUMERIC, statement
    from chipbench.studies.nightly.trends import page

    data = digest.to_data()
    for path, text in zip(
        reports, (page(digest), digest.to_markdown(), json.dumps(data, indent=1) + "\n"), strict=True
    ):
        common.write(path, text)
    common.write_json(json_file, data)
    console = common.results_console(json_file)
    print_table(console, HEADERS, (row.cells() for row in digest.rows), NUMERIC)
    say(console, "\n".join(["", *digest.notes]))
    for finding in digest.night.all_findings:
        say(console, statement(finding), "yellow" if finding.accepted else "red")
    say(console, f"{digest.verdict} {digest.advice}".strip(), "bold")
    say(console, f"Report: {reports[0]}")
