import pytest

from chipbench.results.significance import holm, instances_needed, signed_rank_test


@pytest.mark.parametrize(
    ("differences", "lean", "p"),
    [
        ([1, 2, 3, 4, 5, 6], 21, 2 / 64),
        ([-1, -2, -3, -4, -5, -6], -21, 2 / 64),
        ([1, -2, 3, 4, 5, 6], 17, 2 * 3 / 64),  # the negative ranks {}, {1} and {2} are as extreme
        ([1, 1, 1, 1, 1, -1], 14, 2 * 7 / 64),  # with all ranks tied, it is the sign test
        ([5], 1, 1),
    ],
)
def test_signed_ranks_match_a_count_by_hand(differences, lean, p):
    assert signed_rank_test(differences) == pytest.approx((lean, p))


def test_many_tied_ranks_take_the_normal_approximation():
    assert signed_rank_test([1] * 12 + [-1] * 4)[1] == pytest.approx(0.0455, abs=1e-4)  # z = (12 − 4) / √16


def test_holm_steps_down_and_never_falls():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.7]) == [1, 1]


def test_more_pairs_need_more_instances():
    assert [instances_needed(pairs) for pairs in (1, 3, 6)] == [6, 7, 8]
