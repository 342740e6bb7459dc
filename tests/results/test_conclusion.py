import math

import pytest

from chipbench.report import tables
from chipbench.results.ranking import performance_ratios
from chipbench.results.summary import analyse, summarise
from tests.support.made_up_runs import contest, run


def verdict(runs):
    return summarise(runs, {}).verdict


def proofs(**seconds):
    return [run(s, 100, f"i{n}", bound=100, seconds=t) for s, times in seconds.items() for n, t in enumerate(times)]


def test_a_sweep_of_six_instances_wins():
    assert verdict(contest(b=[125] * 6, a=[100] * 6)) == (
        "a wins, ahead of b: its mean primal gap is 0% against 20% (better on 6 of 6 instances, worse on 0)."
        " The difference in primal gap is significant (p = 0.031)."
    )


def test_five_instances_are_too_few_however_many_seeds():
    runs = [run(s, z, f"i{n}", seed=k) for s, z in (("a", 100), ("b", 125)) for n in range(5) for k in range(20)]
    assert verdict(runs).startswith("a leads b") and "too few runs" in verdict(runs)
    table = tables.tests_table(analyse(runs, {}, {}), 0)
    assert table.rows[0][-1] == "too few runs"
    assert all("needs more instances, not more seeds" in text for text in (verdict(runs), table.note))


def test_three_solvers_need_a_seventh_instance():
    assert "too few runs to tell: it takes 7" in verdict(contest(a=[100] * 6, b=[110] * 6, c=[120] * 6))
    assert verdict(contest(a=[100] * 7, b=[110] * 7, c=[120] * 7)).startswith("a wins")


def test_mixed_results_cannot_tell():
    assert "cannot tell them apart" in verdict(contest(a=[100, 110] * 4, b=[120, 100] * 4))


def test_a_win_must_be_over_every_other_solver():
    words = verdict(contest(a=[100] * 8, b=[101] * 8, c=[100] * 7 + [900]))
    assert words.startswith("a leads b") and "not shown to be better than c" in words


def test_equal_solutions_are_decided_by_time():
    words = verdict(proofs(a=[1] * 6, b=[4] * 6))
    assert words.startswith("a wins") and "equally good, and its time to proof is 1 s against 4 s" in words


def test_time_decides_where_cost_differs_too_rarely_to_test():
    assert verdict([*proofs(a=[1] * 7, b=[4] * 6), run("b", 101, "i6")]).startswith("a wins")


def test_a_faster_runner_up_is_named():
    words = verdict([*proofs(a=[4] * 13, b=[1] * 12), run("b", 101, "i12")])
    assert words.startswith("a leads b") and "b is significantly better in time to proof" in words


def test_one_outlier_does_not_make_a_winner():
    words = verdict(contest(a=[101] * 15 + [100], b=[100] * 15 + [900]))
    assert words.startswith("a leads b") and "Instance by instance, b is significantly better" in words


def test_twins_tie_and_nothing_wins_alone():
    assert "a and b tie" in verdict(contest(a=[1, 2], b=[1, 2]))
    assert "no winner" in verdict(contest(a=[1])) and "no winner" in verdict(contest(a=[None], b=[None]))


@pytest.mark.parametrize("claim", [{"status": "invalid"}, {"bound": 100.5, "objective": 100.5}])
def test_a_fast_wrong_answer_earns_nothing(claim):
    summary = summarise([run("liar", seconds=0.1, **claim), run("honest", seconds=9)], {})
    liar = summary.ranking[1]
    assert (liar.solver, liar.feasible, liar.mean_primal_gap, liar.mean_primal_integral) == ("liar", 0, 1, 10)
    assert liar.time_to_proof == liar.time_to_target == pytest.approx(10)
    assert "liar gave a wrong answer in 1 run" in summary.verdict


def test_missing_runs_flatter_neither_side():
    summary = summarise(contest(whole=[110] * 10, part=[100] * 2), {})
    assert [(s.solver, s.missing) for s in summary.ranking] == [("whole", 0), ("part", 8)]
    assert {test.instances for test in summary.groups[0].tests} == {2}
    assert "does not lead it" in summary.verdict and "part was not run on 8 instances" in summary.verdict


def test_repeats_weigh_as_one_seed_and_seeds_as_one_instance():
    runs = [*[run(objective=200)] * 3, run(seed=1), run(instance="j")]
    (standing,) = summarise(runs, {}).ranking
    assert (standing.mean_primal_gap, standing.seed_spread) == pytest.approx((0.125, 0.5 / 2**0.5))


@pytest.mark.parametrize("other", [{"time_limit": 60}, {"threads": 2}, {"memory_limit": 99}, {"problem": "other"}])
def test_different_limits_and_problems_are_not_pooled(other):
    summary = summarise([run("a"), run("b", **other)], {})
    assert [standing.group for standing in summary.ranking] == [0, 1] and summary.verdict.count("no winner") == 2


def test_mixed_hardware_is_a_warning_and_two_like_hosts_are_not():
    def warnings(cpu):
        return summarise(
            [run("a", host="x", machine={"cpu": "A"}), run("b", host="y", machine={"cpu": cpu})], {}
        ).warnings

    assert "mixed hardware" in warnings("B")[0] and not warnings("A")


def test_a_table_sets_the_gaps_but_refutes_nothing():
    summary = analyse([run(objective=125, bound=125), run(instance="j")], {}, {"i": 100, "j": 101}).summary
    assert summary.ranking[0].mean_primal_gap == pytest.approx(0.1)
    assert [finding.message for finding in summary.improvements] == ["100 beats the table's 101"]
    assert not summary.contradictions and "above the table's value on i" in summary.warnings[0]


def test_a_profile_holds_ratios_to_the_fastest():
    runs = [*proofs(a=[1, 6, 2], b=[2, 2]), run("b", 100, "i2", seconds=0.1)]
    ratios = performance_ratios(analyse(runs, {}, {}).groups[0], "time_to_proof")
    assert ratios == {"a": [1, 3, 1], "b": [2, 1, math.inf]}


def test_a_solver_that_skips_everything_is_named_but_not_ranked():
    summary = summarise([run("a"), run("idle", None, status="skipped")], {})
    assert len(summary.ranking) == 1 and "every run was skipped: idle on toy" in summary.warnings[0]
