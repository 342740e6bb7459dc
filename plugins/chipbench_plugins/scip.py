"""SCIP, on any problem that has a formulation. It searches on one thread."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import chipbench
from chipbench import mip
from chipbench_plugins._shared import engines


def optimise(matrix: mip.Matrix, search: mip.Search) -> str:
    from pyscipopt import SCIP_EVENTTYPE, SCIP_STAGE, Model

    scip = Model()
    columns = _load(scip, matrix)
    if (start := search.start()) is not None:
        point = scip.createSol()
        for column, value in zip(columns, start.tolist(), strict=True):
            scip.setSolVal(point, column, value)
        scip.addSol(point)

    def report_solution(*_: object) -> None:
        best = scip.getBestSol()
        search.solution([scip.getSolVal(best, column) for column in columns])

    def report_bound(*_: object) -> None:
        search.bound(scip.getDualbound(), at_root=scip.getNNodes() <= 1)

    def report_work(*_: object) -> None:
        search.count(scip.getNTotalNodes(), scip.getNLPIterations())

    scip.attachEventHandlerCallback(report_solution, [SCIP_EVENTTYPE.BESTSOLFOUND], name="solutions")
    scip.attachEventHandlerCallback(report_bound, [SCIP_EVENTTYPE.DUALBOUNDIMPROVED], name="bounds")
    scip.attachEventHandlerCallback(report_work, [SCIP_EVENTTYPE.NODEBRANCHED], name="work")
    scip.setParams(
        {
            "limits/time": min(search.remaining(), scip.infinity()),
            "randomization/randomseedshift": search.seed,
            "limits/gap": search.gap,
            "limits/absgap": 0.0,
            "numerics/feastol": search.tolerance,
            "limits/totalnodes": search.nodes or -1,
            "misc/catchctrlc": False,
        }
        | search.parameters
    )
    scip.optimizeNogil()

    if scip.getStage() in (SCIP_STAGE.PRESOLVING, SCIP_STAGE.PRESOLVED, SCIP_STAGE.SOLVING, SCIP_STAGE.SOLVED):
        report_work()
    if scip.getNSols():
        report_solution()
    if scip.getStatus() == "infeasible":
        search.infeasible()
    else:
        report_bound()
    return str(scip.getStatus())


def _load(scip: Any, matrix: mip.Matrix) -> list[Any]:
    from pyscipopt.scip import Expr, ExprCons, Term

    def finite(limit: float) -> float | None:
        return limit if math.isfinite(limit) else None

    columns = []
    for cost, lower, upper, integer in zip(matrix.cost, matrix.lower, matrix.upper, matrix.integer, strict=True):
        kind = "C" if not integer else "B" if (lower, upper) == (0, 1) else "I"
        columns.append(scip.addVar(vtype=kind, lb=finite(lower), ub=finite(upper), obj=cost))
    scip.addObjoffset(matrix.offset)
    terms = [Term(column) for column in columns]
    entries = list(zip(map(terms.__getitem__, matrix.rows.indices.tolist()), matrix.rows.data.tolist(), strict=True))
    for (begin, end), lower, upper in zip(
        pairwise(matrix.rows.indptr), matrix.row_lower, matrix.row_upper, strict=True
    ):
        scip.addCons(ExprCons(Expr(dict(entries[begin:end])), finite(lower), finite(upper)))
    return columns


def _declare() -> Iterator[chipbench.Option]:
    from pyscipopt import Model

    scip = Model()
    scip.hideOutput()
    defaults = scip.getParams()
    for name, (kind, limits) in engines.described(partial(scip.writeParams, onlychanged=False, verbose=False)).items():
        key, default = f"param.{name}", defaults[name]
        if kind in ("int", "longint", "real"):
            least, most = map(float if kind == "real" else int, limits.split(","))
            yield chipbench.Option(key, default, minimum=min(least, default), maximum=max(most, default))
        elif kind == "char":
            yield chipbench.Option(key, default, choices=list(dict.fromkeys(limits + default)) if limits else ())
        else:
            yield chipbench.Option(key, default)


PARAMETERS = chipbench.Parameters(
    _declare,
    reserved={
        **dict.fromkeys(["limits/time", "limits/softtime", "timing/clocktype", "timing/enabled"], engines.TIME),
        "limits/memory": engines.MEMORY,
        **dict.fromkeys(["lp/threads", "parallel/*nthreads"], engines.THREADS),
        **dict.fromkeys(["randomization/*seed*", "concurrent/*seed*"], engines.SEED),
        "*filename": engines.FILES,
        **dict.fromkeys(["misc/catchctrlc", "exact/enable", "reoptimization/enable"], engines.HARNESS),
    },
    unsound=["numerics/infinity", "numerics/hugeval", "lp/check*", "constraints/countsols/*"],
    tolerances=["numerics/*epsilon", "numerics/*tol", "numerics/*tolfac*"],
)


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        mip.engine(
            "scip",
            optimise,
            description="The SCIP MIP engine",
            imports=["pyscipopt"],
            requires=["pyscipopt"],
            parameters=PARAMETERS,
        )
    ]
