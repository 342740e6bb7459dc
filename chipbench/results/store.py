"""The SQLite store of runs. Each is committed as it ends, and several processes may write at once.

It keeps a write-ahead log, so that no reader holds up a writer.
"""

import json
import os
import shlex
import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Self

from chipbench.errors import InputError
from chipbench.io.documents import first_fault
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
_CURES = {
    sqlite3.SQLITE_BUSY: "Close the program that has it open, or choose another file.",
    sqlite3.SQLITE_FULL: "Free some space; the runs that it holds are safe.",
    sqlite3.SQLITE_CORRUPT: "Use a backup, or salvage its runs with the command .recover of sqlite3.",
}
_COLUMNS = "id", "key", "instance_hash", "seed", "status", "objective", "bound", "seconds"
"""Those that repeat a field of the record exactly."""
_SIDE_FILES = "-wal", "-journal"


class DamagedRecord(InputError):
    """A stored run cannot be read, or contradicts itself."""


class Store:
    """Holds any number of runs of the same job. What is added while it is open is one comparison, by ``command``.

    With ``read_only`` the file must exist, and is neither upgraded nor changed, except that a write which a crash
    left unfinished is rolled back.
    """

    def __init__(self, path: Path, command: Sequence[str] = (), *, read_only: bool = False) -> None:
        self.path, self._command, self._read_only = path, command, read_only
        self._started = datetime.now(UTC).isoformat(timespec="seconds")
        with ExitStack() as stack, self._reporting():
            file = _writable_copy(path, stack) if read_only else path
            address = f"{file.absolute().as_uri()}?mode={'rw' if read_only else 'rwc'}"
            self._db = sqlite3.connect(address, uri=True, timeout=_LOCK_SECONDS, isolation_level=None)
            stack.callback(self._db.close)
            self._db.text_factory = lambda text: text.decode(errors="replace")
            self._db.execute(f"PRAGMA query_only = {read_only}")
            version = self._version()
            if not read_only:
                self._keep_log()
                if version < len(MIGRATIONS):
                    self._upgrade()
            self._closing = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.close()

    @cached_property
    def comparison(self) -> int:
        """The number under which runs are added."""
        row = self._started, json.dumps(list(self._command))
        with self._transaction():
            return self._db.execute("INSERT INTO comparisons (started, command) VALUES (?, ?)", row).lastrowid or 0

    def add_instance(self, hash_: str, document: str) -> None:
        with self._transaction():
            self._db.execute("REPLACE INTO instances VALUES (:hash, :text)", {"hash": hash_, "text": document})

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
        """The latest run of a job that need not be tried again. Raises ``DamagedRecord`` if it is damaged."""
        for row in self._rows("key = ? AND status NOT IN ('error', 'skipped') ORDER BY number DESC", key):
            if not (run := _record(row)).disturbed:
                return run
        return None

    def runs(self, comparison: int | None = None) -> list[RunRecord]:
        """The sound records of one comparison, or of all, oldest first."""
        return self.read(comparison)[0]

    def read(self, comparison: int | None = None) -> tuple[list[RunRecord], list[str]]:
        """The same, and a complaint about each damaged one."""
        among = "? IS NULL OR id IN (SELECT run FROM comparison_runs WHERE comparison = ?)"
        runs, complaints = [], []
        for row in self._rows(f"{among} ORDER BY number", comparison, comparison):
            try:
                runs.append(_record(row))
            except DamagedRecord as fault:
                complaints.append(f"{self.path}: run {row[0]} is left out, since {fault}")
        return runs, complaints

    def commands(self) -> list[str]:
        """The command lines that made or reused runs."""
        used = "SELECT command FROM comparisons WHERE id IN (SELECT comparison FROM comparison_runs) ORDER BY id"
        with self._reporting():
            return [shlex.join(json.loads(command)) for (command,) in self._db.execute(used)]

    def instances(self) -> dict[str, str]:
        """Their JSON, by hash."""
        with self._reporting():
            return {str(hash_): str(text) for hash_, text in self._db.execute("SELECT hash, document FROM instances")}

    def add_night(self, record: str) -> None:
        """Commit the JSON of what a nightly concluded from the runs of this comparison."""
        comparison = self.comparison
        with self._transaction():
            self._db.execute("INSERT INTO nights VALUES (?, ?)", (comparison, record))

    def nights(self) -> list[str]:
        """The JSON of their records, oldest first."""
        with self._reporting():
            return [text for (text,) in self._db.execute("SELECT record FROM nights ORDER BY comparison")]

    def _rows(self, condition: str, *values: object) -> Iterator[Sequence[object]]:
        with self._reporting():
            yield from self._db.execute(
                f"SELECT number, record, {', '.join(_COLUMNS)} FROM runs WHERE {condition}", values
            )

    def _version(self) -> int:
        """Of the schema; 0 for a new file."""
        application, version, tables = self._db.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        blank = not (application or version or tables) and self.path.stat().st_size != 1  # SQLite ignores 1 byte
        if application != _APPLICATION_ID and (self._read_only or not blank):
            raise InputError(f"{self.path}: is not a chipbench store. Choose another file.")
        if version > len(MIGRATIONS):
            raise InputError(f"{self.path}: was written by a newer chipbench. Upgrade, or choose another file.")
        return int(version)

    def _keep_log(self) -> None:
        """The setting stays with the file. SQLite does not wait for the lock that the first time takes."""
        deadline = time.monotonic() + _LOCK_SECONDS
        while True:
            try:
                self._db.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.05)

    def _upgrade(self) -> None:
        with self._transaction():
            version = self._version()  # another process may have been quicker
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
        except InputError:
            raise
        except (sqlite3.Error, OSError, ValueError, TypeError) as error:
            cure = _CURES.get(getattr(error, "sqlite_errorcode", 0) % 256, "Choose another file.")
            use = "read" if self._read_only else "used"
            raise InputError(f"{self.path}: cannot be {use} as a store ({error}). {cure}") from None


def _record(row: Sequence[object]) -> RunRecord:
    _, text, *columns = row
    try:
        run = RunRecord.from_json(str(text))
    except (ValueError, RecursionError) as error:
        raise DamagedRecord(f"its record is damaged ({first_fault(error)})") from None
    for name, value in zip(_COLUMNS, columns, strict=True):
        if getattr(run, name) != value:
            raise DamagedRecord(f"its column {name} holds {value!r:.80}, but its record {getattr(run, name)!r:.80}")
    return run


def _writable_copy(path: Path, stack: ExitStack) -> Path:
    """The file itself, unless it is read-only: even reading may take a log or a rollback."""
    path = path.resolve()
    if os.access(path, os.W_OK) and os.access(path.parent, os.W_OK):
        return path
    copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), "store")
    shutil.copyfile(path, copy)
    for suffix in _SIDE_FILES:
        with suppress(FileNotFoundError):
            shutil.copyfile(f"{path}{suffix}", f"{copy}{suffix}")
    return copy
