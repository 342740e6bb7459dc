"""HiGHS, on any problem that has a formulation."""

from typing import Any

import numpy as np

import chipbench
from chipbench import mip


def optimise(matrix: mip.Matrix, search: mip.Search) -> str:
    import highspy

    highs = highspy.Highs()
    _load(highs, matrix)
    if (start := search.start()) is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    highspy.Highs.resetGlobalScheduler(True)  # or a start solver's use of HiGHS would have fixed the thread count
    settings = {
        "time_limit": search.remaining(),
        "threads": search.threads,
        "random_seed": search.seed,
        "mip_rel_gap": search.gap,
        "mip_abs_gap": 0.0,
        "mip_feasibility_tolerance": search.tolerance,
        "mip_max_nodes": search.nodes or highspy.kHighsIInf,
    }
    for name, value in settings.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refused {name}={value!r}")
    highs.cbMipImprovingSolution.subscribe(lambda event: search.solution(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(lambda event: search.bound(event.data_out.mip_dual_bound))
    failed = highs.run() == highspy.HighsStatus.kError

    status, info = highs.getModelStatus(), highs.getInfo()
    if failed:
        raise RuntimeError(f"HiGHS failed with the status {highs.modelStatusToString(status)!r}")
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        search.solution(highs.getSolution().col_value)
    if status == highspy.HighsModelStatus.kInfeasible:
        search.infeasible()
    elif matrix.integer.any():
        search.bound(info.mip_dual_bound)
    elif status == highspy.HighsModelStatus.kOptimal:
        search.bound(info.objective_function_value)
    return str(highs.modelStatusToString(status))


def _load(highs: Any, matrix: mip.Matrix) -> None:
    import highspy

    rows = matrix.rows
    status = highs.passModel(
        *(rows.shape[1], rows.shape[0], rows.nnz, highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize),
        *(matrix.offset, matrix.cost, matrix.lower, matrix.upper, matrix.row_lower, matrix.row_upper),
        *(rows.indptr.astype(np.int32), rows.indices.astype(np.int32), rows.data, matrix.integer.astype(np.int32)),
    )
    if status == highspy.HighsStatus.kError:
        raise chipbench.Skip("HiGHS refused the model; its log says why")


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        mip.engine("highs", optimise, description="The HiGHS MIP engine", imports=["highspy"], requires=["highspy"])
    ]
