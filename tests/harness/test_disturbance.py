"""Whether a run was disturbed is judged on a made-up clock, and that real pauses and waits are seen on real runs."""

import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from chipbench.harness import disturbance
from chipbench.harness.machine import core_sets
from chipbench.results.summary import analyse
from tests.support.made_up_runs import run
from tests.support.toys import TOY_PLUGINS, solver_plugin

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux counts the wait for a core")
TICK = 0.05


@pytest.fixture
def judged(monkeypatch):
    """The reason for a run whose threads each run and wait for these shares of the time."""

    def judge(seconds, *threads, allowed=1, harness=0.0, setup=(1.0, 0.0), gap=0.0):
        now = SimpleNamespace(wall=0.0, harness=0.0, threads={})
        monkeypatch.setattr(disturbance, "_uptime", lambda: now.wall)
        monkeypatch.setattr(disturbance, "time", SimpleNamespace(process_time=lambda: now.harness))
        monkeypatch.setattr(disturbance, "_scheduler_statistics", lambda _: now.threads.items())
        watched = disturbance.Disturbance(allowed, TICK)
        steps = (
            [(TICK, [setup], False)] * 30
            + [(TICK + gap, threads, True)]
            + [(TICK, threads, True)] * int(seconds / TICK)
        )
        for step, shares, on_the_clock in steps:
            now.wall += step
            now.harness += step * harness * on_the_clock
            for name, (running, waiting) in enumerate(shares):
                before = now.threads.get(name, (0, 0))
                now.threads[name] = before[0] + step * running, before[1] + step * waiting
            watched.sample([], on_the_clock)
        return watched.reason()

    return judge


def test_what_is_no_disturbance(judged):
    assert judged(5, (0.97, 0.03)) is None
    assert judged(5, (0.01, 0.0)) is None, "sleeping by choice"
    assert judged(5, *[(0.25, 0.75)] * 4) is None, "more threads than it was given"
    assert judged(5, (0.6, 0.4), harness=0.4) is None, "its own solutions being checked"
    assert judged(5, (1.0, 0.0), harness=1.0, gap=2) is None, "a harness that is busy, not paused"
    assert judged(5, (1.0, 0.0), setup=(0.3, 0.7)) is None, "a crowded start"


def test_what_is_one(judged):
    assert "only 33% of a core" in judged(5, (1 / 3, 2 / 3))
    assert "only 50% of its 2 cores" in judged(5, *[(0.5, 0.5)] * 2, allowed=2)
    assert "only 33% of a core" in judged(0, (1 / 3, 2 / 3), setup=(1 / 3, 2 / 3)), "a short run on a crowded core"
    assert "stood still for 12.0 s" in judged(5, (1.0, 0.0), gap=12)


@pytest.fixture
def compare(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ten.toy").write_text("10")
    Path("plugins").mkdir()

    def runs(body, *flags):
        Path("plugins/mine.py").write_text(solver_plugin("mine", body))
        words = "compare ten.toy --solvers mine --time-limit 60 --json - --plugins-dir plugins --plugins-dir"
        done = subprocess.run(
            [sys.executable, "-m", "chipbench", *words.split(), TOY_PLUGINS, *flags], capture_output=True
        )
        return json.loads(done.stdout)["runs"], done.stderr.decode()

    return runs


@pytest.mark.parametrize(("whom", "words"), [("me", "it was paused"), ("me.parent().parent()", "stood still")])
def test_a_pause_is_seen(compare, whom, words):
    os.mkfifo("pid")
    script = "read pid <pid; sleep 0.3; kill -STOP $pid; sleep 1.5; kill -CONT $pid; echo >pid"
    with subprocess.Popen(["sh", "-c", script]):
        body = f"import psutil; me = psutil.Process(); print({whom}.pid, file=open('pid', 'w')); open('pid').read()"
        [record], told = compare(body)
    assert words in record["disturbed"] and "was disturbed" in told


@linux
def test_a_shared_core_is_seen_and_pinning_holds(compare):
    [[core]] = core_sets(1, 1)
    loops = [subprocess.Popen(["sh", "-c", "while :; do :; done"]) for _ in range(2)]
    try:
        for loop in loops:
            os.sched_setaffinity(loop.pid, [core])
        spin = "import os, time; run.note(os.sched_getaffinity(0)); end = time.process_time() + 0.5"
        [record], _ = compare(f"{spin}; any(time.process_time() > end for _ in iter(int, 1))", "--pin")
    finally:
        for loop in loops:
            loop.kill()
            loop.wait()
    assert record["message"] == str({core}) and "% of a core" in record["disturbed"]


def test_more_pinned_jobs_than_cores_are_refused(toy_cli):
    result = toy_cli("compare", "ten.toy", "--solvers", "says", "--jobs", 1000, "--pin")
    assert result.exit_code == 2 and "--pin: " in result.stderr


def times(*runs):
    summary = analyse(runs, {}, {}).summary
    return {s.solver: (s.runs, s.mean_seconds) for s in summary.ranking}, " ".join(summary.warnings)


def test_a_clean_repeat_takes_the_place_of_a_disturbed_run():
    slow = run(bound=100, seconds=9, disturbed="it got only 30% of a core")
    assert times(slow, run(bound=100, seconds=1))[0] == {"a": (1, 1)}
    ranked, warnings = times(slow)
    assert ranked == {"a": (1, 9)} and "30% of a core" in warnings and "the ranking includes 1" in warnings


@pytest.mark.parametrize("objective", [None, 900])
def test_a_paused_run_is_nobodys_failure(objective):
    others = [run("b", bound=100), *(run(solver, instance="j", bound=100) for solver in "ab")]
    assert times(run("a", objective, disturbed="it was paused"), *others)[0] == {"a": (1, 1), "b": (1, 1)}


def test_a_disturbance_excuses_no_wrong_answer():
    assert analyse([run(status="invalid", disturbed="it was paused"), run()], {}, {}).summary.ranking[0].wrong == 1
