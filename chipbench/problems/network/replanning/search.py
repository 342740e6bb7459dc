"""Finds a new plan for the weeks that are left, which departs from the old one only where that pays."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial

from chipbench.problems.network.checker import Audit, check, mwh_per_tonne
from chipbench.problems.network.replanning.books import by_week, chipped
from chipbench.problems.network.replanning.changes import moved
from chipbench.problems.network.replanning.deadlines import eased, tightened
from chipbench.problems.network.replanning.split import Split, part
from chipbench.problems.network.schema import Baseline, Instance, Solution
from chipbench.toolkit.commands import Attempt, clearly_above
from chipbench.toolkit.documents import LARGEST

Solve = Callable[[Instance, float], Attempt | None]
"""Solves an instance within so many seconds. None means that the user has interrupted."""

_CHANGE_SHARE = 0.2
"""The default change cost, as a share of what a mean stand costs to chip and haul. More moves fewer, and costs more."""
_STEADY_SHARE = 0.6
"""Of the time that is left, for a search that keeps to the old plan. The free search gets the rest."""
_MANY = 0.2
"""If mending the kept weeks moves this share of the stands after them too, the later weeks get their own search."""
_PROHIBITIVE = 10.0
"""A change of stands in the kept weeks costs so many times the largest stand's chips, at their dearest."""


def default_change_cost(instance: Instance) -> float:
    """To two digits, since it is printed."""
    volume = sum(stand.volume for stand in instance.stands) / max(len(instance.stands), 1)
    return float(f"{_CHANGE_SHARE * volume * _cost_per_m3(instance):.2g}")


def _cost_per_m3(instance: Instance) -> float:
    """Of chipping, and of hauling at 40% moisture to the nearest plant. If both are free, of holding."""
    audit, haulage, stands = Audit(instance), instance.haulage, instance.stands
    km = {d.id: min(audit.km(d.id, plant.id) for plant in instance.plants) for d in instance.districts}
    hourly = min((each.cost_per_hour / each.rate_factor for each in instance.chippers), default=0.0)
    tonnes = instance.dry_density / 0.6
    costs = (
        s.volume * (hourly / s.rate + tonnes * (haulage.per_tonne + haulage.per_tonne_km * km[s.district]))
        for s in stands
    )
    holding = max(plant.holding_cost for plant in instance.plants)
    return sum(costs) / (sum(stand.volume for stand in stands) or 1.0) or holding or 1.0


@dataclass
class Search:
    old: Split
    freeze: int
    change_cost: float
    solve: Solve
    seconds: float
    """Those that are left."""
    late: Collection[str] = ()
    """Stands that should have been chipped by now."""
    attempts: list[Attempt] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    best: Split | None = None
    free_cost: float | None = None
    """Of the year, with the cheapest plan found when changes are free."""
    bound: float | None = None
    """On the year's cost, given the weeks that are done."""

    def run(self) -> None:
        split = self.old
        if not split.left:
            self.best = split
            return
        found, looser = self._steady(split), eased(split)
        while not found and (next_ := next(looser, None)):
            found = self._steady(split := next_)
        kept = partial(part, keep=lambda week: week <= self.freeze)
        found += [plan for plan in self._free(split, found) if not found or kept(plan) == kept(found[-1])]
        if found:
            priced = self._priced(split)
            best, least = found[0], check(priced, found[0]).objective
            for plan in found[1:]:
                if clearly_above(least, cost := check(priced, plan).objective):
                    best, least = plan, cost
            self.best = Split(split.instance, split.joined(best))
            if split is not self.old:
                self.best, notes = tightened(self.old, self.best)
                self.notes += notes

    def _steady(self, split: Split) -> list[Solution]:
        """Plans for the rest that work, the old one first."""
        found = [split.future] if check(split.rest, split.future).feasible else []
        if found and not (self.freeze or self.change_cost):
            return found
        if self.freeze and (ahead := _after(split, self.freeze)) and (found := found + self._following(split, ahead)):
            return found
        found += self._working(split, self._attempt(self._priced(split), _STEADY_SHARE))
        if not self.freeze or len(found) != 1:
            return found
        found = self._caught_up(split, found[0])
        upset = len(moved(split.future, found[0], split.left) - moved(split.future, found[0], self.freeze))
        if self.change_cost and upset > _MANY * len(chipped(split.future, split.left)):
            ahead = _after(Split(split.instance, split.joined(found[0])), self.freeze)
            found += self._following(split, ahead) if ahead else []
        return found

    def _following(self, split: Split, ahead: Split) -> list[Solution]:
        """A plan that begins as ``ahead`` does, and after that keeps to the old one."""
        if not ahead.left:
            return []
        old = part(split.plan, lambda week: week > ahead.done, -ahead.done)
        left = {None, *ahead.standing}
        steps = {id_: kept for id_, own in old.chippers.items() if (kept := [s for s in own if s.stand in left])}
        priced = self._priced(ahead, freeze=0, old=old.model_copy(update={"chippers": steps}))
        if (plan := self._attempt(priced, _STEADY_SHARE)) is None:
            return []
        whole = ahead.joined(plan).model_copy(update={"record": split.record})
        return self._working(split, Split(split.instance, whole).future)

    def _caught_up(self, split: Split, plan: Solution) -> list[Solution]:
        """Rather than buy more in the kept weeks, chip the late stands in them, if that pays and upsets nothing."""
        priced, old = self._priced(split), split.future
        late, kept = set(self.late) - chipped(old, split.left).keys(), range(1, min(self.freeze, split.left) + 1)
        before, now = (sum(each.amount for each in which.purchases if each.week in kept) for which in (old, plan))
        if not late or not clearly_above(now, before) or not (baseline := priced.baseline):
            return [plan]
        wanted = late | chipped(plan, kept[-1]).keys()
        stands = [
            s if s.id in wanted else s.model_copy(update={"closed_weeks": sorted({*(s.closed_weeks or ()), *kept})})
            for s in priced.stands
        ]
        cheap = baseline.model_copy(update={"stand_cost": self.change_cost})
        priced = priced.model_copy(update={"stands": stands, "baseline": cheap})
        for other in self._working(split, self._attempt(priced, _STEADY_SHARE)):
            upsets = moved(old, other, kept[-1]) - late - moved(old, plan, kept[-1])
            if not upsets and clearly_above(check(priced, plan).objective, check(priced, other).objective):
                return [other]
        return [plan]

    def _free(self, split: Split, found: list[Solution]) -> list[Solution]:
        """It starts from the best plan so far, so that what stability costs is not hidden by a weaker search."""
        start, runs = [split.future, *found][-1], len(self.attempts)
        baseline = Baseline(chippers=start.chippers, transfers=start.transfers)
        free = self._working(split, self._attempt(split.rest.model_copy(update={"baseline": baseline}), 1.0))
        if costs := [(check(split.rest, plan).objective, plan) for plan in found + free]:
            cost, plan = min(costs, key=lambda pair: pair[0])
            year = Split(split.instance, split.joined(plan)).verdict.objective
            self.free_cost = year if free else None
            bound = self.attempts[-1].bound if len(self.attempts) > runs else None
            if bound is not None and not clearly_above(bound, cost):
                self.bound = year - max(cost - bound, 0.0)
        return free

    def _priced(self, split: Split, freeze: int | None = None, old: Solution | None = None) -> Instance:
        """The rest, with the old plan as its baseline."""
        rest, old = split.rest, old or split.future
        kept = min(self.freeze if freeze is None else freeze, rest.weeks)
        prices = [price for p in rest.plants for price in by_week(p.purchase_price or 0.0, rest.weeks)]
        dear = 2 * max(_cost_per_m3(split.instance), max(prices) * rest.dry_density * mwh_per_tonne(0.0))
        prohibitive = max(_PROHIBITIVE * dear * max((s.volume for s in rest.stands), default=0.0), self.change_cost)
        baseline = Baseline(
            chippers=old.chippers,
            transfers=old.transfers,
            stand_cost=[min(prohibitive, LARGEST)] * kept + [self.change_cost] * (rest.weeks - kept),
            load_cost=[min(dear, LARGEST)] * kept + [0.0] * (rest.weeks - kept),
        )
        return rest.model_copy(update={"baseline": baseline})

    def _attempt(self, instance: Instance, share: float) -> Solution | None:
        seconds = self.seconds * share
        attempt = self.solve(instance, seconds)
        if attempt and attempt.status == "skipped":
            attempt = self.solve(instance.model_copy(update={"baseline": None}), seconds)
            note = "This solver cannot charge for changes, so it may move more stands than it must."
            self.notes += [note] * (attempt is not None and attempt.status != "skipped" and note not in self.notes)
        if attempt is None:
            return None
        self.attempts.append(attempt)
        self.seconds -= 0.0 if attempt.reasons else seconds
        plan: Solution | None = attempt.solution
        return plan

    @staticmethod
    def _working(split: Split, plan: Solution | None) -> list[Solution]:
        return [plan] if plan is not None and check(split.rest, plan).feasible else []


def _after(split: Split, weeks: int) -> Split | None:
    """The year after so many more weeks of the old plan, if those still work."""
    kept = part(split.future, lambda week: week <= weeks)
    if any(int(found.where.get("week", 0)) <= weeks for found in check(split.rest, kept).violations):
        return None
    ahead = split.with_record(weeks=min(split.done + weeks, split.instance.weeks))
    begun = {id_: at for id_, at in ahead.at_work.items() if id_ in kept.chippers or id_ in split.record.begun}
    return ahead.with_record(begun=begun)
