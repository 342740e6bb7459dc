"""What `compare` and `report` share: a table of best-known values going in, and reports coming out."""

import gc
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipbench.cli import common
from chipbench.errors import InputError

if TYPE_CHECKING:
    from rich.console import Console

    from chipbench.report.request import Report, ReportRequest
    from chipbench.results.audit import Audit
    from chipbench.results.summary import Analysis

Sources = Annotated[list[Path], typer.Argument(metavar="SOURCE...", help="Stores, and files of compare --json.")]
MoreInstances = Annotated[
    list[str] | None,
    typer.Option("--instances", metavar="PATH", help="A file or folder of instances that are not stored. Repeatable."),
]
BestKnownFiles = Annotated[
    list[Path] | None,
    typer.Option(
        "--best-known", metavar="FILE[:COLUMN]", help="A table of instances and their best values. Repeatable."
    ),
]


def read_tables(paths: list[Path] | None) -> list[dict[str, float]]:
    from chipbench.catalog.value_table import read_values

    return [read_values(*_file_and_column(path)) for path in paths or ()]


def table_files(paths: list[Path] | None) -> list[Path]:
    return [_file_and_column(path)[0] for path in paths or ()]


def _file_and_column(given: Path) -> tuple[Path, str]:
    """A file whose own name has a colon comes first."""
    file, _, column = str(given).rpartition(":")
    return (Path(file), column) if file and not os.access(given, os.F_OK) else (given, "")


def audit_sources(
    sources: Sequence[Path],
    instances: Sequence[str] | None,
    plugins_dirs: list[Path] | None,
    outputs: Iterable[Path | None],
    inputs: Iterable[Path] = (),
) -> "tuple[Audit, list[Path | None]]":
    """The checked runs, and all the files that were read, none of which ``outputs`` may replace."""
    from chipbench.catalog.instances import Catalog
    from chipbench.results.audit import Audit
    from chipbench.results.sources import read_source

    catalog = Catalog(common.load_plugins(plugins_dirs))
    cases = catalog.cases(instances or ())
    common.check_outputs(outputs, read := [*sources, *inputs, *common.input_files(catalog.registry, cases)])
    gc.disable()  # records hold no cycles, and collecting among millions of them takes longer than reading them
    try:
        audit = Audit(list(map(read_source, sources)), catalog, cases)
        gc.freeze()
    finally:
        gc.enable()
    return audit, read


def check_folders(request: "ReportRequest", taken: Iterable[Path | None]) -> None:
    """Refuse a folder of charts that is also a file of the command."""
    files = [path.resolve() for path in (*taken, *request.files) if path]
    for suffix, folder in request.folders.items():
        if folder == common.STDOUT:
            raise InputError(f"--{suffix} cannot be standard output. Name a folder.")
        if folder.resolve() in files:
            raise InputError(f"{folder}: is also a file of this command. Choose another folder for --{suffix}.")


def write_report(request: "ReportRequest", report: "Report", inputs: Sequence[Path | None] = ()) -> None:
    """``request.files`` have been checked already. No chart may replace one of them, or of ``inputs``."""
    check_folders(request, inputs)
    for folder in request.folders.values():
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot be made a folder ({error.strerror}). Choose another place.") from None
    common.check_outputs(report.charts, [*inputs, *request.files])
    for path, content in (*report.files.items(), *report.charts.items()):
        common.write(path, content())


def say_written(console: "Console", paths: Iterable[Path | None]) -> None:
    from chipbench.report.terminal import say

    if written := [str(path) for path in paths if path and common.was_written(path)]:
        say(console, f"Wrote {', '.join(written)}.")


def exit_on_findings(analysis: "Analysis") -> None:
    if not analysis.groups:
        runs = [entry.run for entry in analysis.scores]
        why = "runs were disturbed" if any(run.disturbed for run in runs) else "every run was skipped"
        common.warn(f"Nothing was measured: {why if runs else 'there are no runs'}.")
    failed = any(entry.wrong or entry.run.status == "error" for entry in analysis.scores)
    if failed or analysis.summary.contradictions or analysis.summary.faults or not analysis.groups:
        raise typer.Exit(1)
