"""HiGHS as a solver's own simplex method: on one thread, whatever else the process uses HiGHS for."""

import highspy


def new_simplex(**options: object) -> highspy.Highs:
    highs = highspy.Highs()
    usual = {"output_flag": False, "presolve": "off", "simplex_dual_edge_weight_strategy": 1, "threads": 1}
    for name, value in (usual | options).items():
        highs.setOptionValue(name, value)
    return highs


def run_simplex(highs: highspy.Highs) -> None:
    """HiGHS keeps to the threads that it was first run with, so they are let go before and after."""
    highspy.Highs.resetGlobalScheduler(True)
    highs.run()
    highspy.Highs.resetGlobalScheduler(True)
