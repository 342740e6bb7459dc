"""From whole stands in their stays to a plan: the order of the steps, and all flows by a last linear program."""

from collections.abc import Generator, Iterable
from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.kernels import Floats, Ints
from chipbench_plugins.decomp.network.heuristic.costing import (
    TOLERANCE,
    fixed_work,
    hours_used,
    keeps_limits,
    plan_cost,
)
from chipbench_plugins.decomp.network.heuristic.lanes import Jobs, Supply, choose_lanes, solve_flows
from chipbench_plugins.decomp.network.heuristic.rounding import Stay
from chipbench_plugins.decomp.network.heuristic.routing import Outline


class Completed(NamedTuple):
    cost: float
    """Infinite if the plan breaks a rule."""
    plan: Plan
    violation: Floats
    """By week and site: the MWh short, or if negative over."""
    extra: Floats
    """By extra job: the m³ that the flows count on, and that the plan lacks."""
    used: Floats
    """By chipper and week: the plan's hours."""


def complete(
    arrays: Arrays, outline: Outline, stays: list[Stay], extra: tuple[Jobs, Supply] | None, lanes: int, penalty: float
) -> Generator[None, None, Completed | None]:
    """The flows may also draw on the ``extra`` jobs."""
    chipper, week, stand, move, unfinished = _steps(arrays, stays)
    works = np.flatnonzero(stand >= 0)
    by, when, what = chipper[works], week[works], stand[works]
    # Stands that begin and end in one week share a job, if they are alike.
    whole = (np.bincount(what, minlength=len(arrays.volume))[what] == 1) & ~unfinished[works].astype(bool)
    keys = np.column_stack([by, when, arrays.district[what], arrays.drying[what], np.where(whole, -1, what)])
    kinds, first, job = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    volume = np.bincount(job, arrays.volume[what], len(kinds)).astype(np.float64)
    unit_time = (
        np.bincount(job, arrays.chip_hours[what], len(kinds))
        / np.maximum(volume, 1e-300)
        / arrays.rate_factor[kinds[:, 0]]
    )
    curve = kinds[:, 3], kinds[:, 1]
    accepted = arrays.moisture[curve][:, None] <= arrays.max_moisture
    jobs = Jobs(kinds[:, 0], kinds[:, 1], kinds[:, 2], unit_time, arrays.energy[curve], arrays.tonnes[curve], accepted)
    _, member, row = np.unique(what[first], return_index=True, return_inverse=True)
    supply = Supply(row, np.arange(len(row)), (volume * (1 - unfinished[works][first]))[member], volume[member])

    spent, _ = fixed_work(arrays, chipper, week, stand, move)
    opened = outline.design.opened
    least, most, own = supply.lower, supply.upper, len(row)
    if extra:
        limits = extra[1]._replace(row=extra[1].row + len(member), job=extra[1].job + own)
        jobs, supply = Jobs(*_joined(jobs, extra[0])), Supply(*_joined(supply, limits))
    chosen = choose_lanes(arrays, jobs, opened, outline.flows.site_price, lanes)
    if (flows := (yield from solve_flows(arrays, jobs, chosen, supply, spent, opened, penalty))) is None:
        return None
    loads = np.zeros((len(stand), chosen.shape[1]))
    loads[works] = flows.volume[job] * (arrays.volume[what] / np.maximum(volume[job], 1e-300))[:, None]
    plan = Plan(chipper, week, stand, move, loads, flows.transfers, flows.purchases)
    chipped = flows.volume.sum(axis=1)
    sums = np.bincount(row, chipped[:own], len(member))
    holds = (np.concatenate([least - sums, sums - most]) < TOLERANCE).all() and keeps_limits(arrays, plan)
    cost = plan_cost(arrays, plan) if holds else np.inf
    return Completed(cost, plan, flows.violation, chipped[own:], hours_used(arrays, plan))


def _joined(first: Iterable[Any], second: Iterable[Any]) -> list[Any]:
    return [np.concatenate(pair) for pair in zip(first, second, strict=True)]


def _steps(arrays: Arrays, stays: list[Stay]) -> Ints:
    """Rows of chipper, week, stand, move, and whether the stand may stay unfinished. Idle last moves are left out."""
    steps: list[tuple[int, int, int, int, bool]] = []
    weeks, last_work = arrays.open.shape[1], {stay.chipper: number for number, stay in enumerate(stays) if stay.stands}
    for number, stay in enumerate(stays):
        if number > 0 and stays[number - 1].chipper == stay.chipper and number <= last_work.get(stay.chipper, -1):
            steps.append((stay.chipper, stay.first, -1, stay.district, False))
        for stand, first, last in sorted(stay.stands, key=lambda placed: placed[1:]):
            worked = (week for week in range(first, min(last + 1, weeks)) if arrays.open[stand, week])
            steps += [(stay.chipper, week, stand, -1, last == weeks) for week in worked]
    return np.array(steps, np.int64).reshape(-1, 5).T.copy()
