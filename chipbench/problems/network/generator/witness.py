"""A plan that shows a generated network to be feasible.

Every plant can buy, so only due stands could make it infeasible. The plan chips the candidates one after another for
the same week's demand and buys the rest, which leaves every stock as it began. A stand may be due once it is finished.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chipbench.problems.network.arrays import Arrays, Floats
from chipbench.problems.network.plan import Plan

_DUST = 1e-9


class _Step(NamedTuple):
    chipper: int
    week: int
    stand: int
    move: int
    volume: Floats


def witness(arrays: Arrays, candidates: Sequence[int]) -> Plan:
    """It finishes each of the candidates that it begins."""
    unmet, steps = arrays.demand.copy(), list[_Step]()
    free_from, here = [0] * len(arrays.hours), arrays.start_district.tolist()
    for stand in candidates if free_from else ():
        chipper = free_from.index(min(free_from))
        if job := _job(arrays, unmet, chipper, here[chipper], free_from[chipper], stand):
            for step in job:
                unmet[:, step.week] -= step.volume * arrays.energy[arrays.drying[stand], step.week]
            free_from[chipper], here[chipper] = job[-1].week + 1, int(arrays.district[stand])
            steps += job
    sites, weeks = unmet.shape
    chippers, when, stands, moves = np.array([step[:4] for step in steps], np.int64).reshape(-1, 4).T
    volume = np.array([step.volume for step in steps]).reshape(-1, sites)
    transfers = np.zeros((weeks, arrays.terminals, sites - arrays.terminals))
    return Plan(chippers, when, stands, moves, volume, transfers, unmet[arrays.terminals :].T)


def _job(arrays: Arrays, unmet: Floats, chipper: int, here: int, first: int, stand: int) -> list[_Step]:
    """The steps that finish a stand from the week ``first`` on, or none if the year is too short."""
    district, curve, left = int(arrays.district[stand]), arrays.drying[stand], arrays.volume[stand]
    preparation = arrays.move_hours[chipper, here, district] + arrays.setup_hours[chipper]
    steps: list[_Step] = []
    for week in range(first, unmet.shape[1]):
        hours = arrays.hours[chipper, week] - (0.0 if steps else preparation)
        if hours <= 0 or not arrays.open[stand, week]:
            continue
        if not steps and here != district:
            steps.append(_Step(chipper, week, -1, district, np.zeros(len(unmet))))
        wanted = unmet[:, week].clip(0) * (arrays.moisture[curve, week] <= arrays.max_moisture)
        wanted /= arrays.energy[curve, week]
        volume = min(left, hours * arrays.rate[stand] * arrays.rate_factor[chipper], wanted.sum())
        steps.append(_Step(chipper, week, stand, -1, wanted * (volume / wanted.sum() if volume else 0.0)))
        if (left := left - volume) <= _DUST:
            return steps
    return []
