"""What `compare` and `report` share: a table of best-known values going in, and reports coming out."""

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
    from chipbench.results.summary import Analysis

BestKnownFiles = Annotated[
    list[Path] | None,
    typer.Option("--best-known", metavar="FILE", help="A CSV table of instances and their best values. Repeatable."),
]


def read_table(paths: list[Path] | None, instances: Iterable[str]) -> tuple[dict[str, float], list[str]]:
    """The least value that any of the tables gives each instance, and a warning if some have none."""
    from chipbench.catalog.value_table import match_values, read_values

    return match_values([read_values(path) for path in paths or ()], instances)


def unfinished_note(runs: int) -> list[str]:
    from chipbench.io.wording import count

    return [f"An interruption left {count(runs, 'run')} unfinished."] if runs else []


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

    if written := [str(path) for path in paths if path and path != common.STDOUT]:
        say(console, f"Wrote {', '.join(written)}.")


def exit_on_findings(analysis: "Analysis") -> None:
    if not analysis.groups:
        common.warn(f"Nothing was measured: {'every run was skipped' if analysis.scores else 'there are no runs'}.")
    if not analysis.groups or any(entry.wrong or entry.run.status == "error" for entry in analysis.scores):
        raise typer.Exit(1)
