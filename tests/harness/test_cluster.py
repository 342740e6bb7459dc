"""Against a real scheduler and worker processes, all on the loopback interface."""

import json
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import nullcontext
from dataclasses import replace
from types import SimpleNamespace

import psutil
import pytest

import chipbench
from chipbench.catalog.instances import Catalog
from chipbench.harness import cluster, remote
from chipbench.harness.comparison import run_comparison
from chipbench.harness.job import Limits
from chipbench.harness.schedule import make_jobs
from chipbench.plugin.discovery import load_registry
from chipbench.results.store import Store
from tests.support.made_up_runs import run as made_up_run
from tests.support.toys import TOY_PLUGINS, all_gone, solver_plugin, wait_until

distributed = pytest.importorskip("distributed")

WAITER = """
import os, pathlib, time
def wait(run):
    here = pathlib.Path({folder!r})
    (here / f"draft-{{os.getpid()}}").write_text(f"{{os.getpid()}} {{os.getppid()}}")
    (here / f"draft-{{os.getpid()}}").rename(here / f"started-{{os.getpid()}}")
    while not (here / "go").exists():
        time.sleep(0.05)
    return 10 + run.seed
"""


@pytest.fixture
def scheduler(tmp_path):
    """Its address, and a function that starts a worker process."""
    workers = []

    def add_worker():
        flags = ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, *flags, "--local-directory", tmp_path]
        workers.append(subprocess.Popen(command))
        return workers[-1]

    with cluster._local_cluster(1) as started:
        started.scale(0)
        wait_until(lambda: not started.scheduler.workers)
        address = started.scheduler_address
        try:
            yield address, add_worker
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.fixture
def start_comparison(tmp_path):
    """Starts the command with a loose solver whose runs last until the file ``go`` exists."""
    commands = []

    def start(address, seeds):
        plugins = tmp_path / "plugins"
        plugins.mkdir()
        shutil.copy(TOY_PLUGINS / "toy.py", plugins)
        (plugins / "waiting.py").write_text(WAITER.format(folder=str(tmp_path)))
        body = "run.submit({'instance': 'ten', 'value': waiting.wait(run)})"
        (plugins / "waiter.py").write_text(solver_plugin("waiter", body, "import waiting"))
        (tmp_path / "ten.toy").write_text("10")
        words = (
            f"compare ten.toy --solvers waiter --seeds {seeds} --time-limit 600 --store runs.db --plugins-dir plugins"
        )
        command = [sys.executable, "-m", "chipbench", *words.split(), "--cluster", address]
        commands.append(subprocess.Popen(command, cwd=tmp_path))
        return commands[-1]

    yield start
    for command in commands:
        command.kill()
        command.wait()


def started(folder):
    return list(folder.glob("started-*"))


def test_killing_a_worker_loses_no_run_and_stores_none_twice(scheduler, start_comparison, tmp_path):
    address, add_worker = scheduler
    victim, survivor = add_worker(), add_worker()
    command = start_comparison(address, seeds=3)
    wait_until(lambda: len(started(tmp_path)) == 2)
    shutil.rmtree(tmp_path / "plugins")  # later runs have only what travelled with them
    (tmp_path / "ten.toy").unlink()
    orphans = [process.pid for process in psutil.Process(victim.pid).children(recursive=True)]
    (tmp_path / "orphans").write_text(" ".join(map(str, orphans)))
    victim.kill()
    wait_until(lambda: all_gone(tmp_path / "orphans"))
    (tmp_path / "go").touch()
    assert command.wait(120) == 0
    with Store(tmp_path / "runs.db") as store:
        assert sorted((run.seed, run.objective) for run in store.runs()) == [(0, 10), (1, 11), (2, 12)]
    assert orphans and len(started(tmp_path)) == 4
    assert not psutil.Process(survivor.pid).children()


def test_ctrl_c_stops_remote_runs(scheduler, start_comparison, tmp_path):
    address, add_worker = scheduler
    worker = add_worker()
    command = start_comparison(address, seeds=2)
    wait_until(lambda: started(tmp_path))
    command.send_signal(signal.SIGINT)
    assert command.wait(120) == 130
    wait_until(lambda: not psutil.Process(worker.pid).children())
    assert [all_gone(file) for file in started(tmp_path)] == [True]


def test_a_local_cluster_gives_what_this_machine_gives(cli):
    def runs(*flags):
        result = cli("compare", "gen-3x12x3", "--solvers", "greedy,lk", "--json", "-", *flags)
        keys = "status", "objective", "key", "host", "solution"
        return [[run[key] for key in keys] for run in json.loads(result.stdout)["runs"]]

    assert runs("--cluster", "local") == runs()


@pytest.fixture
def job():
    registry = load_registry()
    return make_jobs(registry, {"small": Catalog(registry).case("gen-3x12x3")}, ["greedy"], [0], Limits(10))[0]


def test_a_worker_with_another_solver_version_ends_the_comparison(job):
    with pytest.raises(chipbench.InputError, match=r"differs from this machine\. Its greedy has the version .*'0\.0'"):
        run_comparison([replace(job, solver_version="0.0")], cluster="local")


@pytest.mark.parametrize(("change", "words"), [({"source_hash": "0"}, "other source"), ({"plugins": ()}, "is missing")])
def test_a_worker_refuses_a_job_for_code_that_it_lacks(job, tmp_path, change, words):
    assert words in remote.receive(remote.pack(replace(job, **change), {}), tmp_path, lambda: False).refusal


def test_a_worker_refuses_another_version_of_chipbench(job, tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "VERSION", "0.0")
    assert "not 0.0" in remote.receive(remote.pack(job, {}), tmp_path, lambda: False).refusal


def test_an_absent_scheduler_is_bad_input(cli, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        result = cli("compare", "gen-3x12x3", "--solvers", "greedy", "--cluster", f"127.0.0.1:{deaf.getsockname()[1]}")
    assert result.exit_code == 2 and "no Dask scheduler can be reached" in result.stderr


def test_without_dask_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = cli("compare", "gen-3x12x3", "--solvers", "greedy", "--cluster", "local")
    assert result.exit_code == 2 and "install 'distributed>=" in result.stderr


def test_runs_that_finish_around_a_refusal_are_reported_without_a_store(cli, monkeypatch):
    first, last = (
        remote.Reply(json.dumps(made_up_run("greedy", 1e6, "gen-3x12x3", seed=seed).to_data())) for seed in (0, 2)
    )
    replies = iter([first, remote.Reply(refusal="The worker differs."), last])

    def submit(*_, key):
        done = SimpleNamespace(result=replies.__next__)
        return SimpleNamespace(add_done_callback=lambda callback: callback(done))

    client = SimpleNamespace(status="running", nthreads=lambda: {"worker": 1}, submit=submit, cancel=lambda _: None)
    monkeypatch.setattr(cluster, "_connect", lambda *_: nullcontext(client))
    result = cli("compare", "gen-3x12x3", "--solvers", "greedy", "--seeds", 3, "--cluster", "local", "--json", "-")
    data = json.loads(result.stdout)
    assert ([run["seed"] for run in data["runs"]], data["summary"]["unfinished"]) == ([0, 2], 1)
    assert result.exit_code == 2 and "Stopped after 2 of 3 runs. The worker differs." in result.stderr
