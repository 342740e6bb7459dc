"""What `compare` and `report` share: a table of best-known values going in, and reports coming out."""

import gc
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipbench.cli import common
from chipbench.errors import InputError

if TYPE_CHECKING:
    from rich.console import Console

    from chipbench.report.pictures import CaseFinder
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


def write_json(path: Path | None, analysis: "Analysis", commands: Sequence[str], unfinished: int) -> None:
    if path:
        summary = asdict(analysis.summary) | {"unfinished": unfinished, "commands": commands}
        common.write_json(path, {"runs": [entry.run.to_data() for entry in analysis.scores], "summary": summary})


def write_html(path: Path | None, analysis: "Analysis", commands: Sequence[str], case_of: "CaseFinder") -> None:
    if path:
        from chipbench.report.html import html

        common.write(path, html(analysis, commands, case_of))


def write_charts(folder: Path, analysis: "Analysis", taken: Sequence[Path | None]) -> None:
    """Names begin with the number of the group. An instance's chart is numbered too, since names may collide."""
    from chipbench.report import charts
    from chipbench.report.tables import notices

    if folder == common.STDOUT:
        raise InputError("--svg cannot be standard output. Name a folder.")
    if any(path and path.resolve() == folder.resolve() for path in taken):
        raise InputError(f"{folder}: is also a file of this command. Choose another folder for --svg.")
    origin = {entry.run.instance: entry.run.origin for entry in analysis.scores}
    named: dict[str, tuple[charts.Chart, list[str]]] = {}
    for number, group in enumerate(analysis.groups, start=1):
        named |= {f"{number}-{chart.name}": (chart, []) for chart in charts.overview_charts(analysis, group)}
        for place, chart in enumerate(charts.instance_charts(analysis, group), start=1):
            name = re.sub("[^A-Za-z0-9-]+", "_", chart.name)[:60]
            named[f"{number}-instance-{place}-{name}"] = chart, [origin[chart.name]]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror}). Choose another place.") from None
    common.check_outputs(paths := [folder / f"{name}.svg" for name in named], taken)
    for path, (chart, notes) in zip(paths, named.values(), strict=True):
        common.write(path, chart.svg([*notices(analysis.summary), *notes]))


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
    if failed or analysis.summary.faults or not analysis.groups:
        raise typer.Exit(1)
