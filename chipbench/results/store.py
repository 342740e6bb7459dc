"""The SQLite store of runs. Each is committed as it ends, and several processes may write at once."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Self

from pydantic import ValidationError

from chipbench.errors import InputError
from chipbench.results.record import RunRecord

_APPLICATION_ID = int.from_bytes(b"CHIP")
_LOCK_SECONDS = 60.0

MIGRATIONS: Sequence[Sequence[str]] = [
    [
        "CREATE TABLE instances (hash TEXT PRIMARY KEY, document TEXT NOT NULL)",
        "CREATE TABLE comparisons (id INTEGER PRIMARY KEY, started TEXT NOT NULL, command TEXT NOT NULL)",
        """CREATE TABLE runs (
            number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, key TEXT NOT NULL, started TEXT NOT NULL,
            instance TEXT NOT NULL, instance_hash TEXT NOT NULL, solver TEXT NOT NULL, seed INTEGER NOT NULL,
            status TEXT NOT NULL, objective REAL, bound REAL, seconds REAL NOT NULL, record TEXT NOT NULL)""",
        "CREATE INDEX runs_by_key ON runs (key)",
        """CREATE TABLE comparison_runs (
            comparison INTEGER NOT NULL REFERENCES comparisons, run TEXT NOT NULL REFERENCES runs (id),
            PRIMARY KEY (comparison, run))""",
    ],
    [
        "CREATE TABLE nights (comparison INTEGER PRIMARY KEY REFERENCES comparisons, record TEXT NOT NULL)",
    ],
]
"""Entry n takes a store from schema version n to n + 1. Append to it; never change an entry."""


class Store:
    """Holds any number of runs of the same job. What is added while it is open is one comparison, by ``command``."""

    def __init__(self, path: Path, command: Sequence[str] = ()) -> None:
        self._path, self._command = path, command
        self._started = datetime.now(UTC).isoformat(timespec="seconds")
        with self._reporting():
            self._db = sqlite3.connect(path.absolute(), timeout=_LOCK_SECONDS, isolation_level=None)
        try:
            self._upgrade()
        except BaseException:
            self._db.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._db.close()

    @cached_property
    def comparison(self) -> int:
        """The number under which runs are added."""
        row = self._started, json.dumps(list(self._command))
        with self._transaction():
            return self._db.execute("INSERT INTO comparisons (started, command) VALUES (?, ?)", row).lastrowid or 0

    def add_instance(self, hash_: str, document: str) -> None:
        with self._transaction():
            self._db.execute("INSERT OR IGNORE INTO instances VALUES (?, ?)", (hash_, document))

    def add(self, runs: Sequence[RunRecord]) -> None:
        """Commit runs as part of this comparison. One that is stored already is not stored again."""
        comparison = self.comparison
        with self._transaction():
            for run in runs:
                self._db.execute(
                    """INSERT INTO runs VALUES (NULL, :id, :key, :started, :instance, :instance_hash, :solver, :seed,
                    :status, :objective, :bound, :seconds, :record) ON CONFLICT (id) DO NOTHING""",
                    run.to_data()
                    | {"record": json.dumps(run.to_data()), "solver": run.solver.encode(errors="replace").decode()},
                )
                self._db.execute("INSERT OR IGNORE INTO comparison_runs VALUES (?, ?)", (comparison, run.id))

    def finished(self, key: str) -> RunRecord | None:
        """The latest run of a job that need not be tried again."""
        found = self._select("key = ? AND status NOT IN ('error', 'skipped') ORDER BY number DESC LIMIT 1", key)
        return found[0] if found else None

    def runs(self, comparison: int | None = None) -> list[RunRecord]:
        """The runs of one comparison, or all of them, oldest first."""
        if comparison is None:
            return self._select("TRUE ORDER BY number")
        return self._select("id IN (SELECT run FROM comparison_runs WHERE comparison = ?) ORDER BY number", comparison)

    def add_night(self, record: str) -> None:
        """Commit the JSON of what a nightly concluded from the runs of this comparison."""
        comparison = self.comparison
        with self._transaction():
            self._db.execute("INSERT INTO nights VALUES (?, ?)", (comparison, record))

    def nights(self) -> list[str]:
        """The JSON of their records, oldest first."""
        with self._reporting():
            return [text for (text,) in self._db.execute("SELECT record FROM nights ORDER BY comparison")]

    def _select(self, condition: str, *values: object) -> list[RunRecord]:
        with self._reporting():
            rows = self._db.execute(f"SELECT record FROM runs WHERE {condition}", values).fetchall()
            return [RunRecord.from_json(record) for (record,) in rows]

    def _upgrade(self) -> None:
        with self._transaction():
            application, version, tables = self._db.execute(
                "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
            ).fetchone()
            blank = not (application or version or tables) and self._path.stat().st_size != 1  # SQLite ignores 1 byte
            if application != _APPLICATION_ID and not blank:
                raise InputError(f"{self._path}: is not a chipbench store. Choose another file.")
            if version > len(MIGRATIONS):
                raise InputError(f"{self._path}: was written by a newer chipbench. Upgrade, or choose another file.")
            for number, statements in enumerate(MIGRATIONS[version:], start=version + 1):
                for statement in statements:
                    self._db.execute(statement)
                self._db.execute(f"PRAGMA user_version = {number}")
                self._db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        with self._reporting(), self._db:
            self._db.execute("BEGIN IMMEDIATE")
            yield

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, json.JSONDecodeError, ValidationError) as error:
            raise InputError(f"{self._path}: cannot be used as a store ({error}). Choose another file.") from None
