"""The first schedule, from an outline or from a plan. Each leaves edits or holes for the kernel to take in."""

from typing import Any

import numpy as np

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins.decomp.network.baseline import Baseline, starts
from chipbench_plugins.decomp.network.heuristic.routing import Design, Outline
from chipbench_plugins.decomp.network.schedule.tables import MAX_STOPS, NONE, Schedule, new_schedule

Loads = dict[int, dict[tuple[int, int], float]]
"""By source, then by week and site."""
_MAX_PATH = MAX_STOPS - 2
"""It leaves room for the stops of stands that run on through a week."""


def from_outline(arrays: Arrays, outline: Outline, baseline: Baseline | None) -> Schedule:
    """Each stay in a district becomes a hole for the wood that the outline chips there. Where hours are worth most,
    stands are chosen first. Where a district is nearly emptied, so are its large ones, which fit fewer holes."""
    jobs, volume, (stay, chippers, districts) = outline.jobs, outline.flows.volume, _stays(outline.weeks)
    job, site = np.nonzero(volume > NONE)
    path = outline.weeks["path"][jobs.chipper[job], jobs.week[job]]
    stay = stay[jobs.chipper[job], jobs.week[job]] + (path == jobs.district[job, None]).argmax(axis=1)
    dryness = arrays.max_moisture.argsort().argsort()
    _, first, need = np.unique([stay, jobs.week[job], dryness[site]], axis=1, return_index=True, return_inverse=True)
    stays, ends = np.unique(stay[first], return_index=True)
    transfers = _transfers(arrays, outline.flows.transfers)
    schedule = _schedule(arrays, outline.design, baseline, transfers, np.full(len(arrays.volume), -1), len(first))
    needs, holes = schedule.needs[: len(first)], schedule.holes[: len(stays)]
    needs["week"], needs["site"] = jobs.week[job[first]], site[first]
    needs["energy"] = np.bincount(need.ravel(), volume[job, site] * jobs.energy[job], len(first))
    holes["chipper"], holes["district"], holes["stand"] = chippers[stays], districts[stays], -1
    holes["first"], holes["end"] = ends, np.append(ends[1:], len(first))[: len(ends)]
    worth = np.add.reduceat(outline.flows.hour_price[jobs.chipper, jobs.week][job[first]], ends) if len(ends) else ends
    holes[:] = holes[np.lexsort((needs["week"][ends], -worth / (holes["end"] - holes["first"])))]
    schedule.state["holes"], schedule.state["needs"] = len(holes), len(needs)
    schedule.stocks["worth"], schedule.weeks["worth"] = outline.flows.site_price.T, outline.flows.hour_price
    held = np.bincount(arrays.district, arrays.volume, len(arrays.move_km))
    taken = np.bincount(jobs.district, volume.sum(axis=1), len(held)) / (held + NONE)
    size = np.log1p(arrays.volume / arrays.volume.mean())
    schedule.sources["awkward"][: len(size)] = size * taken[arrays.district] ** 2
    for this in outline.weeks.ravel():
        _set_route(schedule, this["chipper"], this["week"], this["path"][: this["moves"] + 1].tolist())
    return schedule


def from_plan(arrays: Arrays, design: Design, plan: Plan, baseline: Baseline | None, price: float) -> Schedule:
    """The plan need not be feasible. ``price`` is about what a MWh costs."""
    early = np.zeros(arrays.hours.shape, np.bool_)
    loads, chippers = _loads(arrays, plan), starts(arrays, plan)[0]
    paths: dict[tuple[int, int], list[int]] = {}
    moved = np.full(len(arrays.hours), -1)
    for chipper, week, stand in zip(*(column.tolist() for column in plan[:3]), strict=True):
        if stand >= 0:
            early[chipper, week] |= 0 <= moved[chipper] < week and (chipper, week) not in paths
            path = paths.setdefault((chipper, week), [])
            path += [arrays.district[stand]] * (arrays.district[stand] not in path)
            if len(path) > _MAX_PATH or chippers[stand] != chipper:
                loads[stand], chippers[stand] = {}, -1
        moved[chipper] = week if stand < 0 else -1
    schedule = _schedule(arrays, design, baseline, loads, chippers, 0)
    schedule.weeks["early"], schedule.stocks["worth"] = early, price
    for (chipper, week), path in paths.items():
        _set_route(schedule, chipper, week, path)
    return schedule


def _stays(weeks: Any) -> tuple[Ints, Ints, Ints]:
    """By chipper and week, the stay that it begins in; and by stay, its chipper and district."""
    moves = weeks["moves"] + (weeks["week"] == 0)
    ends = np.cumsum(moves).reshape(moves.shape)
    places = np.arange(weeks["path"].shape[2])
    new = (places <= weeks["moves"][..., None]) & ((places > 0) | (weeks["week"] == 0)[..., None])
    return ends - weeks["moves"] - 1, np.nonzero(new)[0], weeks["path"][new].astype(np.int64)


def _set_route(schedule: Schedule, chipper: int, week: int, path: list[int]) -> None:
    """The order of a week's stops. Those that get no stand go when the kernel takes the week in."""
    this, path = schedule.weeks[chipper, week], path[:_MAX_PATH]
    this["district"][: len(path)], this["stops"], this["ordered"], this["rerouted"] = path, len(path), len(path), True
    schedule.saved_weeks[schedule.state["weeks"]] = this
    this["stamp"] = schedule.state["stamp"][0]
    schedule.state["weeks"] += 1


def _transfers(arrays: Arrays, transfers: Floats) -> Loads:
    loads: Loads = {}
    for week, terminal, plant in np.argwhere(transfers > NONE).tolist():
        outlet = loads.setdefault(len(arrays.volume) + terminal * len(transfers) + week, {})
        outlet[week, arrays.terminals + plant] = transfers[week, terminal, plant]
    return loads


def _loads(arrays: Arrays, plan: Plan) -> Loads:
    """Scaled to what each stand holds now, unless that is more and it is a chipper's last."""
    loads, works = _transfers(arrays, plan.transfers), np.flatnonzero(plan.stand >= 0)
    last = dict(zip(plan.chipper[works].tolist(), plan.stand[works].tolist(), strict=True)).values()
    planned = np.bincount(plan.stand[works], plan.volume[works].sum(axis=1), len(arrays.volume))
    for step, stand, week in zip(works, plan.stand[works].tolist(), plan.week[works].tolist(), strict=True):
        scale = arrays.volume[stand] / planned[stand] if planned[stand] else 0.0
        scale = min(scale, 1.0) if stand in last and not arrays.required[stand] else scale
        sites = np.flatnonzero(plan.volume[step]).tolist()
        if stand not in loads and not sites:
            sites = [arrays.terminals]
        for site in sites:
            own = loads.setdefault(stand, {})
            own[week, site] = own.get((week, site), 0.0) + scale * plan.volume[step, site]
    return loads


def _rest_of_begun(arrays: Arrays, chipper: int, takes: Flags) -> dict[tuple[int, int], float]:
    """As soon as it can be chipped, for the nearest site that takes it."""
    stand, loads = arrays.begun[chipper], {}
    left, rate = arrays.volume[stand], arrays.rate[stand] * arrays.rate_factor[chipper]
    for week in np.flatnonzero(arrays.open[stand] & (arrays.hours + arrays.overtime_hours)[chipper].astype(bool)):
        accepted = takes & (arrays.moisture[arrays.drying[stand], week] <= arrays.max_moisture)
        if left > 0 and accepted.any():
            site = int(np.where(accepted, arrays.haul_cost[arrays.district[stand]], np.inf).argmin())
            loads[int(week), site] = min(left, rate * (arrays.hours + arrays.overtime_hours)[chipper, week])
            left -= loads[int(week), site]
    return loads


def _still_fits(arrays: Arrays, chipper: int, loads: dict[tuple[int, int], float]) -> bool:
    stand, hours = arrays.begun[chipper], (arrays.hours + arrays.overtime_hours)[chipper].copy()
    for (week, _), volume in loads.items():
        hours[week] -= (
            volume / (arrays.rate[stand] * arrays.rate_factor[chipper]) if arrays.open[stand, week] else np.inf
        )
    return bool(loads) and hours.min() > -NONE


def _schedule(
    arrays: Arrays, design: Design, baseline: Baseline | None, loads: Loads, chipper: Ints, needs: int
) -> Schedule:
    """With these loads, and chippers by stand, as edits. The stands that are begun are added."""
    old = _loads(arrays, baseline.plan) if baseline else {}
    takes = np.append(design.opened, np.ones(len(arrays.loss) - arrays.terminals, np.bool_))
    for owner in np.flatnonzero(arrays.begun >= 0).tolist():
        stand = int(arrays.begun[owner])
        if not _still_fits(arrays, owner, loads.get(stand, {})):
            loads[stand] = _rest_of_begun(arrays, owner, takes)
        chipper[stand] = owner
    room = np.zeros(len(arrays.volume) + arrays.terminals * arrays.hours.shape[1], np.int64)
    for each in old, loads:
        room[list(each)] = np.maximum(room[list(each)], [len(own) for own in each.values()])
    schedule = new_schedule(arrays, design.used, design.opened, room, needs)
    sources, edited = schedule.sources, list(loads | old)
    if baseline:
        sources["old_chipper"][: len(chipper)], sources["old_first"][: len(chipper)] = starts(arrays, baseline.plan)
        schedule.change_costs["stand"], schedule.change_costs["load"] = baseline.stand_cost, baseline.load_cost
    schedule.state["has_baseline"], schedule.state["sources"] = baseline is not None, len(edited)
    schedule.saved_sources[: len(edited)] = sources[edited]
    sources["stamp"][edited], sources["chipper"][: len(chipper)] = schedule.state["stamp"], chipper
    for each, at, count in (old, "old_at", "old_count"), (loads, "at", "count"):
        for source, own in each.items():
            first, sources[count][source] = sources[at][source], len(own)
            schedule.loads[first : first + len(own)] = [(volume, *where) for where, volume in own.items()]
    return schedule
