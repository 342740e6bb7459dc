"""From a draft with whole stands to a plan: a last linear program sets all loads, transfers and purchases."""

from collections.abc import Generator

import numpy as np

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins.decomp.network.baseline import Baseline, old_loads, starts
from chipbench_plugins.decomp.network.heuristic.costing import TOLERANCE, fixed_work, hours_used
from chipbench_plugins.decomp.network.heuristic.lanes import Jobs, Kept, Supply, choose_lanes, solve_flows


def complete(
    arrays: Arrays, draft: Plan, opened: Flags, baseline: Baseline | None, lanes: int, penalty: float
) -> Generator[None, None, Plan | None]:
    """None if the stands do not fit. The stocks may still pass their limits."""
    works = np.flatnonzero(draft.stand >= 0)
    by, when, what = draft.chipper[works], draft.week[works], draft.stand[works]
    last = np.zeros(len(arrays.hours), np.int64)
    last[by] = what
    may_stop = (what == last[by]) & ~arrays.required[what]
    old = (
        old_loads(baseline, what, when) * (baseline.load_cost[when, None] > 0) if baseline else 0 * draft.volume[works]
    )
    # Stands that begin and end in one week share a job, if they are alike.
    alike = (np.bincount(what, minlength=len(arrays.volume))[what] == 1) & ~may_stop & ~old.any(axis=1)
    keys = np.column_stack([by, when, arrays.district[what], arrays.drying[what], np.where(alike, -1, what)])
    kinds, first, job = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    volume, hours = (
        np.bincount(job, each[what], len(kinds)).astype(float) for each in (arrays.volume, arrays.chip_hours)
    )
    unit_time, curve = hours / np.maximum(volume, 1e-300) / arrays.rate_factor[kinds[:, 0]], (kinds[:, 3], kinds[:, 1])
    accepted = arrays.moisture[curve][:, None] <= arrays.max_moisture
    jobs = Jobs(kinds[:, 0], kinds[:, 1], kinds[:, 2], unit_time, arrays.energy[curve], arrays.tonnes[curve], accepted)
    _, member, row = np.unique(what[first], return_index=True, return_inverse=True)
    supply = Supply(row, np.arange(len(row)), (volume * ~may_stop[first])[member], volume[member])

    chosen = choose_lanes(arrays, jobs, opened, np.zeros(arrays.demand.T.shape), lanes)
    takes = accepted & np.append(opened, np.ones(len(arrays.loss) - len(opened), np.bool_))
    np.logical_or.at(chosen, job, (draft.volume[works] + old > 0) & takes[job])
    kept = baseline and Kept(
        old[first], baseline.plan.transfers * (baseline.load_cost > 0)[:, None, None], baseline.load_cost
    )
    spent, _ = fixed_work(arrays, *draft[:4])
    if (flows := (yield from solve_flows(arrays, jobs, chosen, supply, spent, opened, penalty, kept=kept))) is None:
        return None
    loads = np.zeros(draft.volume.shape)
    loads[works] = _share_out(flows.volume, job, arrays.volume[what])
    plan = draft._replace(volume=loads, transfers=flows.transfers, purchases=flows.purchases)
    left = (arrays.volume - np.bincount(what, loads[works].sum(axis=1), len(arrays.volume)))[what]
    whole = (left > -TOLERANCE) & (may_stop | (left < TOLERANCE))
    return without_idle_steps(arrays, plan, baseline) if whole.all() else None


def _share_out(hauled: Floats, job: Ints, volume: Floats) -> Floats:
    """A job's loads among its stands by the north-west corner rule, so that few stands supply more than one site."""
    order, loads = np.argsort(job, kind="stable"), np.zeros((len(job), hauled.shape[1]))
    job, volume = job[order], volume[order]
    before = np.cumsum(volume) - volume
    before = (before - before[np.searchsorted(job, job)])[:, None]
    ends = np.cumsum(hauled, axis=1)[job]
    loads[order] = np.minimum(ends, before + volume[:, None]) - np.maximum(ends - hauled[job], before)
    return np.where(loads > TOLERANCE / 1000, loads, 0.0)


def without_idle_steps(arrays: Arrays, plan: Plan, baseline: Baseline | None) -> Plan:
    """A stand's first step may stay, for its set-up."""
    first = (plan.stand != np.append(-1, plan.stand)[:-1]) & (plan.stand != arrays.begun[plan.chipper])
    return _without_early_setups(
        arrays, _with_steps(plan, (plan.stand < 0) | first | plan.volume.any(axis=1)), baseline
    )


def _without_early_setups(arrays: Arrays, plan: Plan, baseline: Baseline | None) -> Plan:
    """A set-up in a week before its stand's first load is put off, wherever that costs nothing."""
    hours, keep = hours_used(arrays, plan), np.ones(len(plan.stand), np.bool_)
    old_week = starts(arrays, baseline.plan)[1] if baseline and baseline.stand_cost.any() else None
    early = (plan.stand[:-1] >= 0) & (plan.stand[:-1] == plan.stand[1:]) & ~plan.volume[:-1].any(axis=1)
    for step in np.flatnonzero(early).tolist():
        chipper, before, week = plan.chipper[step], plan.week[step], plan.week[step + 1]
        stays = old_week is not None and old_week[plan.stand[step]] != week
        if not stays and hours[chipper, week] + arrays.setup_hours[chipper] <= arrays.hours[chipper, week]:
            hours[chipper, [before, week]] += -arrays.setup_hours[chipper], arrays.setup_hours[chipper]
            keep[step] = False
    return _with_steps(plan, keep)


def _with_steps(plan: Plan, keep: Flags) -> Plan:
    return plan._replace(**{name: getattr(plan, name)[keep] for name in ("chipper", "week", "stand", "move", "volume")})
