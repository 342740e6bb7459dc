import pytest

from chipbench.results.record import RunRecord, relative_gap
from chipbench.results.summary import summarise


def run(solver, status, objective=None, bound=None, instance="i", seconds=1.0):
    fields = {"objective": objective, "bound": bound, "seconds": seconds, "time_limit": 10}
    return RunRecord(instance=instance, solver=solver, seed=0, status=status, **fields)


@pytest.mark.parametrize(
    ("objective", "bound", "gap"), [(10, 8, 0.2), (-10, -12, 0.2), (0, 0, 0), (0, -1, None), (5, None, None)]
)
def test_the_gap_is_relative_to_the_objective(objective, bound, gap):
    assert relative_gap(objective, bound) == gap


@pytest.mark.parametrize(
    "liar", [run("liar", "optimal", 12, 12), run("liar", "no_solution", None, 11), run("liar", "infeasible")]
)
def test_a_checked_solution_refutes_a_claim(liar):
    summary = summarise([liar, run("honest", "feasible", 10)], {})
    assert [finding.solver for finding in summary.contradictions] == ["liar"]
    assert [(standing.solver, standing.wrong) for standing in summary.ranking] == [("honest", 0), ("liar", 1)]
    assert "best-known" in summarise([liar], {"i": 10}).contradictions[0].message


def test_rounding_and_other_instances_refute_nothing():
    runs = [run("a", "optimal", 65, 65), run("b", "feasible", 64.999999), run("b", "feasible", 1, instance="j")]
    assert summarise(runs, {}).contradictions == []


def test_beating_the_best_known_solution_is_reported():
    summary = summarise([run("a", "feasible", 9), run("b", "feasible", 10)], {"i": 10})
    assert [finding.solver for finding in summary.improvements] == ["a"]


def test_the_ranking_goes_by_gap_then_proof_then_time():
    runs = [
        run("absent", "skipped"),
        run("poor", "feasible", 20),
        run("unproven", "feasible", 10),
        run("twin", "feasible", 10),
        run("slow", "optimal", 10, 10, seconds=5),
        run("fast", "optimal", 10, 10),
    ]
    ranking = [(standing.rank, standing.solver) for standing in summarise(runs, {}).ranking]
    assert ranking == [(1, "fast"), (2, "slow"), (3, "twin"), (3, "unproven"), (5, "poor")]


def test_skipping_an_instance_does_not_flatter():
    easy = [run("picky", "feasible", 10), run("willing", "feasible", 11)]
    hard = [run("picky", "skipped", instance="j"), run("willing", "feasible", 50, instance="j")]
    assert summarise(easy + hard, {}).ranking[0].solver == "willing"
