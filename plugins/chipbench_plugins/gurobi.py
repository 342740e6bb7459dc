"""Gurobi, on any problem that has a formulation and fits the licence."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import chipbench
from chipbench import mip
from chipbench_plugins._shared import engines

NOTICE = (
    "The licence that comes with gurobipy is for evaluation only, and forbids publishing benchmark results. "
    "Check your own licence before you share Gurobi's figures."
)
_NO_LICENCE, _TOO_LARGE = 10009, 10010


def optimise(matrix: mip.Matrix, search: mip.Search) -> str:
    import gurobipy

    try:
        with gurobipy.Env() as environment, gurobipy.Model(env=environment) as model:
            return _search(model, matrix, search)
    except gurobipy.GurobiError as error:
        if error.errno == _TOO_LARGE:
            size = "{:,} constraints and {:,} variables".format(*matrix.rows.shape)
            raise chipbench.Skip(f"the Gurobi licence is too small for a model of {size}") from None
        if error.errno == _NO_LICENCE:
            raise chipbench.Skip(f"Gurobi has no valid licence: {error}") from None
        raise


def _search(model: Any, matrix: mip.Matrix, search: mip.Search) -> str:
    from gurobipy import GRB

    columns = _load(model, matrix)
    model.Params.Threads = search.threads
    model.Params.TimeLimit = 0
    model.optimize()  # tries the licence, before a start solver's work could be credited to a skipped run
    model.reset()
    if (start := search.start()) is not None:
        columns.Start = start
    model.Params.TimeLimit = search.remaining()
    model.Params.Seed = search.seed
    model.Params.MIPGap = search.gap
    model.Params.MIPGapAbs = 0
    model.Params.IntFeasTol = model.Params.FeasibilityTol = search.tolerance
    model.Params.NodeLimit = search.nodes or GRB.INFINITY
    for name, value in search.parameters.items():
        model.setParam(name, value)

    def report(_: Any, where: int) -> None:
        if where == GRB.Callback.MIPSOL:
            search.solution(model.cbGetSolution(columns))
        elif where == GRB.Callback.MIP:
            search.count(nodes := model.cbGet(GRB.Callback.MIP_NODCNT), model.cbGet(GRB.Callback.MIP_ITRCNT))
            search.bound(model.cbGet(GRB.Callback.MIP_OBJBND), at_root=nodes <= 1)

    model.optimize(report)
    if model.Status == GRB.INF_OR_UNBD:  # without dual reductions it can tell which
        model.Params.DualReductions, model.Params.TimeLimit = 0, search.remaining()
        model.optimize(report)
    search.count(model.NodeCount, model.IterCount)
    if model.SolCount:
        search.solution(columns.X)
    if model.Status == GRB.INFEASIBLE:
        search.infeasible()
    elif model.IsMIP and model.Status not in (GRB.UNBOUNDED, GRB.INF_OR_UNBD):
        search.bound(getattr(model, "ObjBound", -np.inf), at_root=model.NodeCount <= 1)
    elif model.Status == GRB.OPTIMAL:
        search.bound(model.ObjVal, at_root=True)
    return next(name for name in dir(GRB.Status) if getattr(GRB.Status, name) == model.Status)


def _load(model: Any, matrix: mip.Matrix) -> Any:
    kinds = np.where(matrix.integer, "I", "C")
    columns = model.addMVar(len(kinds), lb=matrix.lower, ub=matrix.upper, obj=matrix.cost, vtype=kinds)
    model.ObjCon = matrix.offset
    at_most = np.isinf(matrix.row_lower)
    senses = np.where(at_most, "<", np.where(np.isinf(matrix.row_upper), ">", "="))
    model.addMConstr(matrix.rows, columns, senses, np.where(at_most, matrix.row_upper, matrix.row_lower))
    return columns


def _declare() -> Iterator[chipbench.Option]:
    import gurobipy

    try:
        environment = gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:
        raise chipbench.Skip(f"Gurobi has no valid licence: {error}") from None
    with environment, gurobipy.Model(env=environment) as model:
        for name in (name for name in dir(gurobipy.GRB.Param) if not name.startswith("_")):
            _, kind, _, least, most, default = model.getParamInfo(name)
            limits = {} if kind is str else {"minimum": min(least, default), "maximum": max(most, default)}
            yield chipbench.Option(f"param.{name}", kind(default), **limits)


_ACCESS = ["CS*", "Cloud*", "WLS*", "Worker*", "*Server*", "TSPort", "LicenseID", "UserName", "*Jobs", "JobID"]
PARAMETERS = chipbench.Parameters(
    _declare,
    reserved={
        "TimeLimit": engines.TIME,
        "*MemLimit": engines.MEMORY,
        "Thread*": engines.THREADS,
        "Seed": engines.SEED,
        **dict.fromkeys(["*File", "SolFiles", "NodefileDir", "Record"], engines.FILES),
        **dict.fromkeys(_ACCESS, "A run stays on its machine, and its options are recorded. Use the licence file."),
    },
    unsound=["Cutoff"],
    tolerances=["FeasibilityTol", "IntFeasTol", "OptimalityTol", "*ConvTol", "PDHG*Tol"],
)


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        mip.engine(
            "gurobi",
            optimise,
            description="The Gurobi MIP engine",
            imports=["gurobipy"],
            requires=["gurobipy"],
            extra="gurobi",
            notice=NOTICE,
            parameters=PARAMETERS,
        )
    ]
