import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import pytest

from chipbench import InputError
from chipbench.results import store as store_module
from chipbench.results.record import RunRecord
from chipbench.results.store import Store

WRITER = """
import sys
from pathlib import Path
from chipbench.results.record import RunRecord
from chipbench.results.store import Store

print(flush=True)
input()
with Store(Path(sys.argv[1])) as store:
    number = store.comparison
    for seed in range(30):
        run = RunRecord(instance="i", solver="s", seed=seed, status="feasible", id=f"{number}-{seed}")
        store.add([run])
"""


def record(id_, status="feasible", instance="i"):
    return RunRecord(instance=instance, solver="s", seed=0, status=status, id=id_, key="k", trace=[(1.0, 2.0, None)])


def execute(path, statement):
    with closing(sqlite3.connect(path)) as db:
        db.execute(statement)


def test_a_run_comes_back_as_it_was_and_is_stored_once(tmp_path):
    run = record("a", instance="'); DROP TABLE runs; --")
    with Store(tmp_path / "s.db", ["one"]) as one, Store(tmp_path / "s.db", ["two"]) as two:
        one.add([run, run])
        two.add([run, record("b")])
        first, second = one.comparison, two.comparison
    with Store(tmp_path / "s.db") as store:
        assert store.runs(first) == [run]
        assert store.runs(second) == store.runs() == [run, record("b")]


def test_the_latest_run_that_is_no_error_or_skip_is_the_finished_one(tmp_path):
    with Store(tmp_path / "s.db") as store:
        store.add([record("a", "error"), record("b", "skipped")])
        assert store.finished("k") is None
        store.add([record("c"), record("d"), record("e", "error")])
        assert store.finished("k").id == "d"


@pytest.mark.parametrize("kind", ["newer", "foreign", "text", "one byte"])
def test_a_file_that_is_not_ours_is_refused_untouched(tmp_path, kind):
    path = tmp_path / "s.db"
    if kind == "newer":
        with Store(path):
            execute(path, "PRAGMA user_version = 99")
    elif kind == "foreign":
        execute(path, "CREATE TABLE notes (text)")
    else:
        path.write_text("my notes\n" * 100 if kind == "text" else "x")
    before = path.read_bytes()
    with pytest.raises(InputError, match="another file"):
        Store(path)
    assert path.read_bytes() == before


def test_an_older_store_is_migrated(tmp_path, monkeypatch):
    with Store(tmp_path / "s.db") as store:
        store.add([record("a")])
    monkeypatch.setattr(store_module, "MIGRATIONS", [*store_module.MIGRATIONS, ["CREATE TABLE later (day)"]])
    for _ in range(2):
        with Store(tmp_path / "s.db") as store:
            assert store.runs() == [record("a")]
    execute(tmp_path / "s.db", "SELECT day FROM later")


def test_a_store_of_version_1_opens_whole_and_takes_nights(tmp_path, monkeypatch):
    with monkeypatch.context() as first_release:
        first_release.setattr(store_module, "MIGRATIONS", store_module.MIGRATIONS[:1])
        with Store(tmp_path / "s.db") as store:
            store.add_instance("hash", "{}")
            store.add([record("a"), record("b")])
            number = store.comparison
    with closing(sqlite3.connect(tmp_path / "s.db")) as db:
        before = set(db.iterdump())
        with Store(tmp_path / "s.db") as store:
            assert (store.runs(number), store.nights()) == ([record("a"), record("b")], [])
            store.add_night('{"number": 1}')
            assert store.nights() == ['{"number": 1}']
        assert before < set(db.iterdump())


def test_two_processes_create_and_fill_one_store_at_once(tmp_path):
    command = [sys.executable, "-c", WRITER, tmp_path / "s.db"]
    writers = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) for _ in range(2)]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        writer.stdin.write(b"\n")
    for writer in writers:
        writer.communicate()
    assert [writer.returncode for writer in writers] == [0, 0]
    with Store(tmp_path / "s.db") as store:
        assert len(store.runs()) == 60


def test_a_reader_does_not_hold_up_a_writer(tmp_path, monkeypatch):
    monkeypatch.setattr(store_module, "_LOCK_SECONDS", 0.1)
    with Store(path := tmp_path / "s.db"):
        pass
    with closing(sqlite3.connect(path, isolation_level=None)) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT count(*) FROM runs").fetchone()
        with Store(path) as store:
            store.add([record("a")])
    with Store(path, read_only=True) as store:
        assert store.runs() == [record("a")]
    assert list(tmp_path.iterdir()) == [path]


CRASH = """
import os, sqlite3, sys
db = sqlite3.connect(sys.argv[1], isolation_level=None)
db.executescript(f"PRAGMA journal_mode = {sys.argv[2]}; PRAGMA cache_size = 1; BEGIN IMMEDIATE")
db.execute("INSERT INTO instances VALUES ('unfinished', ?)", ("x" * 1_000_000,))
os.kill(os.getpid(), 9)
"""


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
@pytest.mark.parametrize("writable", [True, False])
def test_a_store_that_crashed_in_mid_write_can_be_read(tmp_path, monkeypatch, journal, writable):
    with Store(path := tmp_path / "s.db") as store:
        store.add([record("a")])
    subprocess.run([sys.executable, "-c", CRASH, path, journal])
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert len(before) > 1
    monkeypatch.setattr(store_module.os, "access", lambda *_: writable)
    with Store(path, read_only=True) as store:
        assert (store.runs(), store.instances()) == ([record("a")], {})
    assert writable or before == {file: file.read_bytes() for file in tmp_path.iterdir()}


def test_a_disturbed_run_is_never_the_finished_one(tmp_path):
    with Store(tmp_path / "s.db") as store:
        store.add([replace(record("a"), disturbed="it was paused")])
        assert store.finished("k") is None
        store.add([record("b"), replace(record("c"), disturbed="it was paused")])
        assert store.finished("k").id == "b"
