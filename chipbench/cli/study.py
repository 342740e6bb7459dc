"""What `run`, `tune` and `nightly` share: the files that a study file names, going in and coming out."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from chipbench.cli import common, outputs
from chipbench.cli.running import evidence_beforehand
from chipbench.errors import InputError
from chipbench.harness.runner import new_record
from chipbench.report.request import make_report
from chipbench.results.store import Store
from chipbench.results.summary import Evidence
from chipbench.studies.config import at, read_config
from chipbench.studies.expansion import Study
from chipbench.studies.outputs import in_file_terms, placed_in, rehearse


class StudyFile:
    """``output`` is the folder for its reports, if it names none."""

    def __init__(self, path: Path, plugins_dirs: Iterable[Path] | None, output: str = "") -> None:
        self.path, self.config, folder = path, read_config(path), path.parent
        self.output = folder / (self.config.output or output or f"{path.stem}-results")
        self.reports = placed_in(self.output, self.config.report)
        own = [folder / name for name in self.config.plugins_dirs]
        for each in own:
            if not os.access(each, os.F_OK):
                raise InputError(f"{path}: plugins_dirs: there is no folder {each}. Name one, relative to this file.")
        self.registry = common.load_plugins([*own, *(plugins_dirs or ())])
        self._tables = [folder / name for name in self.config.best_known]

    @property
    def report_files(self) -> list[Path]:
        return [path for request in self.reports for path in request.files]

    @property
    def report_folders(self) -> list[Path]:
        return [folder for request in self.reports for folder in request.folders.values()]

    def store(self, name: str) -> Path:
        """The file's own, unless that is a nightly's history; otherwise ``name`` among the outputs."""
        if self.config.store is None:
            return self.output / name
        if is_file(own := self.path.parent / self.config.store):
            with at(self.path, "store"), Store(own, read_only=True) as store:
                if store.nights():
                    common.warn(f"{own} is the nightly's history, so these runs go to {self.output / name}.")
                    return self.output / name
        return own

    def evidence(self, study: Study) -> Evidence:
        with at(self.path, "best_known"):
            return evidence_beforehand(study.cases, study.best_known, outputs.read_tables(self._tables))

    def check_reports(self, study: Study, evidence: Evidence) -> None:
        if not self.reports:
            return
        blank = replace(evidence, runs=[new_record(job) for job in study.jobs() if job.seed == 0])
        folders: set[tuple[str, Path]] = set()
        for index, request in enumerate(self.reports):
            with at(self.path, f"report[{index}]"):
                outputs.check_folders(request, [*self._inputs(study), *self.report_files])
                if shared := folders & request.folders.items():
                    raise InputError(f"{min(shared)[1]}: takes an earlier report's charts. Choose another folder.")
                folders |= request.folders.items()
                rehearse(request, blank, study.cases)

    def prepare(
        self, study: Study, own: Sequence[Path], given: Sequence[Path | None], more: Sequence[Path] = ()
    ) -> None:
        """Make the folders of the file's ``own`` outputs and ``more``, and refuse an output that cannot be written."""
        for folder in [*(path.parent for path in own), *more]:
            try:
                folder.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                cure = "Choose another store or output."
                raise InputError(f"{self.path}: {folder}: cannot be made a folder ({error.strerror}). {cure}") from None
        with at(self.path, "output"):
            common.check_outputs(own, self._inputs(study))
        common.check_outputs([*own, *given], self._inputs(study))

    def write_reports(self, study: Study, evidence: Evidence) -> list[Path]:
        """One that fails does not keep the others from being written. Returns the files and folders."""
        written = []
        for index, request in enumerate(self.reports):
            paths = [*request.files, *request.folders.values()]
            try:
                report = make_report(request, evidence, lambda run: study.cases[run.instance])
                outputs.write_report(request, report, self._inputs(study))
            except InputError as error:
                common.unwritten.update(paths)
                common.warn(
                    f"Error: {self.path}: report[{index}]: {in_file_terms(error)} The runs are in the store.", "red"
                )
            written += paths
        return written

    def _inputs(self, study: Study) -> list[Path | None]:
        return [self.path, *study.inputs, *outputs.table_files(self._tables), *common.input_files(self.registry)]


def is_file(path: Path) -> bool:
    return os.access(path, os.F_OK) and path.is_file()
