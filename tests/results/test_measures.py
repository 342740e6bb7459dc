import pytest

from chipbench.results import measures
from tests.support.made_up_runs import run

BERTHOLD = run(objective=100, seconds=6, trace=[(1, None, 50), (2, 125, 50), (4, 125, 60), (6, 100, 60)])


@pytest.mark.parametrize(
    ("objective", "best", "gap"),
    [(125, 100, 0.2), (0, 0, 0), (None, 100, 1), (5, 0, 1), (-80, -100, 0.2), (1, -1, 1), (90, 100, 0)],
)
def test_the_primal_gap(objective, best, gap):
    assert measures.primal_gap(objective, best) == pytest.approx(gap)


def test_the_primal_integral_is_the_area_up_to_the_limit():
    assert measures.primal_integral(BERTHOLD, 100) == pytest.approx(2 * 1 + 4 * 0.2)
    assert measures.primal_integral(BERTHOLD, 50) == pytest.approx(2 * 1 + 4 * 0.6 + 4 * 0.5)


@pytest.mark.parametrize("failure", [run(objective=None), run(status="invalid")])
def test_a_failure_is_charged_the_limit(failure):
    assert measures.primal_integral(failure, 100) == measures.time_to_proof(failure) == 10
    assert measures.time_to_target(failure, 100) is None


def test_time_to_target_is_when_the_gap_first_got_there():
    assert [measures.time_to_target(BERTHOLD, 100, gap) for gap in (0.25, 0.01)] == [2, 6]
    assert measures.time_to_target(BERTHOLD, 90, 0.01) is None


def test_the_shifted_geometric_mean():
    assert measures.shifted_geometric_mean([0, 30], 10) == pytest.approx((10 * 40) ** 0.5 - 10)
