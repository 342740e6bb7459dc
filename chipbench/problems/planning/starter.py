"""A planning solver to start from. Stands, districts and weeks are indices from 0."""

import numpy as np

import chipbench
from chipbench.problems.planning import Instance, Plan, from_plan, to_arrays


def solve(instance: Instance, run: chipbench.Run) -> None:
    data, rng = to_arrays(instance), np.random.default_rng(run.seed)  # all randomness comes from run.seed
    work = data.chip_hours + data.stand_move_hours
    for attempt in range(20):
        if not run.remaining():  # seconds left; what comes later earns nothing
            return
        here, stock = int(rng.integers(len(data.move_cost))), data.initial_inventory
        route, stand_week = [], np.full(len(work), -1)  # -1 leaves a stand standing
        for week, hours in enumerate(data.hours):
            route.append([here])
            while stock < data.demand[week : week + 1 + attempt].sum():  # each attempt stocks up further ahead
                needed = work + data.move_hours[here, data.district]
                ready = (stand_week < 0) & (needed <= hours) & ~np.isin(data.district, route[-1][:-1])
                if not ready.any():
                    break
                stand = np.where(ready, data.volume / (needed + 1e-9), -1).argmax()  # the most wood per hour
                stand_week[stand], stock, hours = week, stock + data.volume[stand], hours - needed[stand]
                if data.district[stand] != here:
                    route[-1].append(here := int(data.district[stand]))
            stock -= data.demand[week]
        solution = from_plan(instance, Plan(route, stand_week))
        if chipbench.check(instance, solution).feasible:  # one infeasible solution makes the run invalid
            run.submit(solution)  # as often as you like: the best counts


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    # List in `rules` the optional rules that you honour, such as "due_week". Instances with others are skipped.
    return [chipbench.Solver(name="starter", problems=["planning"], solve=solve, rules=[])]
