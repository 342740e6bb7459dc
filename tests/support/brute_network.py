"""The optimum of a tiny network instance, from the documents alone.

Every sequence of moves and stands of every chipper is listed with its weeks. For each combination, and each set of open
terminals, a linear program sets the flows. The checker has the last word on the best plan.
"""

import itertools
import math
from collections import defaultdict
from typing import NamedTuple

import highspy
import numpy as np

from chipbench.problems.network import Solution
from chipbench.problems.network.checker import check


class Spell(NamedTuple):
    """A chipper has a stand from its first step until whatever it does next, and may work it in any open week."""

    stand: int
    first: int
    last: int
    finished: bool


class Schedule(NamedTuple):
    events: tuple
    """In order: a ``Spell``, or the ``(week, district)`` of a move."""
    hours: tuple
    """By week, of moving and setting up."""
    km: float

    @property
    def spells(self):
        return tuple(event for event in self.events if isinstance(event, Spell))


def brute_force(instance):
    """The least cost; infinite if there is no plan."""
    return optimum(instance)[0]


def optimum(instance):
    """The least cost and a solution that has it, or infinity and None."""
    flows, best, plan = Flows(instance), math.inf, None
    due = {s for s, stand in enumerate(instance.stands) if stand.due_week}
    choices = [[False, True] if terminal.fixed_cost else [True] for terminal in instance.terminals]
    for fleet in fleets([schedules(instance, chipper) for chipper in instance.chippers], due):
        flows.follow(fleet)
        fixed = sum(
            chipper.fixed_cost * bool(each.events)
            + chipper.cost_per_hour * sum(each.hours)
            + chipper.cost_per_km * each.km
            for chipper, each in zip(instance.chippers, fleet, strict=True)
        )
        for opened in itertools.product(*choices):
            cost = fixed + sum(t.fixed_cost for t, is_open in zip(instance.terminals, opened, strict=True) if is_open)
            if cost < best and (cost := cost + flows.cheapest(opened)) < best:
                best, plan = cost, flows.solution(fleet)
    if plan is not None:
        verdict = check(instance, plan)
        assert not verdict.violations, verdict.violations
        assert math.isclose(verdict.objective, best, rel_tol=1e-7, abs_tol=1e-6), (verdict.objective, best)
    return best, plan


def begun_stands(instance):
    """By chipper's id. Such a stand must have wood left, as its chipper is paid for in any schedule that goes on."""
    return {c.id: s for c in instance.chippers for s, stand in enumerate(instance.stands) if stand.id == c.begun}


def fleets(options, due, taken=frozenset()):
    """A schedule for each chipper, with no stand begun twice and every due one begun."""
    if not options:
        yield from [()] if due <= taken else []
        return
    for stands, group in options[0].items():
        if not stands & taken:
            for rest in fleets(options[1:], due, taken | stands):
                yield from ((schedule, *rest) for schedule in group)


def schedules(instance, chipper):
    """By set of stands. One is left out only if another has the same spells, no more km and in no week more hours."""
    weeks, found = instance.weeks, defaultdict(set)
    most = [in_week(chipper.hours, t) + in_week(chipper.overtime_hours, t) + 1e-9 for t in range(weeks)]

    def extend(events, hours, distance, week, here, entered, begun):
        for t in range(week, weeks):
            been = entered if t == week else {here}
            before = events
            if events and isinstance(spell := events[-1], Spell):
                before = (*events[:-1], spell._replace(last=t, finished=True))
                stand = instance.stands[spell.stand]
                spare = sum(most[u] - hours[u] for u in range(spell.first, t + 1))
                if stand.volume > spare * stand.rate * chipper.rate_factor:
                    continue
            for district in (district.id for district in instance.districts if district.id not in been):
                leg = km(instance, here, district)
                if (more := plus(hours, t, chipper.move_hours + leg / chipper.speed_kmh))[t] <= most[t]:
                    extend((*before, (t, district)), more, distance + leg, t, district, been | {district}, begun)
            for s, stand in enumerate(instance.stands):
                more = plus(hours, t, chipper.setup_hours)
                free = s not in begun and (stand.chippers is None or chipper.id in stand.chippers)
                if free and stand.district == here and is_open(instance, stand, t) and more[t] <= most[t]:
                    longer = Schedule((*before, Spell(s, t, weeks - 1, bool(stand.due_week))), more, distance)
                    found[longer.spells].add(longer)
                    extend(*longer, t, here, been, begun | {s})

    idle = Schedule((), (0.0,) * weeks, 0.0)
    start, taken = chipper.start_district, frozenset(begun_stands(instance).values())
    if (own := begun_stands(instance).get(chipper.id)) is None:
        extend(*idle, 0, start, {start}, taken)
    else:
        going_on = idle._replace(events=(Spell(own, 0, weeks - 1, bool(instance.stands[own].due_week)),))
        found[going_on.spells].add(going_on)
        extend(*going_on, 0, start, {start}, taken)
    options = defaultdict(list, {frozenset(): [idle]})
    for spells, group in found.items():
        kept = []
        for each in sorted(group, key=lambda each: (each.km, each.hours, repr(each.events))):
            if not any(all(map(float.__le__, other.hours, each.hours)) for other in kept):
                kept.append(each)
        options[frozenset(spell.stand for spell in spells)] += kept
    return options


class Flows:
    """The linear program of loads, transfers, purchases, stocks and overtime. Schedules change only its limits."""

    def __init__(self, instance):
        self.instance, self.highs, self.columns = instance, highspy.Highs(), {}
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
        weeks, rows = range(instance.weeks), {}
        sites = [*instance.terminals, *instance.plants]

        def row(key, value=0.0):
            rows[key] = len(rows)
            self.highs.addRow(value, value, 0, [], [])

        def column(key, cost, entries, lower=0.0, upper=math.inf):
            self.columns[key] = len(self.columns)
            entries = {rows[name]: value for name, value in entries.items() if name in rows}
            self.highs.addCol(cost, lower, upper, len(entries), list(entries), list(entries.values()))

        def haul(origin, site):
            return instance.haulage.per_tonne + instance.haulage.per_tonne_km * km(instance, origin, site.id)

        for s in range(len(instance.stands)):
            row(("volume", s))
        for c, t in itertools.product(range(len(instance.chippers)), weeks):
            row(("hours", c, t))
        self.limited = np.arange(len(rows), dtype=np.int32)
        for site, t in itertools.product(sites, weeks):
            opening = site.initial_stock * (1 - getattr(site, "loss", 0)) if t == 0 else 0
            row((site.id, t), in_week(getattr(site, "demand", 0), t) - opening)
        for (c, chipper), (s, stand), t, site in itertools.product(
            enumerate(instance.chippers), enumerate(instance.stands), weeks, sites
        ):
            moisture = in_week(instance.drying.get(stand.moisture, stand.moisture), t)
            tonnes, hours = instance.dry_density / (1 - moisture / 100), 1 / (stand.rate * chipper.rate_factor)
            mwh = tonnes * mwh_per_tonne(moisture)
            cost = hours * chipper.cost_per_hour + tonnes * haul(stand.district, site)
            entries = {("volume", s): 1, ("hours", c, t): hours, (site.id, t): mwh}
            column(("load", c, s, t, site.id), cost + mwh * getattr(site, "handling_cost", 0), entries)
        self.allowed = np.array(
            [
                is_open(instance, stand, t)
                and takes(site, in_week(instance.drying.get(stand.moisture, stand.moisture), t))
                for stand, t, site in itertools.product(instance.stands, weeks, sites)
            ],
            bool,
        ).reshape(len(instance.stands), instance.weeks, len(sites))
        for t in weeks:
            for c, chipper in enumerate(instance.chippers):
                most = in_week(chipper.overtime_hours, t)
                column(("overtime", c, t), chipper.overtime_cost, {("hours", c, t): -1}, upper=most)
            for site in sites:
                entries = {(site.id, t): -1, (site.id, t + 1): 1 - getattr(site, "loss", 0)}
                capacity = math.inf if site.capacity is None else site.capacity
                column(("stock", site.id, t), site.holding_cost, entries, in_week(site.safety_stock, t), capacity)
            for plant in instance.plants:
                if plant.purchase_price is not None:
                    column(("purchase", t, plant.id), in_week(plant.purchase_price, t), {(plant.id, t): 1})
                for terminal in (each for each in instance.terminals if takes(plant, each.moisture)):
                    cost = haul(terminal.id, plant) / mwh_per_tonne(terminal.moisture)
                    column(("transfer", t, terminal.id, plant.id), cost, {(terminal.id, t): -1, (plant.id, t): 1})

    def follow(self, fleet):
        stands, weeks = self.instance.stands, range(self.instance.weeks)
        self.worked = np.zeros((len(fleet), *self.allowed.shape), bool)
        lower, upper = np.zeros(self.limited.size), [stand.volume for stand in stands]
        for c, (chipper, schedule) in enumerate(zip(self.instance.chippers, fleet, strict=True)):
            upper += [in_week(chipper.hours, t) - schedule.hours[t] for t in weeks]
            for s, first, last, finished in schedule.spells:
                self.worked[c, s, first : last + 1] = True
                lower[s] = stands[s].volume * finished
        lower[len(stands) :] = -math.inf
        self.highs.changeRowsBounds(self.limited.size, self.limited, lower, np.array(upper, float))

    def cheapest(self, opened):
        usable = (self.worked & self.allowed & [*opened, *(True for _ in self.instance.plants)]).ravel()
        loads = np.arange(usable.size, dtype=np.int32)
        self.highs.changeColsBounds(loads.size, loads, np.zeros(loads.size), np.where(usable, math.inf, 0.0))
        self.highs.run()
        if self.highs.getModelStatus() == highspy.HighsModelStatus.kUnknown:  # the old basis led it astray
            self.highs.clearSolver()
            self.highs.run()
        if (status := self.highs.getModelStatus()) == highspy.HighsModelStatus.kInfeasible:
            return math.inf
        assert status == highspy.HighsModelStatus.kOptimal, status
        return self.highs.getObjectiveValue()

    def solution(self, fleet):
        instance, values = self.instance, self.highs.getSolution().col_value
        amounts = {key: values[column] for key, column in self.columns.items() if values[column] > 1e-9}

        def steps(c, event):
            if not isinstance(event, Spell):
                yield {"week": event[0] + 1, "move": event[1]}
                return
            for t in range(event.first, event.last + 1):
                to = {key[4]: amount for key, amount in amounts.items() if key[:4] == ("load", c, event.stand, t)}
                if to or (t == event.first and event.stand not in begun_stands(instance).values()):
                    yield {"week": t + 1, "stand": instance.stands[event.stand].id, "to": to}

        def listed(kind, *names):
            chosen = ((key[1], key[2:], amount) for key, amount in amounts.items() if key[0] == kind)
            return [{"week": t + 1, **dict(zip(names, ids, strict=True)), "amount": n} for t, ids, n in chosen]

        chippers = {
            chipper.id: [step for event in fleet[c].events for step in steps(c, event)]
            for c, chipper in enumerate(instance.chippers)
        }
        flows = {"transfers": listed("transfer", "terminal", "plant"), "purchases": listed("purchase", "plant")}
        return Solution.model_validate({"instance": instance.name, "chippers": chippers, **flows})


def in_week(figure, week):
    return figure[week] if isinstance(figure, list) else figure


def plus(hours, week, more):
    return (*hours[:week], hours[week] + more, *hours[week + 1 :])


def mwh_per_tonne(moisture):
    return (19.2 - 0.2164 * moisture) / 3.6


def takes(site, moisture):
    return site.max_moisture is None or moisture <= site.max_moisture


def is_open(instance, stand, week):
    [district] = (district for district in instance.districts if district.id == stand.district)
    closed = [*(stand.closed_weeks or ()), *(district.closed_weeks or ())]
    return (stand.earliest_week or 1) <= week + 1 <= (stand.due_week or instance.weeks) and week + 1 not in closed


def km(instance, origin, target):
    places = {
        place.id: (row, place) for row, place in enumerate([*instance.districts, *instance.terminals, *instance.plants])
    }
    (i, a), (j, b) = places[origin], places[target]
    return math.hypot(a.x - b.x, a.y - b.y) if instance.km is None else instance.km[i][j]
