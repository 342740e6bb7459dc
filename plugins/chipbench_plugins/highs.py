"""HiGHS, on any problem that has a formulation."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import chipbench
from chipbench import mip
from chipbench_plugins._shared import engines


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
    for name, value in (settings | search.parameters).items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refused {name}={value!r}")

    def report(event: Any) -> None:
        state = event.data_out
        search.count(nodes := state.mip_node_count)
        search.bound(state.mip_dual_bound, at_root=nodes <= 1)

    highs.cbMipImprovingSolution.subscribe(lambda event: search.solution(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(report)
    failed = highs.run() == highspy.HighsStatus.kError

    status, info = highs.getModelStatus(), highs.getInfo()
    if failed:
        raise RuntimeError(f"HiGHS failed with the status {highs.modelStatusToString(status)!r}")
    search.count(info.mip_node_count, info.simplex_iteration_count)
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        search.solution(highs.getSolution().col_value)
    if status == highspy.HighsModelStatus.kInfeasible:
        search.infeasible()
    elif matrix.integer.any():
        search.bound(info.mip_dual_bound, at_root=info.mip_node_count <= 1)
    elif status == highspy.HighsModelStatus.kOptimal:
        search.bound(info.objective_function_value, at_root=True)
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


def _declare() -> Iterator[chipbench.Option]:
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    advanced = [name for name in dir(highs.getOptions()) if not name.startswith("_")]
    for name in dict.fromkeys([*engines.described(highs.writeOptions), *advanced]):
        status, default = highs.getOptionValue(name)
        if status == highspy.HighsStatus.kOk:
            yield chipbench.Option(f"param.{name}", default, parse=partial(_accepted, name))


def _accepted(name: str, value: object) -> object:
    """HiGHS knows the ranges and choices, and logs why it refuses a value."""
    import highspy

    highs, log = highspy.Highs(), []
    highs.setOptionValue("log_to_console", False)
    highs.cbLogging.subscribe(lambda event: log.append(event.message))
    if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
        raise ValueError(" ".join("".join(log).split()).rpartition(": ")[2] or "HiGHS refuses it")
    return highs.getOptionValue(name)[1]


PARAMETERS = chipbench.Parameters(
    _declare,
    reserved={
        "time_limit": engines.TIME,
        "threads": engines.THREADS,
        "random_seed": engines.SEED,
        "*_file": engines.FILES,
        "solve_relaxation": "Use relax=true.",
    },
    unsound=["objective_bound", "*_iteration_limit", "infinite_*", "*_matrix_value", "user_*_scale"],
    tolerances=["*_tolerance"],
)


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        mip.engine(
            "highs",
            optimise,
            description="The HiGHS MIP engine",
            imports=["highspy"],
            requires=["highspy"],
            parameters=PARAMETERS,
        )
    ]
