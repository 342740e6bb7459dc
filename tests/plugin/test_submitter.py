import math
from types import SimpleNamespace

import pytest

import chipbench
from chipbench.plugin import submitter as module


class FakeRun:
    """It owns the clock. A submission takes ``cost`` seconds of the processor."""

    def __init__(self):
        self.now, self.cpu, self.cost, self.time_limit, self.submitted = 0.0, 0.0, 0.0, 100.0, []

    def remaining(self):
        return max(self.time_limit - self.now, 0.0)

    def submit(self, solution):
        self.submitted.append(solution)
        self.now, self.cpu = self.now + self.cost, self.cpu + self.cost


@pytest.fixture
def run(monkeypatch):
    run = FakeRun()
    monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: run.now, thread_time=lambda: run.cpu))
    return run


def offer(submitter, run, *costs_by_time):
    for run.now, cost in costs_by_time:
        submitter.offer(cost, lambda cost=cost: cost)
    return run.submitted


def test_the_first_solution_goes_in_at_once(run):
    assert offer(chipbench.Submitter(run), run, (5, 9)) == [9]


def test_only_improvements_go_in(run):
    offers = enumerate([math.inf, math.nan, 9, 9, 10, 8])
    assert offer(chipbench.Submitter(run, delay=0), run, *offers) == [9, 8]


def test_the_search_gets_its_multiple_of_the_time_that_submitting_took(run):
    run.cost = 1
    assert offer(chipbench.Submitter(run, work_ratio=20, delay=0), run, (0, 9), (20.9, 8), (21, 7)) == [9, 7]


def test_an_improvement_may_wait_for_a_share_of_the_time_since_the_search_began(run):
    run.now = 10
    assert offer(chipbench.Submitter(run, delay=0.5), run, (30, 9), (39.9, 8), (40, 7)) == [9, 7]


def test_any_later_offer_hands_in_what_waits(run):
    assert offer(chipbench.Submitter(run), run, (10, 9), (10.5, 7), (12, 8)) == [9, 7]


def test_a_solution_that_is_overtaken_is_never_built(run):
    submitter = chipbench.Submitter(run)
    offer(submitter, run, (10, 9))
    submitter.offer(8, lambda: pytest.fail("it was built"))
    assert offer(submitter, run, (12, 7)) == [9, 7]


def test_flushing_hands_in_what_waits_once(run):
    submitter = chipbench.Submitter(run)
    assert offer(submitter, run, (10, 9), (10, 8)) == [9]
    submitter.flush()
    submitter.flush()
    assert run.submitted == [9, 8]


def test_leaving_a_block_flushes_and_lets_an_error_through(run):
    with pytest.raises(KeyError), chipbench.Submitter(run) as submitter:
        offer(submitter, run, (10, 9), (10, 8))
        raise KeyError
    assert run.submitted == [9, 8]


@pytest.mark.parametrize(("time_limit", "cost", "left"), [(100, 0, 99.9), (1, 0, 0.97), (100, 2, 91.9), (5, 2, 0)])
def test_time_is_kept_back_for_the_last_submission(run, time_limit, cost, left):
    run.time_limit, run.cost, submitter = time_limit, cost, chipbench.Submitter(run)
    offer(submitter, run, (0, 9))
    assert submitter.remaining() == pytest.approx(left)
