"""Network plans made as one would by hand, a week at a time, with nothing to compile.

Each week, stands that will soon be due come first. Then the plants order what they burn that week, and then what they
burn in the weeks ahead. Each order is filled by the chipper and stand that deliver a MWh most cheaply, and bought if
that is cheaper still. If the year does not work out, the planner starts again, looks further ahead, stocks terminals
and takes more care of due stands. With a plan in hand, they try the year without its least used chipper.
"""

from collections.abc import Iterator

import numpy as np

import chipbench
from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.network_construction.params import ConstructionParams, Policy
from chipbench_plugins._shared.network_construction.stocks import Floats
from chipbench_plugins._shared.network_construction.year import plan_year


def greedy_plans(
    data: Arrays, run: chipbench.Run, params: ConstructionParams | None = None
) -> Iterator[tuple[float, Plan]]:
    """Ever cheaper feasible plans with their costs, while the run has time."""
    params, hired = params or ConstructionParams(), np.ones(len(data.hours), np.bool_)
    for policy, bias in _attempts(data, run.seed, params):
        if not run.remaining():
            return
        if best := plan_year(data, policy, hired, bias, params, run):
            break
    else:
        return
    yield best.cost, best.plan
    while (hired := best.output > 0).any():
        hired[np.where(hired, best.output, np.inf).argmin()] = False
        fewer = plan_year(data, policy, hired, bias, params, run)
        if not fewer or fewer.cost >= best.cost:
            return
        best = fewer
        yield best.cost, best.plan


def _attempts(data: Arrays, seed: int, params: ConstructionParams) -> Iterator[tuple[Policy, Floats]]:
    policies = [
        Policy(ahead, terminals, caution)
        for ahead in dict.fromkeys(min(ahead, data.demand.shape[1] - 1) for ahead in params.weeks_ahead)
        for terminals in (False, True)[: 1 + bool(data.terminals)]
        for caution in ("none", "due first", "needs only")
        if caution != "due first" or data.required.any()
    ]
    yield from ((policy, np.ones(len(data.volume))) for policy in policies)
    rng = np.random.default_rng(seed)
    for _ in range(params.random_passes):
        policy = policies[rng.integers(len(policies))]._replace(any_stand=bool(rng.integers(2)))
        yield policy, rng.lognormal(0, params.noise, len(data.volume))
