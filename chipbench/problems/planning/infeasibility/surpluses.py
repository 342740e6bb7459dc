"""Arguments that something must be done or stored and cannot fit. No purchase helps against these."""

from collections.abc import Iterator

import numpy as np

from chipbench.problems.planning.arrays import Floats, Ints
from chipbench.problems.planning.infeasibility.reason import Reason, Remedy, hours, m3
from chipbench.problems.planning.infeasibility.year import Year

_NAMED = 4


def surpluses(year: Year) -> Iterator[Reason]:
    data = year.data
    yield from _floors_above_capacity(year)
    for stand in np.flatnonzero(data.required & (year.first > data.latest)):
        yield _stand_without_a_week(year, int(stand))
    yield from _overfull_weeks(year, np.flatnonzero(data.required))
    due = np.flatnonzero(data.required & (year.first <= data.latest))
    if np.isfinite(data.storage_capacity):
        opening = np.concatenate(([data.initial_inventory], data.safety_stock[:-1]))
        if data.initial_inventory - data.demand[0] - data.storage_capacity > year.slack:
            yield _opening_stock_above_capacity(year)
        else:
            yield from _overfull_store(year, due, opening)
            yield from _stands_too_large_to_store(year, due, opening)


def _floors_above_capacity(year: Year) -> Iterator[Reason]:
    floor, capacity = year.data.safety_stock, year.data.storage_capacity
    for week in np.flatnonzero(floor - capacity > year.slack).tolist():
        weeks, over = year.weeks(week, week), float(floor[week] - capacity)
        fact = f"The safety stock of {weeks} is {m3(floor[week])}, but the store holds only {m3(capacity)}."
        yield Reason("safety_stock", weeks, over, fact, [Remedy("storage", over, weeks)], None, "keep less in reserve")


def _opening_stock_above_capacity(year: Year) -> Reason:
    data, weeks = year.data, year.weeks(0, 0)
    left = data.initial_inventory - float(data.demand[0])
    fact = f"Of the opening stock {m3(left)} is left after {weeks}, but the store holds only "
    over = left - data.storage_capacity
    return Reason("opening_stock", weeks, over, f"{fact}{m3(data.storage_capacity)}.", [Remedy("storage", over, weeks)])


def _stand_without_a_week(year: Year, stand: int) -> Reason:
    data, id_ = year.data, year.instance.stands[stand].id
    first, last, length = data.earliest[stand], data.latest[stand], float(data.chip_hours[stand])
    weeks, longest = year.weeks(first, last), first + int(np.argmax(data.hours[first : last + 1]))
    fact = f"Stand {id_!r} must be chipped in {weeks}"
    if year.fits[stand] > last:
        rule, otherwise = "long_stands", "split the stand"
        fact += f" and needs {hours(length)}, but no such week has more than {hours(data.hours[longest])}."
    else:
        rule, otherwise = "start_district", "give the stand a later due week"
        fact += f", but the chipper cannot get there from district {year.instance.chipper.start_district!r} in time: "
        fact += f"the way takes {hours(year.journey[stand])} and the stand {hours(length)}."
        length += float(year.journey[stand])
    extra = length - float(data.hours[longest])
    return Reason(rule, weeks, extra, fact, [Remedy("hours", extra, year.weeks(longest, longest))], id_, otherwise)


def _overfull_weeks(year: Year, due: Ints) -> Iterator[Reason]:
    room = year.work_before(year.data.chip_hours[due])
    for start, week, over, stands in _overfull(year, due, year.data.earliest, year.work, room, np.zeros(year.length)):
        if len(stands) == 1:
            continue  # it fits no week, which is said already
        weeks, there = year.weeks(start, week), float(year.data.hours[start : week + 1].sum())
        fact = f"{_must_be_chipped(year, stands)} in {weeks}. That takes at least {hours(there + over)}, "
        fact += f"but there are only {hours(there)}."
        yield Reason("due_hours", weeks, over, fact, [Remedy("hours", over, weeks)], None, "put off a due week")


def _overfull_store(year: Year, due: Ints, opening: Floats) -> Iterator[Reason]:
    capacity = year.data.storage_capacity
    for start, week, over, stands in _overfull(
        year, due, year.first, year.data.volume, year.demand_before, opening - capacity
    ):
        if len(stands):
            weeks = year.weeks(start, week)
            fact = f"{_must_be_chipped(year, stands)} in {weeks}. That leaves at least {m3(capacity + over)} in stock, "
            fact += f"but the store holds only {m3(capacity)}."
            yield Reason("due_store", weeks, over, fact, [Remedy("storage", over, weeks)], None, "put off a due week")


def _stands_too_large_to_store(year: Year, due: Ints, opening: Floats) -> Iterator[Reason]:
    """Those with a choice of weeks; ``_overfull_store`` sees the others."""
    data = year.data
    room = data.storage_capacity + data.demand - opening
    for stand in due[(data.volume[due] > room[data.latest[due]]) & (year.first[due] < data.latest[due])]:
        first, last, id_ = year.first[stand], data.latest[stand], year.instance.stands[stand].id
        if (over := float(data.volume[stand] - room[first : last + 1].max())) > year.slack:
            weeks = year.weeks(first, last)
            fact = f"Stand {id_!r} must be chipped in {weeks}. Its {m3(data.volume[stand])} leave at least "
            fact += (
                f"{m3(data.storage_capacity + over)} in stock, but the store holds only {m3(data.storage_capacity)}."
            )
            yield Reason("due_store", weeks, over, fact, [Remedy("storage", over, weeks)], id_, "split the stand")


def _overfull(
    year: Year, due: Ints, earliest: Ints, size: Floats, room_before: Floats, head_start: Floats
) -> Iterator[tuple[int, int, float, Ints]]:
    """For each week, the stretch up to it that its due stands overfill most: its ends, the excess and those stands."""
    first, last = earliest[due], year.data.latest[due]
    load = np.zeros(year.length)
    for week in np.unique(last).tolist():
        load += np.bincount(first[last == week], size[due[last == week]], year.length)
        from_start = np.cumsum(load[week::-1])[::-1]
        over = head_start[: week + 1] + from_start - (room_before[week + 1] - room_before[: week + 1])
        start = int(np.argmax(over))
        if over[start] > year.slack + 1e-10 * from_start[0]:
            yield start, week, float(over[start]), due[(first >= start) & (last <= week)]


def _must_be_chipped(year: Year, stands: Ints) -> str:
    names = ", ".join(repr(year.instance.stands[stand].id) for stand in stands[:_NAMED])
    more = f" and {len(stands) - _NAMED:,} more" if len(stands) > _NAMED else ""
    return f"Stand{'s' * (len(stands) > 1)} {names}{more} must be chipped"
