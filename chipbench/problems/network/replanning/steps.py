"""From a chipper's rows of work to its steps. The sheets have no moves: they follow from where the work is."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from chipbench.problems._forest.entries.rows import Work
from chipbench.problems.network.checker import TOLERANCE, Audit
from chipbench.problems.network.replanning.books import by_week
from chipbench.problems.network.schema import Chipper, Instance, Step


class _Stop(NamedTuple):
    """Where the chipper has to be. The year's end is a stop in no district."""

    week: int
    district: str | None


class Router:
    """Keeps the written plan's moves between two stops that still follow each other, and adds direct ones elsewhere."""

    def __init__(self, year: Instance, done: int) -> None:
        self.year, self.done, self.audit = year, done, Audit(year)

    def steps(
        self, chipper: Chipper, rows: Sequence[Work], written: Sequence[Step], seen: Mapping[int, str], behind: bool
    ) -> list[Step]:
        """``seen`` is its district at the end of some weeks. One that is ``behind`` has not moved on from its work."""
        work = self._in_order(chipper, work_steps(rows), written)
        legs = self._legs(chipper, written)
        if behind:
            legs = {(a, b): moves for (a, b), moves in legs.items() if not a.week <= self.done < b.week}
        steps, waypoints = self._routed(chipper, work, legs, []), list[_Stop]()
        for week, district in sorted(seen.items()):
            trail = [self._district(step) for step in steps if step.week <= week]
            if [chipper.start_district, *filter(None, trail)][-1] != district:
                steps = self._routed(chipper, work, legs, waypoints := [*waypoints, _Stop(week, district)])
        return steps

    def _district(self, step: Step) -> str | None:
        stand = self.audit.stands.get(step.stand or "")
        return stand.district if stand else step.move

    def _in_order(self, chipper: Chipper, work: list[Step], written: Sequence[Step]) -> list[Step]:
        """A week that has gained work is sorted: each district once, and stands that span weeks at its ends."""
        before = {(step.week, step.stand) for step in written}
        weeks_of = defaultdict(list)
        for step in work:
            weeks_of[step.stand].append(step.week)
        ordered: list[Step] = []
        for week, of_week in groupby(work, lambda step: step.week):
            steps = list(of_week)
            if any((week, step.stand) not in before for step in steps):
                spans = {id_: (weeks[-1] > week) - (weeks[0] < week) for id_, weeks in weeks_of.items()}
                steps.sort(key=lambda step: (week, step.stand) not in before)
                here = self._district(ordered[-1]) if ordered else chipper.start_district
                rank = {id_: at for at, id_ in enumerate(dict.fromkeys([here, *map(self._district, steps)]))}
                rank |= {self._district(step): len(rank) for step in steps if spans[step.stand] > 0}
                steps.sort(key=lambda step: (spans[step.stand], rank[self._district(step)]))
            ordered += steps
        return ordered

    def _legs(self, chipper: Chipper, written: Sequence[Step]) -> dict[tuple[_Stop, _Stop], list[Step]]:
        legs, last, moves = {}, _Stop(1, chipper.start_district), list[Step]()
        for step in written:
            if step.move is None:
                stop = _Stop(step.week, self._district(step) or last.district)
                if moves and moves[-1].move == stop.district:
                    legs[last, stop] = moves
                last, moves = stop, []
            elif step.move in self.audit.districts and step.week <= self.year.weeks:
                moves.append(step)
        return legs | {(last, _Stop(self.year.weeks + 1, None)): moves}

    def _routed(
        self, chipper: Chipper, work: list[Step], legs: Mapping[tuple[_Stop, _Stop], list[Step]], waypoints: list[_Stop]
    ) -> list[Step]:
        stops: list[tuple[_Stop, Step | None]] = [(_Stop(1, chipper.start_district), None)]
        ahead: list[tuple[_Stop, Step | None]] = [(_Stop(step.week, self._district(step)), step) for step in work]
        for stop, step in sorted([*ahead, *((each, None) for each in waypoints)], key=lambda pair: pair[0].week):
            stops.append((_Stop(stop.week, stop.district or stops[-1][0].district), step))
        stops.append((_Stop(self.year.weeks + 1, None), None))
        pairs = list(pairwise(stop for stop, _ in stops))
        room, visited = self._room(chipper, work), defaultdict[int, list[str | None]](list)
        for stop, _ in stops[1:]:
            visited[stop.week].append(stop.district)
        for a, b in pairs:
            for origin, move in zip(
                [a.district, *(m.move for m in legs.get((a, b), ()))], legs.get((a, b), ()), strict=False
            ):
                room[move.week] -= self.audit.move(chipper, origin or "", move.move or "")
        steps: list[Step] = []
        for (a, b), (_, step) in zip(pairs, stops[1:], strict=True):
            if (a, b) in legs:
                steps += legs[a, b]
            elif b.district is not None and a.district != b.district:
                hours = self.audit.move(chipper, a.district or "", b.district)
                first = max(a.week, self.done + 1) if b.week > self.done else b.week
                weeks = [w for w in range(b.week, first - 1, -1) if room[w] >= hours - TOLERANCE]
                back = a.week < b.week and a.district in visited[b.week]
                fitting = [w for w in weeks if (not back if w == b.week else b.district not in visited[w])]
                room[week := [*fitting, b.week][0]] -= hours
                steps.append(Step(week=week, move=b.district))
            steps += [step] if step else []
        return steps

    def _room(self, chipper: Chipper, work: list[Step]) -> dict[int, float]:
        """By week: the hours that the work leaves."""
        hours, overtime = (by_week(figure, self.year.weeks) for figure in (chipper.hours, chipper.overtime_hours))
        room = {week: sum(both) for week, both in enumerate(zip(hours, overtime, strict=True), start=1)}
        for last, step in zip([chipper.begun, *(step.stand for step in work)], work, strict=False):
            if stand := self.audit.stands.get(step.stand or ""):
                chipping = sum((step.to or {}).values()) / (stand.rate * chipper.rate_factor)
                room[step.week] -= chipping + chipper.setup_hours * (step.stand != last)
        return room


def work_steps(rows: Iterable[Work]) -> list[Step]:
    """One step for each stand and week."""
    loads: dict[tuple[int, str], dict[str, float]] = {}
    for row in sorted(rows, key=lambda row: (row.week, row.order is None, row.order or 0)):
        to = loads.setdefault((row.week, row.stand), {})
        if row.site is not None:
            to[row.site] = to.get(row.site, 0.0) + (row.planned or 0.0)
    return [Step(week=week, stand=stand, to=to or None) for (week, stand), to in loads.items()]
