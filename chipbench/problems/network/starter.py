"""A network solver to start from: one chipper works on one stand a week, and the plants buy the rest."""

import numpy as np

import chipbench
from chipbench.problems.network import Instance, Plan, from_plan, to_arrays


def solve(instance: Instance, run: chipbench.Run) -> None:
    data, rng = to_arrays(instance), np.random.default_rng(run.seed)  # all randomness comes from run.seed
    for c in range(len(data.hours)):  # everything is an index from 0; the sites are the terminals, then the plants
        here, stand, left, lack = data.start_district[c], -1, data.volume.copy(), data.demand.copy()
        steps, volumes = [], []  # (chipper, week, stand or -1, district moved to or -1), and m³ by site
        for week, hours in enumerate(data.hours[c]):
            start = data.move_hours[c, here, data.district] + data.setup_hours[c]
            ready = data.open[:, week] & (left > 1e-9) & (start < hours)
            if (stand < 0 or left[stand] <= 1e-9) and ready.any():  # a stand that is begun is finished first
                stand = np.lexsort((rng.random(len(left)), data.open.sum(axis=1), ~data.required, ~ready))[0]
                if data.district[stand] != here:
                    steps.append((c, week, -1, here := data.district[stand]))
                    volumes.append(np.zeros(len(lack)))
                hours -= start[stand]
            if stand >= 0 and data.open[stand, week]:
                moisture, energy = data.moisture[data.drying[stand], week], data.energy[data.drying[stand], week]
                wanted = lack[:, week] / energy * (moisture <= data.max_moisture)
                most = min(left[stand], hours * data.rate[stand] * data.rate_factor[c])
                steps.append((c, week, stand, -1))
                volumes.append(loads := np.diff(np.minimum(wanted.cumsum(), most), prepend=0))
                left[stand], lack[:, week] = left[stand] - loads.sum(), lack[:, week] - loads * energy
        chipper, weeks, stands, moves = np.array(steps, np.int64).reshape(-1, 4).T
        transfers, bought = np.zeros((instance.weeks, *data.transfer_cost.shape)), lack[data.terminals :].T
        solution = from_plan(instance, Plan(chipper, weeks, stands, moves, np.array(volumes), transfers, bought))
        if chipbench.check(instance, solution).feasible:  # one infeasible solution makes the run invalid
            run.submit(solution)  # as often as you like: the best counts
        if not run.remaining():  # seconds left; what comes later earns nothing
            return


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [chipbench.Solver(name="starter", problems=["network"], solve=solve)]
