from chipbench.results.merging import merge
from tests.support.made_up_runs import run


def test_a_run_in_two_sources_counts_once():
    assert merge([same := run(), same]) == ([same], [])


def test_versions_of_a_solver_are_told_apart_from_the_oldest():
    runs, notes = merge([run(source_hash="new", started="2026"), run(source_hash="old", started="2025"), run("b")])
    assert [entry.solver for entry in runs] == ["a#2", "a#1", "b"] and "several versions" in notes[0]


def test_an_instance_is_known_by_its_content():
    first, second = "1" * 64, "2" * 64
    runs, _ = merge([run(instance_hash=first), run("b", instance="i@11111111", instance_hash=first)])
    assert [entry.instance for entry in runs] == ["i", "i"]
    runs, notes = merge([run(instance_hash=first), run(instance_hash=second)])
    assert [entry.instance for entry in runs] == ["i@11111111", "i@22222222"] and "share a name" in notes[0]


def test_a_later_try_replaces_an_error_but_never_a_wrong_answer():
    runs, notes = merge([run(objective=None, status="error"), run(status="invalid"), run()])
    assert [entry.status for entry in runs] == ["invalid", "feasible"]
    assert "Left out" in notes[0] and "repeated runs of 1 job" in notes[1]


def test_a_skip_gives_way_to_a_run_made_once_the_library_is_installed():
    skipped = run(objective=None, status="skipped", solver_version="1", started="2025")
    assert merge([skipped, later := run(solver_version="1, engine 9", started="2026")])[0] == [later]


def test_a_run_that_its_limit_did_not_govern_earns_nothing():
    in_process, interrupted = run("a", seconds=99, chipbench_version="1", key=""), run("b", ended="interrupted")
    runs, notes = merge([in_process, interrupted, run("c", chipbench_version="1", key="k")])
    assert [entry.solver for entry in runs] == ["c"] and "Left out: 2 runs" in notes[0]
