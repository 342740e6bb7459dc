"""`chipbench nightly`"""

import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipbench.cli import common
from chipbench.errors import InputError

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
    from chipbench.report.progress import Progress
    from chipbench.results.store import Store
    from chipbench.studies.config import read_config
    from chipbench.studies.nightly.benchmarks import check_benchmarks
    from chipbench.studies.nightly.history import load_nights
    from chipbench.studies.nightly.night import Meter, run_night
    from chipbench.studies.nightly.plan import make_plan
    from chipbench.studies.nightly.summary import Digest

    config, folder = read_config(path), path.parent
    if config.benchmarks:
        check_benchmarks(path, config.benchmarks)
    registry = common.load_plugins([*(folder / name for name in config.plugins_dirs), *(plugins_dirs or ())])
    store_path, reports = folder.absolute() / config.store, [folder / config.output / name for name in _REPORTS]
    nights = []
    if os.access(store_path, os.F_OK) and store_path.is_file():
        with Store(store_path) as store:
            nights = load_nights(store)
    plan = make_plan(path, config, registry, {r.solver.split(":")[0] for night in nights for r in night.readings})
    _make_folders(store_path.parent, reports[0].parent)
    common.check_outputs([store_path, *reports, json_file], [path, *plan.inputs, *common.input_files(registry)])
    try:
        with Store(store_path, ["chipbench", *sys.argv[1:]]) as store:
            night = run_night(Meter(plan, folder, config.benchmarks, store, Progress()), nights, accept)
    except KeyboardInterrupt:
        common.warn("Interrupted. This night is left out of the history.")
        raise typer.Exit(common.INTERRUPTED) from None
    _report(Digest(night, nights), reports, json_file)
    if not night.passed:
        raise typer.Exit(1)


def _make_folders(*folders: Path) -> None:
    for folder in folders:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot be made ({error.strerror}). Choose another store or output.") from None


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
