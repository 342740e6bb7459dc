"""Runs the pytest-benchmark suite in a process of its own."""

import importlib.util
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from chipbench.errors import InputError
from chipbench.harness.machine import worker_environment
from chipbench.plugin.installing import install_command
from chipbench.studies.config import Benchmarks
from chipbench.studies.nightly.reference import Pace
from chipbench.studies.nightly.series import Trial

ONLY = "CHIPBENCH_NIGHTLY_ONLY"
"""The variable that names a JSON file of the tests to run; an empty list stands for all."""
PACE = "chipbench"
_FLAGS = f"-q --tb=line -p no:cacheprovider -p {__package__}.pytest_pace --benchmark-enable --benchmark-only"
_SHOWN_LINES = 4


def check_benchmarks(path: Path, table: Benchmarks) -> None:
    for index, name in enumerate(table.paths):
        if not os.access(path.parent / name, os.F_OK):
            cure = "Give a path relative to this file."
            raise InputError(f"{path}: benchmarks.paths[{index}]: there is no {name!r}. {cure}")
    if importlib.util.find_spec("pytest_benchmark") is None:
        command = install_command("pytest-benchmark")
        raise InputError(f"{path}: benchmarks: needs pytest-benchmark. Remove the table, or: {command}")


def run_benchmarks(folder: Path, table: Benchmarks, only: Sequence[str] = ()) -> tuple[dict[str, Trial], str]:
    """The trial of each benchmark that passed, by its test's id, and what went wrong if anything did."""
    with tempfile.TemporaryDirectory() as scratch:
        wanted, results = Path(scratch, "only.json"), Path(scratch, "results.json")
        wanted.write_text(json.dumps(list(only)), encoding="utf-8")
        paths = [str((folder / name).resolve()) for name in table.paths]
        select = " ".join(table.select.split())  # pytest takes no other white space
        command = [sys.executable, "-m", "pytest", *_FLAGS.split(), f"--benchmark-json={results}", "-k", select]
        environment = worker_environment(1, 0) | {ONLY: str(wanted), "PYTEST_ADDOPTS": ""}
        environment.pop("PYTEST_XDIST_WORKER", None)  # where it is set, pytest-benchmark times nothing
        try:
            done = subprocess.run(
                [*command, *paths], cwd=folder, env=environment, capture_output=True, timeout=table.time_limit
            )
        except subprocess.TimeoutExpired:
            return {}, f"they were stopped after {table.time_limit:g} s. Mend them, or raise benchmarks.time_limit."
        text = results.read_text(encoding="utf-8") if results.exists() else ""
    entries = json.loads(text)["benchmarks"] if text else []
    trials = {entry["fullname"]: _trial(entry) for entry in entries if PACE in entry["extra_info"]}
    if trials and not done.returncode:
        return trials, ""
    lines = (done.stdout + done.stderr).decode(errors="replace").strip().splitlines()
    failures = [line for line in lines if line.startswith(("FAILED", "ERROR"))] or lines[-1:]
    return trials, f"pytest timed {len(trials)} and exited {done.returncode}: {'; '.join(failures[:_SHOWN_LINES])}"


def _trial(entry: dict[str, Any]) -> Trial:
    """Of the mean round: the least would be spared by a crowded machine only if rounds are short."""
    stats, extra = entry["stats"], entry["extra_info"][PACE]
    return Trial("timed", stats["mean"], stats["mean"] * extra["busy"], Pace(*extra["pace"]))
