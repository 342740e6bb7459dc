"""SCIP, on any problem that has a formulation. It searches on one thread."""

import math
from itertools import pairwise
from typing import Any

import chipbench
from chipbench import mip


def optimise(matrix: mip.Matrix, search: mip.Search) -> str:
    from pyscipopt import SCIP_EVENTTYPE, Model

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
        search.bound(scip.getDualbound())

    scip.attachEventHandlerCallback(report_solution, [SCIP_EVENTTYPE.BESTSOLFOUND], name="solutions")
    scip.attachEventHandlerCallback(report_bound, [SCIP_EVENTTYPE.DUALBOUNDIMPROVED], name="bounds")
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
    )
    scip.optimizeNogil()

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


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        mip.engine("scip", optimise, description="The SCIP MIP engine", imports=["pyscipopt"], requires=["pyscipopt"])
    ]
