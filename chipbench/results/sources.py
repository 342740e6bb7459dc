"""Reads runs from stores and JSON files, changing none of them."""

import json
import shlex
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import BaseModel, ValidationError

from chipbench.errors import InputError
from chipbench.io.files import read_text
from chipbench.results.record import RunRecord
from chipbench.results.store import _APPLICATION_ID, MIGRATIONS

_CURE = "Give a store, or a file written by `chipbench compare --json`."


@dataclass(frozen=True)
class Source:
    """What a file holds. The mappings are by the hash of an instance."""

    runs: Sequence[RunRecord]
    commands: Sequence[str] = ()
    documents: Mapping[str, str] = field(default_factory=dict)
    best_known: Mapping[str, float] = field(default_factory=dict)
    table_values: Mapping[str, float] = field(default_factory=dict)
    unfinished: int = 0


class _Summary(BaseModel, allow_inf_nan=False):
    commands: list[str] = []
    best_known: dict[str, float] = {}
    table_values: dict[str, float] = {}
    unfinished: int = 0


class _Document(BaseModel, allow_inf_nan=False):
    runs: list[RunRecord]
    summary: _Summary = _Summary()


def read_source(path: Path) -> Source:
    return _read_store(path) if _is_database(path) else _read_json(path)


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
    try:
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True, timeout=60)) as db:
            application, version = db.execute("SELECT * FROM pragma_application_id, pragma_user_version").fetchone()
            if application != _APPLICATION_ID:
                raise InputError(f"{path}: is not a chipbench store. {_CURE}")
            if version > len(MIGRATIONS):
                raise InputError(f"{path}: was written by a newer chipbench. Upgrade to read it.")
            runs = [json.loads(record) for (record,) in db.execute("SELECT record FROM runs ORDER BY number")]
            used = "SELECT command FROM comparisons WHERE id IN (SELECT comparison FROM comparison_runs) ORDER BY id"
            commands = [shlex.join(json.loads(command)) for (command,) in db.execute(used)]
            documents = dict(db.execute("SELECT hash, document FROM instances"))
    except InputError:
        raise
    except (sqlite3.Error, ValueError, TypeError) as error:
        raise InputError(f"{path}: cannot be read as a store ({error}). {_CURE}") from None
    return Source(_validated(path, {"runs": runs}).runs, commands, documents)


def _read_json(path: Path) -> Source:
    text = read_text(path)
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
    return Source(runs, summary.commands, {}, known, table, summary.unfinished)


def _validated(path: Path, data: object) -> _Document:
    try:
        document = _Document.model_validate(data)
    except ValidationError as error:
        fault = error.errors()[0]
        place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in fault["loc"])[1:]
        raise InputError(f"{path}: {place}: {fault['msg']}. {_CURE}") from None
    for index, run in enumerate(document.runs):
        times = run.seconds, *(point[0] for point in run.trace)
        if not 0 < run.time_limit <= 1e8 or min(times) < 0:
            raise InputError(f"{path}: runs[{index}]: needs a time_limit above 0, and no negative time. {_CURE}")
    return document
