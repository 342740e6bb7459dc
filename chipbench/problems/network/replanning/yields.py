"""What the rows of work say of each stand: the m³ that it has yielded, whether it is finished, and what is to come."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from chipbench.problems._forest.entries.rows import Work, refuse
from chipbench.problems._forest.limits import MAX_WEEKS
from chipbench.problems.network.checker import TOLERANCE
from chipbench.problems.network.replanning.books import chipped, weeks_done
from chipbench.problems.network.schema import Instance, Solution

_ROUNDING = 0.5
"""By how many m³ a typed figure may miss a stand's volume."""


@dataclass
class Yields:
    rows: list[Work] = field(default_factory=list)
    """Those that are or will be chipped, in the sheet's order. ``planned`` is their m³, actual or to come."""
    finished: list[str] = field(default_factory=list)
    volumes: dict[str, float] = field(default_factory=dict)


def yields(instance: Instance, written: Solution, work: Sequence[Work], done: int) -> Yields:
    volumes, wholes = {stand.id: stand.volume for stand in instance.stands}, _finished_by(written)
    by_stand, faults = defaultdict[str, dict[int, Work]](dict), list[str]()
    for index, row in enumerate(work):
        by_stand[row.stand][index] = row
    result, kept = Yields(), dict[int, Work]()
    for id_, rows in by_stand.items():
        volume = volumes.get(id_, wholes.get(id_, 0.0))
        stand = _Stand(rows, done, volume, wholes.get(id_, volume))
        faults += stand.faults()
        kept |= stand.past | (stand.future() if id_ in volumes else {})
        result.finished += [id_] * stand.finished
        result.volumes |= {id_: stand.volume} if stand.volume != volume and not stand.finished else {}
    result.rows = [kept[index] for index in sorted(kept)]
    faults += [f"{row.where('site')}: is blank. Say where the chips go." for row in result.rows if _astray(row)]
    if lost := [id_ for id_ in chipped(written, weeks_done(written)) if id_ not in by_stand]:
        sheet = work[0].where("").rpartition(", row")[0] if work else "The workbook's sheet of work"
        cure = "Put the rows of the weeks that are over back. If a stand was not chipped after all, mark it no."
        faults.append(f"{sheet}: has no row for stand {lost[0]!r}, which is on record as chipped. {cure}")
    refuse(faults)
    return result


def _astray(row: Work) -> bool:
    return row.site is None and bool(row.planned)


def _finished_by(plan: Solution) -> dict[str, float]:
    """The m³ of each stand that the plan has finished for certain, since its chipper goes on to something else."""
    last = {steps[-1].stand for steps in plan.chippers.values() if steps}
    ahead = {step.stand for steps in plan.chippers.values() for step in steps if step.week > weeks_done(plan)}
    certain = (ahead - last) | set(plan.record.finished if plan.record else ())
    return {id_: m3 for id_, m3 in chipped(plan, MAX_WEEKS).items() if id_ in certain}


class _Stand:
    """``whole`` is the planned m³ that finish it. They differ from ``volume`` after a new import or a new estimate."""

    def __init__(self, rows: dict[int, Work], done: int, volume: float, whole: float) -> None:
        self.rows = dict(sorted(rows.items(), key=lambda item: item[1].week))
        self.done, self.estimate, self.whole = done, volume, whole
        self.ended = min((row.week for row in rows.values() if row.done == "finished"), default=done)
        self.facts = {
            index: row
            for index, row in self.rows.items()
            if row.week <= done and row.outcome != "no" and (row.entered or row.week <= self.ended)
        }
        self.past = _filled({i: replace(r, planned=_first(r.actual, r.planned)) for i, r in self.facts.items()}, volume)
        self.yielded, self.volume = _total(self.past), volume
        for row in self.facts.values():
            if row.left is not None:
                self.volume = row.left + sum(r.planned or 0.0 for r in self.past.values() if r.week <= row.week)
        self.finished = bool(self.facts) and self._finished()

    def _finished(self) -> bool:
        rows = list(self.facts.values())
        last = [row for row in rows if row.week == rows[-1].week]
        if any(row.done == "finished" for row in rows) or self.yielded >= self.volume - TOLERANCE:
            return True
        if any(row.outcome == "partly" for row in last):
            return False
        met = sum((r.actual or 0.0) if r.outcome == "partly" else max(r.planned or 0.0, r.actual or 0.0) for r in rows)
        return any(row.planned is None for row in last) or met >= min(self.whole, self.volume) - _ROUNDING

    def future(self) -> dict[int, Work]:
        """The rows to come. Where they were meant to finish the stand, they take what is left of it."""
        if self.finished:
            return {}
        left = self.volume - self.yielded
        rows = _filled({index: row for index, row in self.rows.items() if row.week > self.done}, left)
        missing = left - _total(rows)
        rounded = abs(missing) <= _ROUNDING and any((row.planned or 0.5) % 1 == 0 for row in rows.values())
        meant = _total(self.rows) >= min(self.whole, self.estimate) - _ROUNDING or missing < 0
        if abs(missing) > TOLERANCE and (rounded or (meant and len(rows) < len(self.rows))):
            for index in reversed(list(rows)):
                if (m3 := (rows[index].planned or 0.0) + missing) > 0 and rows[index].site:
                    return rows | {index: replace(rows[index], planned=m3)}
                if rows[index].site:
                    missing = m3
                    del rows[index]
        return rows

    def faults(self) -> Iterator[str]:
        rows = list(self.facts.values())
        again = next((row for row in rows if row.week > self.ended), None)
        if again:
            cure = "If there was more, change finished to partly in the earlier row."
            yield f"{again.where('stand')}: stand {again.stand!r} was finished in an earlier week. {cure}"
        planned = sum(self.estimate if row.planned is None else row.planned for row in rows)
        blank = [row for row in rows if not row.entered]
        twice = len(rows) > 1 and planned > max(self.whole, self.volume) + _ROUNDING
        if twice and blank and _total(self.facts) >= self.whole - _ROUNDING:
            fact = f"is blank, which means chipped, but other rows chip stand {blank[0].stand!r} too"
            yield f"{blank[0].where('done')}: {fact}. Say yes or no in each of its rows."
        elif rows and rows[-1].outcome == "partly" and rows[-1].left is None and self.yielded > self.volume + TOLERANCE:
            fact = f"is blank, but stand {rows[-1].stand!r} has already yielded its estimate of {self.volume:,.0f} m³"
            yield f"{rows[-1].where('left')}: {fact}. Give the m³ that are left, or say finished."


def _first(*figures: float | None) -> float | None:
    return next((figure for figure in figures if figure is not None), None)


def _total(rows: dict[int, Work]) -> float:
    return sum(row.planned or 0.0 for row in rows.values())


def _filled(rows: dict[int, Work], volume: float) -> dict[int, Work]:
    """Rows with no m³ share what the others leave."""
    blank = [index for index, row in rows.items() if row.planned is None]
    return rows | {i: replace(rows[i], planned=max(volume - _total(rows), 0.0) / len(blank)) for i in blank}
