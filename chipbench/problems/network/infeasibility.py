"""Quick proofs that a network has no plan. Each is a total that no plan can meet, with moves taken to be free."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from chipbench import Violation
from chipbench.problems.network.arrays import Arrays, Flags, Floats, to_arrays
from chipbench.problems.network.schema import Instance
from chipbench.toolkit.tables import number, some

_MOST_OF_A_KIND = 10
_MOST_MOISTURE_LIMITS = 4


def infeasibility(instance: Instance) -> list[Violation]:
    data = to_arrays(instance)
    sites = [site.id for site in (*instance.terminals, *instance.plants)]
    kinds = (_stock_limits(data, sites), _due_stands(data, instance), _due_totals(data), _shortages(data, sites))
    return list(chain.from_iterable(islice(kind, _MOST_OF_A_KIND) for kind in kinds))


def _exceeds(need: Floats | float, have: Floats | float) -> Flags:
    """By more than the checker's tolerances can add up to."""
    return np.asarray(need > have + 1e-3 + 1e-5 * np.abs(have))


def _first(flags: Flags) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def _pace(data: Arrays) -> Floats:
    """By week: all chippers' hours, as those of one with a rate factor of 1."""
    return data.rate_factor @ (data.hours + data.overtime_hours)


def _stock_limits(data: Arrays, sites: list[str]) -> Iterator[Violation]:
    left = data.initial_stock * (1 - data.loss) - data.demand[:, 0]
    room = (data.capacity - left)[data.terminals :].clip(0)
    for site, id_ in enumerate(sites):
        capacity = data.capacity[site]
        if (week := _first(_exceeds(data.safety_stock[site], capacity))) is not None:
            floor = data.safety_stock[site, week]
            fact = f"{id_!r} must keep {number(floor)} MWh in week {week + 1}, but has room for {number(capacity)}."
            cure = "Lower its safety_stock or raise its capacity."
            yield Violation("safety_stock", f"{fact} {cure}", {"week": week + 1, "site": id_}, floor - capacity)
        least = left[site] - (room[np.isfinite(data.transfer_cost[site])].sum() if site < data.terminals else 0.0)
        if _exceeds(least, capacity):
            fact = f"{id_!r} ends week 1 with at least {number(least)} MWh, but has room for {number(capacity)}."
            cure = "Lower its initial_stock or raise its capacity."
            yield Violation("capacity", f"{fact} {cure}", {"week": 1, "site": id_}, least - capacity)


def _due_stands(data: Arrays, instance: Instance) -> Iterator[Violation]:
    hours, dry_enough = data.hours + data.overtime_hours, data.moisture <= data.max_moisture.max()
    for index in np.flatnonzero(data.required).tolist():
        stand, weeks = instance.stands[index], data.open[index]
        usable = weeks & dry_enough[data.drying[index]]
        speed, setup = data.rate_factor * data.allowed[index], data.setup_hours * (data.begun != index)
        most = min((hours @ usable * speed).max(initial=0.0), ((hours @ weeks - setup) * speed).max(initial=0.0))
        if not len(hours):
            fault = "there is no chipper. Add one"
        elif index in data.begun and not _exceeds(stand.volume, 0.0):
            continue
        elif not data.allowed[index].any():
            fault = "no chipper may chip it. Allow one"
        elif not weeks.any():
            fault = "it is closed in every week until then. Open a week"
        elif not usable.any() and _exceeds(stand.volume, 0.0):
            fault = "until then it is too wet for every terminal and plant. Raise a max_moisture"
        elif _exceeds(data.chip_hours[index], most):
            fault = f"no chipper can do more than {number(most * stand.rate)} of its {number(stand.volume)} m³"
            fault += " by then. Add hours"
        else:
            continue
        message = f"Stand {stand.id!r} is due in week {stand.due_week}, but {fault}, or change its due_week."
        yield Violation("due_week", message, {"week": stand.due_week or 0, "stand": stand.id})


def _due_totals(data: Arrays) -> Iterator[Violation]:
    stands = np.flatnonzero(data.required & data.open.any(axis=1))
    if len(stands) < 1 or not len(data.hours):
        return
    weeks, allowed = data.demand.shape[1], data.open[stands]
    last = weeks - 1 - allowed[:, ::-1].argmax(axis=1)
    work = data.chip_hours[stands] + (data.setup_hours * data.rate_factor).min() * ~np.isin(stands, data.begun)
    need, have = np.bincount(last, work, weeks).cumsum(), _pace(data).cumsum()
    if len(stands) > 1 and (week := _first(_exceeds(need, have))) is not None:
        fact = f"The stands that must be done by week {week + 1} take {number(need[week])} hours at a rate factor of 1,"
        message = f"{fact} but the chippers have {number(have[week])}. Add hours or a chipper, or put off due weeks."
        yield Violation("hours", message, {"week": week + 1}, need[week] - have[week])
    if np.isfinite(data.capacity).all():
        energy = data.volume[stands] * np.where(allowed, data.energy[data.drying[stands]], np.inf).min(axis=1)
        lost = data.loss @ np.maximum(data.capacity, data.initial_stock)
        have = (data.demand.sum(axis=0) + lost).cumsum() + (data.capacity - data.initial_stock).sum()
        need = np.bincount(last, energy, weeks).cumsum()
        if (week := _first(_exceeds(need, have.clip(0)))) is not None:
            fact = f"The stands that must be done by week {week + 1} hold {number(need[week])} MWh, but only"
            message = f"{fact} {number(max(have[week], 0))} can be burnt or stored. Add storage, or put off due weeks."
            yield Violation("capacity", message, {"week": week + 1}, need[week] - have[week])


def _shortages(data: Arrays, sites: list[str]) -> Iterator[Violation]:
    """Of the plants that cannot buy and take nothing wetter than some limit, with the terminals that can serve them."""
    first = data.terminals
    dependent = np.isinf(data.purchase_price[:, 0]) & (np.arange(len(sites)) >= first)
    for limit in [*np.unique(data.max_moisture[dependent])[:-1][: _MOST_MOISTURE_LIMITS - 1], np.inf]:
        group = dependent & (data.max_moisture <= limit)
        asking = group.copy()
        group[:first] = np.isfinite(data.transfer_cost[:, group[first:]]).any(axis=1)
        if limit == np.inf:
            asking[:first] = data.safety_stock[:first].any(axis=1)
            group |= asking
        if asking.any() and (found := _short_by_a_week(data, group) or _short_in_a_stretch(data, group)):
            start, end, need, have, cause = found
            names = some([repr(sites[site]) for site in np.flatnonzero(asking)])
            when = f"In week {end + 1}" if start == end else f"In weeks {start + 1} to {end + 1}"
            fact = f"{when}, {number(need)} MWh must be chipped for {names}, but {cause} at most {number(have)}."
            cure = "Give a purchase_price, or add " + ("stands" if "stands" in cause else "hours, a chipper or storage")
            yield Violation("shortage", f"{fact} {cure}.", {"from_week": start + 1, "week": end + 1}, need - have)
            return


def _yields(data: Arrays, group: Flags, week: int) -> Floats:
    """By stand: the MWh that a m³ gives those sites in that week."""
    energy = data.energy[:, week] * (data.moisture[:, week] <= data.max_moisture[group].max())
    return np.asarray(energy[data.drying] * data.open[:, week])


def _short_by_a_week(data: Arrays, group: Flags) -> tuple[int, int, float, float, str] | None:
    """From week 1 on, with each stand at its driest so far and the fastest stands first."""
    lack = data.demand.cumsum(axis=1) + data.safety_stock - data.initial_stock[:, None]
    lack[data.terminals :] = lack[data.terminals :].clip(0)
    best = np.zeros(len(data.volume))
    for week, (need, hours) in enumerate(zip(lack[group].sum(axis=0), _pace(data).cumsum(), strict=True)):
        best = np.maximum(best, _yields(data, group, week))
        order = np.argsort(-best * data.rate)
        worked = np.diff(np.minimum(data.chip_hours[order].cumsum(), hours), prepend=0.0)
        if _exceeds(need, standing := float(best @ data.volume)):
            return 0, week, need, standing, "the stands that are open and dry enough hold"
        if _exceeds(need, chipped := float(worked @ (best * data.rate)[order])):
            return 0, week, need, chipped, "the chippers can make"
    return None


def _short_in_a_stretch(data: Arrays, group: Flags) -> tuple[int, int, float, float, str] | None:
    """Later weeks, which begin with every store full, and in which the fastest stand never runs out."""
    weeks, stored = data.demand.shape[1], data.capacity[group].sum()
    fastest = np.array([(_yields(data, group, week) * data.rate).max(initial=0.0) for week in range(weeks)])
    made, burnt = (fastest * _pace(data)).cumsum(), data.demand[group].sum(axis=0).cumsum()
    kept = data.safety_stock[group].sum(axis=0)
    for end in range(1, weeks):
        need, have = burnt[end] - burnt[:end] + kept[end] - stored, made[end] - made[:end]
        if _exceeds(need, have).any():
            before = int((need - have).argmax())
            return before + 1, end, need[before], have[before], "the chippers can make"
    return None
