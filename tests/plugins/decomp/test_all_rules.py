import highspy
import pytest

from chipbench.problems.planning.schema import rules_used
from chipbench_plugins import decomp, highs
from chipbench_plugins._shared.rules import PLANNING_RULES
from tests.support.all_rules import with_all_rules
from tests.support.recording_run import record

(DECOMP,), (HIGHS,) = decomp.chipbench_solvers(), highs.chipbench_solvers()


@pytest.mark.parametrize(("seed", "stands", "districts", "weeks"), [(2, 25, 3, 3), (3, 15, 3, 4), (11, 19, 4, 4)])
def test_with_all_rules_on_it_is_within_a_hundredth_of_the_optimum_that_highs_proves(seed, stands, districts, weeks):
    instance = with_all_rules(seed, stands=stands, districts=districts, weeks=weeks)
    assert rules_used(instance) == set(PLANNING_RULES) <= set(DECOMP.rules) and len(PLANNING_RULES) == 6
    assert any(week.hours == 0 for week in instance.weeks)
    highspy.Highs.resetGlobalScheduler(True)  # HiGHS keeps the thread count of a process's first solve
    proof, run = record(HIGHS, instance), record(DECOMP, instance)
    assert proof.best_bound == pytest.approx(proof.objective, rel=1e-5)
    assert run.best_bound <= proof.objective + 1e-4 and run.objective <= 1.01 * proof.objective


def test_on_eight_districts_it_proves_a_plan_that_the_heuristic_misses():
    run = record(DECOMP, with_all_rules(104, stands=15, districts=8, weeks=3), time_limit=120)
    assert run.best_bound == pytest.approx(run.objective, rel=1e-6)
