"""Writes a schedule out as a plan."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins.decomp.network.schedule.tables import Schedule


def draft_of(arrays: Arrays, schedule: Schedule) -> Plan:
    """Of a schedule with no faults. It may pass limits on hours and stocks.

    A stand has a step in each open week that it could have loads in, so that a linear program may shift them.
    """
    count = len(arrays.volume)
    steps = [step for chipper in schedule.fleet.tolist() for step in _steps(arrays, schedule, chipper)]
    chipper, week, stand, move = np.array(steps, np.int64).reshape(-1, 4).T.copy()
    weeks, sites = arrays.hours.shape[1], len(arrays.loss)
    source = np.repeat(schedule.sources["index"].astype(np.int64), schedule.sources["count"])
    loads = schedule.loads[schedule.sources["at"][source] + np.arange(len(source)) - np.searchsorted(source, source)]
    volume, transfers = np.zeros((len(steps), sites)), np.zeros((weeks, arrays.terminals, sites - arrays.terminals))
    chipped, sent, keys = loads[source < count], loads[source >= count], stand * weeks + week
    order = np.argsort(keys)
    step = order[np.searchsorted(keys[order], source[source < count] * weeks + chipped["week"])]
    volume[step, chipped["site"]] = chipped["volume"]
    transfers[sent["week"], (source[source >= count] - count) // weeks, sent["site"] - arrays.terminals] = sent[
        "volume"
    ]
    bought = (schedule.stocks["missing"].clip(0) * np.isfinite(arrays.purchase_price))[arrays.terminals :].T
    return Plan(chipper, week, stand, move, volume, transfers, bought)


def _steps(arrays: Arrays, schedule: Schedule, chipper: int) -> Iterator[tuple[int, int, int, int]]:
    """Each has the chipper, week, stand and move."""
    sources, weeks = schedule.sources, schedule.weeks[chipper]
    own, begun = np.flatnonzero(sources["chipper"] == chipper), dict[tuple[int, int], list[int]]()
    own = own[np.argsort(sources["volume"][own], kind="stable")]
    for stand, first, district in zip(
        *(sources[key][own].tolist() for key in ("index", "first", "district")), strict=True
    ):
        begun.setdefault((first, district), []).append(stand)
    here, carried = int(arrays.start_district[chipper]), int(arrays.begun[chipper])
    for week in np.flatnonzero(weeks["stops"]).tolist():
        this = weeks[week]
        stands = [carried] * (carried >= 0)
        for stop, district in enumerate(this["district"][: this["stops"]].tolist()):
            if district != here:
                yield chipper, week if stop else int(this["link"]), -1, (here := district)
            stands = (stands if stop == 0 else []) + begun.get((week, district), [])
            if stop == this["stops"] - 1:
                carried = _runs_on(arrays, weeks, week, stands)
                stands.sort(key=lambda stand: stand == carried)
            yield from ((chipper, week, stand, -1) for stand in stands if arrays.open[stand, week])


def _runs_on(arrays: Arrays, weeks: Any, week: int, stands: list[int]) -> int:
    """Of a week's last stop: the stand that does so, or else the largest if the next week begins there; or -1."""
    if weeks["outs"][week]:
        return int(weeks["carried_out"][week])
    stand = stands[-1]
    stays = week + 1 < len(weeks) and weeks["stops"][week + 1] and arrays.open[stand, week + 1]
    return stand if stays and weeks["district"][week + 1, 0] == arrays.district[stand] else -1
