"""Other people's solutions, as records that can be ranked beside the harness's own runs."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from chipbench.catalog.cases import Case
from chipbench.catalog.labels import file_labels
from chipbench.errors import InputError
from chipbench.io.compression import plain_name
from chipbench.io.documents import content_hash, parse_json, to_data
from chipbench.io.files import read_text
from chipbench.plugin.problem import Verdict
from chipbench.plugin.version import VERSION
from chipbench.results.record import RunRecord


@dataclass(frozen=True)
class Entry:
    """A solution file, and what the checker made of it. Only a feasible one has a record."""

    path: Path
    case: Case
    verdict: Verdict
    record: RunRecord | None


def check_entries(
    cases: Mapping[str, Case], given: Path, solver: str, seconds: float
) -> tuple[list[Entry], list[Path]]:
    """An entry for the file or for each solution in the folder, and the files that are for none of the cases."""
    entries, strays = [], []
    for path in _files(given, cases):
        label = next(iter(cases)) if len(cases) == 1 and path == given else _owner(path, cases)
        if label is None:
            strays.append(path)
            continue
        case = cases[label]
        verdict = case.check(solution := case.read_solution(path))
        identity = f"{case.hash} {content_hash(solution)} {solver}"  # so that adding a file again changes nothing
        digest = hashlib.sha256(identity.encode(errors="replace")).hexdigest()
        record = RunRecord(
            instance=label,
            solver=solver,
            seed=0,
            status="feasible",
            objective=float(verdict.objective),
            seconds=seconds,
            message=f"added from {path.name}",
            problem=case.problem.name,
            instance_hash=case.hash,
            instance_file=case.file,
            origin=case.origin,
            maximise=case.sign < 0,
            outside=True,
            cost_unit=case.cost_unit,
            solver_name=solver,
            solver_version="outside result",
            started=datetime.now(UTC).isoformat(timespec="milliseconds"),
            chipbench_version=VERSION,
            id=digest[:32],
            key=digest,
            costs={part: float(cost) for part, cost in verdict.costs.items()},
            solution=to_data(solution),
        )
        entries.append(Entry(path, case, verdict, record if verdict.feasible else None))
    if not entries:
        cure = "Name each file after its instance, or give one instance and one solution."
        raise InputError(f"{given}: holds no solution for these instances. {cure}")
    return entries, strays


def _files(given: Path, cases: Mapping[str, Case]) -> Iterator[Path]:
    """Of a folder, those that a solution may be in."""
    if not given.is_dir():
        yield given
        return
    one_of_each = {case.problem.name: case for case in cases.values()}.values()
    instances = {case.path.resolve() for case in cases.values() if case.path}
    try:
        paths = sorted(path for path in given.iterdir() if path.is_file() and not path.name.startswith("."))
    except OSError as error:
        raise InputError(f"{given}: cannot be read ({error.strerror}). Check its permissions.") from None
    for path in paths:
        known = plain_name(path).lower().endswith(".json") or any(case.reader_of(path) for case in one_of_each)
        if known and path.resolve() not in instances:
            yield path


def _owner(path: Path, cases: Mapping[str, Case]) -> str | None:
    """The case that a JSON file names, or else the one whose name or file is the longest that stands in its name."""
    if (name := plain_name(path)).lower().endswith(".json"):
        named = parse_json(read_text(path), str(path)).get("instance")
        cases = {label: case for label, case in cases.items() if case.name == named}
        if len(cases) == 1:
            return next(iter(cases))
    lengths = {
        label: max(
            (len(word) for word in (case.name, *file_labels(case.file)[:1]) if _stands_in(word, name)), default=0
        )
        for label, case in cases.items()
    }
    most = max(lengths.values(), default=0)
    longest = [label for label, length in lengths.items() if length == most and length]
    return longest[0] if len(longest) == 1 else None


def _stands_in(word: str, name: str) -> bool:
    """As a whole: ``a28`` does not stand in ``a280.tour``."""
    if word.casefold() not in name.casefold():
        return False
    return re.search(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])", name, re.IGNORECASE) is not None
