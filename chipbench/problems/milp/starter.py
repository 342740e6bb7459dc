"""A milp solver to start from: a dive, which solves the relaxation, rounds one variable, and does so again."""

import importlib

import numpy as np

import chipbench
from chipbench.problems.milp import Instance


def solve(instance: Instance, run: chipbench.Run) -> None:
    from scipy.optimize import milp

    model, rng = run.formulation().build(instance), np.random.default_rng(run.seed)  # all randomness comes from it
    matrix = model.matrix  # always to be minimised; instance.sense is the model's own
    assert matrix is not None
    rows = [(matrix.rows, matrix.row_lower, matrix.row_upper)]
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    backtrack = None
    while seconds := run.remaining():  # what comes later earns nothing
        point = milp(matrix.cost, bounds=(lower, upper), constraints=rows, options={"time_limit": seconds}).x
        if point is None:  # round the last variable the other way, or give up
            if backtrack is None:
                return
            (column, lower[column], upper[column]), backtrack = backtrack, None
        elif (fractional := np.flatnonzero(matrix.integer & (np.abs(point - point.round()) > 1e-9))).size:
            column = rng.choice(fractional)
            backtrack = column, np.ceil(point[column]), upper[column]
            upper[column] = np.floor(point[column])
        else:
            solution = model.decode(np.where(matrix.integer, point.round(), point).item)
            if chipbench.check(instance, solution).feasible:  # a single infeasible one makes the run invalid
                run.submit(solution)  # as often as you like: the best counts
            return


def warm_up() -> None:
    importlib.import_module("scipy.optimize")  # before the clock starts


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [chipbench.Solver(name="starter", problems=["milp"], solve=solve, warm_up=warm_up)]
