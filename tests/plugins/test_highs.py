import highspy

import chipbench
from chipbench_plugins import greedy, highs
from tests.support.recording_run import record

[HIGHS], [GREEDY] = highs.chipbench_solvers(), greedy.chipbench_solvers()


def test_it_runs_after_a_start_solver_that_used_highs_with_other_threads():
    def start(instance, run):
        highspy.Highs.resetGlobalScheduler(True)
        other = highspy.Highs()
        other.setOptionValue("threads", 3)
        other.addVar(0, 1)
        other.run()
        GREEDY.solve(instance, run)

    delegates = [chipbench.Solver("other", ["planning"], start)]
    run = record(HIGHS, chipbench.load_instance("gen-3x12x3"), {"start": "other", "nodes": 1}, delegates=delegates)
    assert 0 < run.best_bound <= run.objective + 1e-6
