"""Solution files that stand in for a start solver. They are checked before any run, and travel with the job."""

import hashlib
from pathlib import Path

from chipbench.catalog.cases import Case
from chipbench.errors import InputError
from chipbench.io.compression import plain_name
from chipbench.plugin.registry import Registry
from chipbench.plugin.selection import Selection, select, why_skipped


def with_starts(registry: Registry, selection: Selection, case: Case) -> tuple[Selection, dict[str, str]]:
    """The selection with each solution file named after its content, and those solutions as JSON by their names."""
    starts: dict[str, str] = {}

    def rename(file: str) -> str:
        text = _checked(_file_for(Path(file), case), case)
        starts[name := f"sha256/{hashlib.sha256(text.encode()).hexdigest()}"] = text
        return name

    if selection.solution_files and not why_skipped(selection.solver, case.problem, case.instance):
        selection = select(registry, selection.label, case.problem, rename)
    return selection, starts


def _file_for(path: Path, case: Case) -> Path:
    """The file itself, or the one in this folder that has the name of the instance or of the instance's file."""
    if not path.is_dir():
        return path
    suffixes = [".json", *(suffix for reader in case.readers for suffix in reader.suffixes)]
    stems = [case.name, *([Path(plain_name(case.path)).stem] if case.path else [])]
    names = [stem + suffix + packed for stem in stems for suffix in suffixes for packed in ("", ".gz")]
    try:
        files = {file.name: file for file in path.iterdir()}
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its permissions.") from None
    if found := next((files[name] for name in names if name in files), None):
        return found
    raise InputError(f"{path}: has no start for {case.name}. Add {names[0]}, or leave that instance out.")


def _checked(path: Path, case: Case) -> str:
    try:
        solution = case.read_solution(path)
        if not (verdict := case.check(solution)).feasible:
            raise InputError(f"{path}: is infeasible: {verdict.violations[0].message.rstrip('.')}.")
    except InputError as error:
        cure = f"A start must solve {case.name}; for several instances, name a folder with a solution for each."
        raise InputError(f"{error} {cure}") from None
    return str(solution.model_dump_json(by_alias=True))
