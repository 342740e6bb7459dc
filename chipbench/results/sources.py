"""Reads runs from stores and JSON files, changing none of them."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from pydantic import BaseModel, ValidationError

from chipbench.errors import InputError
from chipbench.io.bounded import fail_fast, refuse_dense
from chipbench.io.documents import first_fault
from chipbench.io.files import read_long_text, unpacked
from chipbench.results.record import RunRecord
from chipbench.results.store import Store

_CURE = "Give a store, or a file written by `chipbench compare --json`."
_TIMES = "needs a time_limit above 0, and no negative time"


@dataclass(frozen=True)
class Source:
    """What a file holds. The mappings are by the hash of an instance."""

    path: Path
    runs: Sequence[RunRecord]
    commands: Sequence[str] = ()
    documents: Mapping[str, str] | None = None
    """The JSON of instances. A store holds those of all its runs, and another file none."""
    best_known: Mapping[str, float] = field(default_factory=dict)
    table_values: Mapping[str, float] = field(default_factory=dict)
    unfinished: int = 0
    damage: Sequence[str] = ()


class _Summary(BaseModel, allow_inf_nan=False):
    commands: list[str] = []
    best_known: dict[str, float] = {}
    table_values: dict[str, float] = {}
    unfinished: int = 0


class _Document(BaseModel, allow_inf_nan=False):
    runs: list[RunRecord]
    summary: _Summary = _Summary()


def read_source(path: Path) -> Source:
    with unpacked(path, any_size=True) as plain:
        source = _read_store(plain) if _is_database(plain) else _read_json(plain)
    return replace(source, path=path, damage=[text.replace(str(plain), str(path)) for text in source.damage])


def instance_key(run: RunRecord) -> str:
    """Its hash, or its name in a record that has none."""
    return run.instance_hash or run.instance


def _is_database(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(16) == b"SQLite format 3\0"
    return False


def _read_store(path: Path) -> Source:
    with Store(path, read_only=True) as store:
        runs, damage = store.read()
        damage += [f"{path}: the run {run.id} is left out, since it {_TIMES}" for run in runs if not _has_times(run)]
        return Source(path, list(filter(_has_times, runs)), store.commands(), store.instances(), damage=damage)


def _read_json(path: Path) -> Source:
    text = read_long_text(path)  # a comparison of any size must be read back
    refuse_dense(text, str(path))
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is neither a store nor JSON ({error}). {_CURE}") from None
    if not isinstance(data, dict) or not data.keys() & {"runs", "status"}:
        raise InputError(f"{path}: holds no runs. {_CURE}")
    document = _validated(path, data if "runs" in data else {"runs": [data]})
    runs, summary = document.runs, document.summary
    known, table = (
        {instance_key(run): values[run.instance] for run in runs if run.instance in values}
        for values in (summary.best_known, summary.table_values)
    )
    return Source(path, runs, summary.commands, None, known, table, summary.unfinished)


def _validated(path: Path, data: object) -> _Document:
    try:
        document: _Document = fail_fast(_Document.__pydantic_core_schema__).validate_python(data)
    except ValidationError as error:
        raise InputError(f"{path}: {first_fault(error)}. {_CURE}") from None
    for index, run in enumerate(document.runs):
        if not _has_times(run):
            raise InputError(f"{path}: runs[{index}]: {_TIMES}. {_CURE}")
    return document


def _has_times(run: RunRecord) -> bool:
    return (run.outside or 0 < run.time_limit <= 1e8) and run.seconds >= 0 and all(point[0] >= 0 for point in run.trace)
