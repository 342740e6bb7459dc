"""The plan that a new one is to stay near."""

from typing import NamedTuple

import numpy as np

from chipbench.problems.network import Arrays, Instance, Plan, Solution, to_plan
from chipbench_plugins._shared.kernels import Floats, Ints


class Baseline(NamedTuple):
    plan: Plan
    stand_cost: Floats
    """By week, as is ``load_cost``."""
    load_cost: Floats


def baseline_of(instance: Instance) -> Baseline | None:
    if (old := instance.baseline) is None:
        return None
    plan = to_plan(instance, Solution(instance=instance.name, chippers=old.chippers, transfers=old.transfers))
    return Baseline(plan, np.full(instance.weeks, old.stand_cost, float), np.full(instance.weeks, old.load_cost, float))


def starts(arrays: Arrays, plan: Plan) -> tuple[Ints, Ints]:
    """By stand: the chipper and the week of its first step, or -1."""
    chipper, week = np.full((2, len(arrays.volume)), -1)
    works = np.flatnonzero(plan.stand >= 0)
    stands, first = np.unique(plan.stand[works], return_index=True)
    chipper[stands], week[stands] = plan.chipper[works[first]], plan.week[works[first]]
    return chipper, week


def old_loads(baseline: Baseline, stand: Ints, week: Ints) -> Floats:
    """By each of these steps on stands, which all differ, and by site: the baseline's m³."""
    old, steps = baseline.plan, {key: step for step, key in enumerate(zip(stand.tolist(), week.tolist(), strict=True))}
    loads = np.zeros((len(stand) + 1, old.volume.shape[1]))
    rows = [steps.get(key, -1) for key in zip(old.stand.tolist(), old.week.tolist(), strict=True)]
    np.add.at(loads, np.array(rows, np.int64), old.volume)
    return loads[:-1]


def change_cost(arrays: Arrays, baseline: Baseline, plan: Plan) -> float:
    old, (was_by, was_in), (by, when) = baseline.plan, starts(arrays, baseline.plan), starts(arrays, plan)
    changed = (by != was_by) | (when != was_in)
    changed[arrays.begun[arrays.begun >= 0]] = False
    by_week, works = np.append(baseline.stand_cost, 0.0), plan.stand >= 0
    kept = np.minimum(old_loads(baseline, plan.stand[works], plan.week[works]), plan.volume[works])
    costs = (
        np.maximum(by_week[was_in], by_week[when]) @ changed,
        old.volume.sum(axis=1) @ baseline.load_cost[old.week] - kept.sum(axis=1) @ baseline.load_cost[plan.week[works]],
        np.maximum(old.transfers - plan.transfers, 0.0).sum(axis=(1, 2)) @ baseline.load_cost,
    )
    return float(sum(costs))
