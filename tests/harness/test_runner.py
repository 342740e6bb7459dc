import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import psutil
import pytest

from chipbench.catalog.cases import case_of
from chipbench.harness import watch
from chipbench.harness.job import Limits
from chipbench.harness.runner import run_job
from chipbench.harness.schedule import make_jobs
from chipbench.harness.submissions import LATE, MAX_STEPS
from tests.support.toys import all_gone, wait_until

AMPLE = Limits(120)


@pytest.fixture
def job(toy_registry):
    def make(spec, limits=AMPLE, seed=0, **instance):
        case = case_of(toy_registry, {"problem": "toy", "version": 1, "name": "ten", **instance})
        return make_jobs(toy_registry, {"ten": case}, [spec], [seed], limits)[0]

    return make


def test_a_pickled_job_gives_a_full_record(job):
    run = run_job(pickle.loads(pickle.dumps(job("says:bound=10"))))
    assert (run.status, run.objective, run.bound, run.gap, run.ended) == ("optimal", 10, 10, 0, "returned")
    assert run.solution == {"problem": "toy", "version": 1, "instance": "ten", "value": 10}
    assert 0 <= run.build_seconds <= run.seconds
    assert run.peak_memory_mb > 5 and run.cpu_seconds is not None
    assert run.notice == "For evaluation only." and run.host and run.machine["cores"]


def test_the_trace_holds_improvements_only(job):
    run = run_job(job("improves"))
    assert list(dict.fromkeys(objective for _, objective, _ in run.trace)) == [30, 20]
    assert run.trace[-1][1:] == (20, 5)
    assert (run.status, run.gap, run.log) == ("feasible", 0.75, "searching\n")


@pytest.mark.parametrize(
    ("spec", "status", "ended", "words"),
    [
        ("aborts", "error", "crashed", "SIGABRT"),
        ("aborts_later", "feasible", "crashed", "SIGABRT"),
        ("exits", "error", "crashed", "exited with code 0"),
        ("raises", "error", "raised", "RuntimeError"),
        ("skips", "skipped", "skipped", "too large"),
        ("denies", "infeasible", "returned", "no way"),
        ("returns_its_answer", "no_solution", "returned", "run.submit"),
        ("submits_rubbish:file=object", "invalid", "returned", "not a solution"),
        ("submits_rubbish:file=key", "invalid", "returned", "malformed"),
        ("submits_rubbish:file=other", "invalid", "returned", "'another'"),
        ("tampers", "invalid", "returned", "below the floor"),
        ("says:bound=11", "invalid", "returned", "above its own solution"),
        ("says:bound=inf", "invalid", "returned", "no solution, but submitted one"),
        ("bounds_with_nan", "invalid", "returned", "not a number"),
        ("lacks_a_library", "skipped", "skipped", "pip install no-such-distribution"),
    ],
)
def test_a_misfit_is_recorded_as_what_it_did(job, spec, status, ended, words):
    run = run_job(job(spec))
    assert (run.status, run.ended) == (status, ended)
    assert words in run.message


def test_a_rule_that_a_solver_cannot_honour_skips_it(job):
    run = run_job(job("says", whole=True))
    assert (run.status, run.message) == ("skipped", "it cannot honour whole")


def test_a_process_that_cannot_be_started_is_an_error_of_that_run_alone(job, monkeypatch):
    planned, open_files = job("says"), psutil.Process().num_fds()
    monkeypatch.setattr(sys, "executable", "no-such-python")
    run = run_job(planned)
    assert (run.status, run.ended) == ("error", "crashed") and "could not be started" in run.message
    assert psutil.Process().num_fds() <= open_files


def test_a_hanging_solver_is_killed(job):
    run = run_job(job("hangs", Limits(0.1)))
    assert (run.status, run.ended) == ("no_solution", "time_limit")


def test_one_that_ignores_sigterm_is_killed_and_keeps_its_solution(job):
    run = run_job(job("ignores_sigterm", Limits(1)))
    assert (run.status, run.objective, run.ended) == ("feasible", 10, "time_limit")


@pytest.fixture
def improving_at(job, monkeypatch, tmp_path):
    """Runs a solver whose second solution arrives at a given second. The harness's clock moves only to get there."""

    def run(seconds):
        clock, cue, stop, seen = SimpleNamespace(monotonic=lambda: 0.0), tmp_path / "cue", threading.Event(), []
        monkeypatch.setattr(watch, "time", clock)
        with ThreadPoolExecutor(1) as thread:
            running = thread.submit(run_job, job(f"improves_on_cue:file={cue}"), stop, lambda _, own: seen.append(own))
            try:
                wait_until(lambda: seen and seen[0].objectives.last == 20)
                clock.monotonic = lambda: seconds
                cue.touch()
                return running.result(timeout=120)
            finally:
                stop.set()

    return run


def test_a_late_arrival_earns_nothing(improving_at):
    run = improving_at(AMPLE.seconds + 0.01)
    assert (run.status, run.objective, run.bound, run.solution["value"]) == ("feasible", 20, None, 20)
    assert (run.ended, run.message, run.trace) == (
        "returned",
        f"1 solution(s) {LATE}, the first 0.01 s late",
        [(0, 20, None)],
    )


def test_an_arrival_at_the_limit_counts(improving_at):
    run = improving_at(AMPLE.seconds)
    assert (run.status, run.objective, run.bound, run.message) == ("optimal", 10, 10, "")
    assert run.trace[-1] == (AMPLE.seconds, 10, 10)


def test_a_slow_checker_makes_no_solution_late(job):
    run = run_job(job("bursts", Limits(1), check_seconds=0.7))
    assert run.objective == 11


def test_the_log_keeps_the_head_and_tail_of_a_flood(job):
    run = run_job(job("floods_output"))
    assert run.status == "feasible" and len(run.log) < 70_000
    assert run.log.startswith("first words") and run.log.endswith("last words\n")


def test_an_endless_flood_of_solutions_is_killed_and_its_trace_is_bounded(job):
    run = run_job(job("floods_forever", Limits(1)))
    assert (run.status, run.ended) == ("feasible", "time_limit")
    assert len(run.trace) <= MAX_STEPS and run.trace[-1][1] == run.objective


def test_the_memory_of_children_counts(job):
    run = run_job(job("hogs_in_a_child", Limits(120, memory_mb=150)))
    assert (run.status, run.ended) == ("error", "memory_limit")
    assert run.peak_memory_mb > 150


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt orphans")
def test_a_daemon_dies_with_its_run(job, tmp_path):
    pids, stop = tmp_path / "pids", threading.Event()
    threading.Thread(target=lambda: (wait_until(pids.exists), stop.set()), daemon=True).start()
    run = run_job(job(f"daemonises:file={pids}"), stop)
    assert (run.ended, run.objective) == ("interrupted", 10)
    assert all_gone(pids)


def test_threads_may_submit_at_once(job):
    run = run_job(job("submits_from_threads"))
    assert (run.status, run.objective) == ("feasible", 10)


def test_a_delegate_is_warmed_up_off_the_clock(job):
    run = run_job(job("delegates:start=warms_slowly", Limits(1)))
    assert (run.status, run.message) == ("feasible", "got 10.0")


def test_a_delegate_gives_its_best_solution_but_not_its_bounds(job):
    run = run_job(job("delegates:start=improves"))
    assert (run.objective, run.bound, run.message) == (20, None, "got 20.0")


def test_a_delegate_that_skips_gives_none(job):
    run = run_job(job("delegates:start=skips"))
    assert (run.status, run.message) == ("no_solution", "got None")


def test_the_warm_up_is_bounded(job):
    run = run_job(job("never_warms", Limits(120, setup_seconds=0.5)))
    assert (run.status, run.ended) == ("error", "setup_limit")


def test_a_worker_has_its_seed_and_threads_and_no_plugin_that_it_does_not_need(job):
    assert run_job(job("looks_around", Limits(120, threads=3), seed=7)).message == "7 3 3 []"
