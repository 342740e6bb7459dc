"""The command with which an author repeats a run of the kit."""

import shlex
import tempfile
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from chipbench.catalog.cases import Case
from chipbench.harness.solving import reasons_against
from chipbench.io.documents import to_data, to_text
from chipbench.io.files import write_text
from chipbench.plugin.registry import Registry
from chipbench.results.record import RunRecord


class Reruns:
    """The kit's cases are in no file, so each that is asked for is written to a temporary folder, which is kept."""

    def __init__(self, registry: Registry, cases: Mapping[str, Case]) -> None:
        self._cases = cases
        self._plugins = dict.fromkeys(str(Path(source.name).parent) for source in registry.sources if source.code)

    @cached_property
    def _folder(self) -> Path:
        return Path(tempfile.mkdtemp(prefix="chipbench-kit-"))

    def command(self, run: RunRecord) -> str:
        case = self._cases[run.instance]
        path = self._folder / f"case-{list(self._cases).index(run.instance) + 1}.json"
        write_text(path, to_text(to_data(case.instance)))
        words = ["chipbench", "solve", str(path), "--solver", run.solver, "--seed", str(run.seed)]
        words += ["--time-limit", f"{run.time_limit:g}"]
        words += [word for folder in self._plugins for word in ("--plugins-dir", folder)]
        if reasons_against(case, lambda _: None):  # or else no solver would be started
            words.append("--in-process")
        return shlex.join(words)
