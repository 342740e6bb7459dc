import json
import os
import tempfile
from pathlib import Path

import pytest

from chipbench.catalog.cases import case_of
from chipbench.harness.machine import worker_environment
from chipbench.harness.submissions import MAX_STEPS, Steps, Submissions
from chipbench.plugin.isolation import streams
from tests.support.made_up_runs import run as made_up_run


@pytest.fixture
def submissions(toy_registry):
    submissions = Submissions(case_of(toy_registry, {"problem": "toy", "version": 1, "name": "ten"}), time_limit=5)
    submissions.receive(100, b"ready 0")
    return submissions


@pytest.mark.parametrize("line", [b"", b"bound NaN", b'bound "7"', b"bound 1" + b"0" * 400, b"ready 0", b"\xff \xff"])
def test_garbage_on_the_channel_makes_a_run_invalid(submissions, line):
    submissions.receive(101, line)
    assert submissions.complete(made_up_run("s", None)).status == "invalid"


def test_a_solution_is_stamped_on_arrival_and_dropped_after_the_limit(submissions):
    payload = json.dumps({"instance": "ten", "value": 10}).encode()
    assert submissions.receive(105, b"solution " + payload) == (5, payload)
    assert submissions.receive(105.001, b"solution " + payload) is None
    assert "1 solution(s) came after the time limit" in submissions.complete(made_up_run("s", None)).message


def test_thinning_keeps_the_steps_that_lasted():
    steps = Steps()
    for count in range(3 * MAX_STEPS):
        steps.add(count / 1000 + 60 * (count > 700), -count)
    assert len(steps.points) <= MAX_STEPS
    assert {0, -700, 1 - 3 * MAX_STEPS} <= {value for _, value in steps.points}


def test_an_endless_line_is_cut_short(monkeypatch):
    monkeypatch.setattr(streams, "MAX_MESSAGE_BYTES", 5)
    lines = streams.Lines()
    assert [line for chunk in (b"abc", b"defg", b"h\nx", b"y\n") for line in lines.feed(chunk)] == [b"abcde", b"xy"]


def test_numba_gets_a_private_cache_when_the_home_cannot_be_written(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", os.devnull)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    folder = Path(worker_environment(1, 0)["NUMBA_CACHE_DIR"])
    assert folder.parent == tmp_path and folder.stat().st_mode & 0o777 == 0o700
    folder.chmod(0o777)
    assert "NUMBA_CACHE_DIR" not in worker_environment(1, 0)
