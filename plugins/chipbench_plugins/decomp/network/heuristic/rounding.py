"""From an outline with divisible wood to whole stands.

A chipper's *stay* in a district may last several weeks, and its stands may run on from one of them into the next. Due
stands are placed first. Then each stay, the tightest first, takes the fastest stands of the drying classes that the
outline chips there, and ends with those that come nearest to its volume. What they then lack is made up from the
leftovers, wherever a linear program finds hours and wood for it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints
from chipbench_plugins.decomp.network.heuristic.lanes import Jobs, Supply
from chipbench_plugins.decomp.network.heuristic.params import RoundingParams
from chipbench_plugins.decomp.network.heuristic.routing import Outline
from chipbench_plugins.decomp.network.heuristic.wood import Wood

_NONE = 1e-6


@dataclass
class Stay:
    """Its lists are by week, from ``first`` on."""

    chipper: int
    district: int
    first: int
    wanted: Floats
    """By week and drying class, in m³."""
    allotted: list[float]
    """The hours that the outline spends here, and that are still kept for it."""
    lacking: list[float]
    begun: list[int]
    """How many stands; -1 if one runs through the whole week."""
    runs_on: list[bool]
    """Whether a stand is unfinished at the week's end."""
    ends_year: bool = False
    stands: list[tuple[int, int, int]] = field(default_factory=list)
    """Each with its first week and its last, which is past the year's end if it may stay unfinished."""


class Rounding:
    def __init__(
        self, arrays: Arrays, wood: Wood, outline: Outline, params: RoundingParams, rng: np.random.Generator
    ) -> None:
        self._arrays, self._kind, self._params, self._rng = arrays, wood.classes.of_stand, params, rng
        self.stays = _stays(outline, len(wood.classes.energy))
        self._free = arrays.hours + arrays.overtime_hours - outline.weeks["travel_hours"]
        self._kept = np.zeros(self._free.shape)
        for stay in self.stays:
            self._kept[stay.chipper, stay.first : stay.first + len(stay.allotted)] += stay.allotted
        self._classes = wood.classes
        self._places: list[tuple[Stay, int, int]] = []
        takers = arrays.max_moisture[
            np.append(outline.design.opened, np.ones(len(arrays.loss) - arrays.terminals, np.bool_))
        ]
        self._usable = arrays.open & (arrays.moisture <= takers.max())[arrays.drying]
        self._dry = (wood.classes.accepted[:, :, arrays.terminals :] == 0).all(axis=2)
        self._standing = np.ones(len(arrays.volume), np.bool_)
        # A stand that opens late is of no use to earlier stays, so it goes first.
        late = arrays.open.argmax(axis=1) / arrays.open.shape[1]
        rank = np.log(wood.unit_time + 1e-12) - params.late_bonus * late + rng.normal(0, params.noise, len(late))
        order = np.lexsort((rank, arrays.district))
        self._by_district = np.split(order, np.searchsorted(arrays.district[order], np.arange(1, len(arrays.move_km))))

    def place_due_stands(self) -> bool:
        """Returns whether each found a place."""
        due = np.flatnonzero(self._arrays.required)
        return all(self._place_due(stand) for stand in due[np.argsort(-self._arrays.chip_hours[due])].tolist())

    def fill(self, surplus: float) -> Iterator[None]:
        """Each stay aims at ``surplus`` m³ more than it lacks."""
        for stay in sorted(self.stays, key=self._slack):
            if stay.wanted.sum() > _NONE:
                stay.lacking[int(np.argmax(stay.lacking))] += surplus
                self._fill(stay)
            self._kept[stay.chipper, stay.first : stay.first + len(stay.allotted)] -= stay.allotted
            yield

    def _slack(self, stay: Stay) -> float:
        """The hours per m³ that the stay can afford."""
        weeks = stay.chipper, slice(stay.first, stay.first + len(stay.allotted))
        spare = self._free[weeks] - self._kept[weeks] - self._arrays.overtime_hours[weeks]
        return float((sum(stay.allotted) + np.maximum(spare, 0.0).sum()) / (stay.wanted.sum() + _NONE))

    def leftovers(self) -> tuple[Jobs, Supply]:
        """The standing wood that each stay could still take in each week, as divisible jobs."""
        arrays, classes, count = self._arrays, self._classes, len(self._classes.energy)
        small = self._standing & (arrays.chip_hours < self._params.leftover_size * arrays.hours.max())
        group, sums = (
            arrays.district * count + self._kind,
            np.zeros((3, len(arrays.move_km) * count, arrays.open.shape[1])),
        )
        for table, each in zip(sums, (arrays.volume, arrays.chip_hours, np.ones(len(group))), strict=True):
            np.add.at(table, group[small], each[small, None] * self._usable[small])
        self._places = [
            (stay, week, kind)
            for stay in self.stays
            for week, begun in enumerate(stay.begun)
            for kind in range(count)
            if begun >= 0 and sums[0, stay.district * count + kind, stay.first + week] > 0
        ]
        columns = [(stay.chipper, stay.first + week, stay.district, kind) for stay, week, kind in self._places]
        chipper, week, district, kind = np.array(columns, np.int64).reshape(-1, 4).T
        volume, hours, stands = sums[:, district * count + kind, week]
        unit_time = (hours / arrays.rate_factor[chipper] + stands * arrays.setup_hours[chipper]) / volume
        energy, accepted = classes.energy[kind, week], classes.accepted[kind, week] == 0
        rows, row = np.unique(district * count + kind, return_inverse=True)
        most = np.zeros(len(rows))
        np.maximum.at(most, row, volume * self._params.leftover_share)
        jobs = Jobs(chipper, week, district, unit_time, energy, energy * classes.tonnes[kind, week], accepted)
        return jobs, Supply(row, np.arange(len(row)), np.zeros(len(rows)), most)

    def aim_at(self, jobs: Jobs, volume: Floats, used: Floats) -> None:
        """Want these m³ of the leftovers' jobs. ``used`` is by chipper and week: the hours of all that is placed."""
        self._free, self._kept = self._arrays.hours + self._arrays.overtime_hours - used, np.zeros(used.shape)
        np.add.at(self._kept, (jobs.chipper, jobs.week), volume * jobs.unit_time)
        for stay in self.stays:
            stay.wanted[:], stay.allotted, stay.lacking = 0.0, [0.0] * len(stay.begun), [0.0] * len(stay.begun)
        for job in np.flatnonzero(volume > _NONE).tolist():
            stay, week, kind = self._places[job]
            stay.wanted[week, kind] = volume[job]
            stay.allotted[week] += volume[job] * jobs.unit_time[job]
            stay.lacking[week] += volume[job]

    def _place_due(self, stand: int) -> bool:
        places = [
            (min(sum(stay.lacking[week:]), 2 * self._arrays.volume[stand]) + stay.lacking[week], number, week)
            for number, stay in enumerate(self.stays)
            if stay.district == self._arrays.district[stand]
            for week in range(len(stay.lacking))
        ]
        places.sort(reverse=True)
        return any(
            self._lay(self.stays[number], stand, week, forced) for forced in (False, True) for _, number, week in places
        )

    def _fill(self, stay: Stay) -> None:
        arrays, by_class = self._arrays, stay.wanted.sum(axis=0)
        for stand, _, _ in () if self._places else stay.stands:
            by_class[self._kind[stand]] -= arrays.volume[stand]
        stands, weeks = self._by_district[stay.district], len(stay.lacking)
        stands = stands[self._standing[stands]]
        for week in range(weeks):
            welcome = (stay.wanted[week:].sum(axis=0) > 0) | self._dry[:, stay.first + week]
            here = stands[
                self._standing[stands] & self._usable[stands, stay.first + week] & welcome[self._kind[stands]]
            ]
            failures = 0
            while len(here) and sum(stay.lacking[: week + 1]) > _NONE and failures < self._params.tries:
                wanted = stay.wanted[week] + 1e-3 * stay.wanted.sum(axis=0)
                index = self._choose(here, sum(stay.lacking), by_class, wanted, stay.ends_year)
                if index < 0:
                    break
                stand, here = int(here[index]), np.delete(here, index)
                if self._lay(stay, stand, week, False):
                    by_class[self._kind[stand]] -= arrays.volume[stand]
                else:
                    failures += 1

    def _choose(self, stands: Ints, lacking: float, by_class: Floats, wanted: Floats, ends_year: bool) -> int:
        """The place of the next stand among ``stands``, which are in order of preference; -1 if none is better."""
        volume, kind = self._arrays.volume[stands], self._kind[stands]
        suits = (wanted[kind] > 0) & (by_class[kind] > volume / 2)
        usual = float(np.median(volume))
        ample = (volume < lacking - self._params.closing_stands * usual) | ends_year
        for choice in (suits & (wanted[kind] > 1e-2 * wanted.max()) & ample, suits & ample):
            if choice.any():
                return int(choice.argmax())
        # The last stands: each is judged by how near it comes alone, or with its best partner.
        sizes = np.sort(np.append(volume[wanted[kind] > 0], 0.0))
        rest = lacking - volume
        place = np.searchsorted(sizes, rest)
        error = np.minimum(*(np.abs(rest - sizes[np.clip(near, 0, len(sizes) - 1)]) for near in (place - 1, place)))
        score = error + usual * self._params.fit_weight * (
            np.arange(len(stands)) / len(stands) + ~suits + 2 * (wanted[kind] == 0)
        )
        score[volume >= 2 * lacking] = np.inf
        return int(score.argmin()) if score.min() < np.inf else -1

    def _lay(self, stay: Stay, stand: int, begin: int, forced: bool) -> bool:
        """Chip a stand from a week of the stay on, if it fits. If ``forced``, it may use the hours kept for others."""
        arrays, chipper = self._arrays, stay.chipper
        if not arrays.open[stand, stay.first + begin] or stay.begun[begin] < 0:
            return False
        for eager in (False, True):
            if pieces := self._pieces(stay, stand, begin, forced, eager):
                break
        else:
            return False
        for week, (volume, hours) in enumerate(pieces[: len(stay.lacking) - begin], begin):
            own = min(hours, stay.allotted[week])
            self._free[chipper, stay.first + week] -= hours
            self._kept[chipper, stay.first + week] -= own
            stay.allotted[week] -= own
            stay.lacking[week] -= volume
            if week < begin + len(pieces) - 1:
                stay.runs_on[week], stay.begun[week] = True, stay.begun[week] if week == begin else -1
        stay.begun[begin] += 1
        stay.stands.append((stand, stay.first + begin, stay.first + begin + len(pieces) - 1))
        self._standing[stand] = False
        return True

    def _pieces(self, stay: Stay, stand: int, begin: int, forced: bool, eager: bool) -> list[tuple[float, float]]:
        """The m³ and hours in each week; none if it does not fit. Unless ``eager``, a week takes only what it lacks."""
        arrays, chipper, last = self._arrays, stay.chipper, len(stay.lacking) - 1
        rate, rest = arrays.rate[stand] * arrays.rate_factor[chipper], float(arrays.volume[stand])
        may_stop = not arrays.required[stand] and stay.ends_year
        pieces: list[tuple[float, float]] = []
        for week in range(begin, last + 1):
            at, setup = (chipper, stay.first + week), arrays.setup_hours[chipper] * (week == begin)
            hours = self._free[at] - (0.0 if forced else max(self._kept[at] - stay.allotted[week], 0.0)) - setup
            if hours < 0 and week == begin:
                return []
            goes_on = (week < last or may_stop) and not stay.runs_on[week] and (week == begin or stay.begun[week] == 0)
            most = min(rest, max(hours, 0.0) * rate) if self._usable[stand, at[1]] else 0.0
            wanted = max(sum(stay.lacking[: week + 1]) - (arrays.volume[stand] - rest), 0.0)
            volume = min(most, wanted) if goes_on and not eager else most
            pieces.append((volume, setup + volume / rate))
            rest -= volume
            if rest <= 0 and arrays.open[stand, at[1]]:
                return pieces
            if not goes_on:
                return []
        return [*pieces, (rest, 0.0)]


def _stays(outline: Outline, classes: int) -> list[Stay]:
    """By chipper, in order of time."""
    jobs, volume = outline.jobs, outline.flows.volume.sum(axis=1)
    work: dict[tuple[int, int, int], list[int]] = {}
    for job in np.flatnonzero(volume > _NONE).tolist():
        work.setdefault((jobs.chipper[job], jobs.week[job], jobs.district[job]), []).append(job)
    stays = []
    for chipper in np.flatnonzero(outline.design.used).tolist():
        for district, first, last in spans(outline.weeks[chipper]):
            wanted, hours = np.zeros((last + 1 - first, classes)), [0.0] * (last + 1 - first)
            for week in range(len(hours)):
                for job in work.get((chipper, first + week, district), ()):
                    wanted[week, outline.kind[job]] = volume[job]
                    hours[week] += volume[job] * jobs.unit_time[job]
            stays.append(
                Stay(
                    chipper,
                    district,
                    first,
                    wanted,
                    hours,
                    wanted.sum(axis=1).tolist(),
                    [0] * len(hours),
                    [False] * len(hours),
                )
            )
        stays[-1].ends_year = True
    return stays


def spans(weeks: Any) -> list[tuple[int, int, int]]:
    """Of one chipper's route: each district that it stays in, with the weeks of its coming and its leaving."""
    moves = [
        (int(district), week) for week, this in enumerate(weeks) for district in this["path"][1 : this["moves"] + 1]
    ]
    moves.insert(0, (int(weeks["path"][0, 0]), 0))
    ends = [week for _, week in moves[1:]] + [len(weeks) - 1]
    return [(district, first, last) for (district, first), last in zip(moves, ends, strict=True)]
