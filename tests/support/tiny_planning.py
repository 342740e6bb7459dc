"""Tiny random planning instances, and their optima by brute force through the checker."""

import itertools
import math
import random

from chipbench.problems.planning import Instance, Solution
from chipbench.problems.planning.checker import check


def tiny_instance(seed, *, rules=False, stands=4, districts=3, weeks=3):
    """Distances are asymmetric and break the triangle inequality; hours often bind; some cases are infeasible."""
    rng = random.Random(seed)
    ids = [f"D{d}" for d in range(rng.choice([districts, districts, rng.randint(1, districts)]))]
    horizon = rng.choice([weeks, weeks, rng.randint(1, weeks)])
    wood = [
        {
            "id": f"S{s}",
            "district": rng.choice(ids),
            "volume": rng.randint(500, 6000) / 100,
            "rate": rng.choice([10, 25, 60]),
        }
        for s in range(stands)
    ]
    weekly = sum(stand["volume"] for stand in wood) / horizon
    data = {
        "name": f"tiny-{seed}",
        "holding_cost": rng.choice([0, 0.5, 3, 20]),
        "initial_inventory": rng.choice([0, 0, 12.5]),
        "chipper": {
            "speed_kmh": 30,
            "cost_per_hour": rng.choice([30, 300]),
            "load_hours": rng.choice([0, 0.5]),
            "unload_hours": rng.choice([0, 1]),
            "stand_move_hours": rng.choice([0, 1, 1, 2.5]),
        },
        "weeks": [
            {"demand": round(weekly * rng.uniform(0.1, 1.1), 1), "hours": rng.choice([0, 4, 6, 8, 8, 12, 12, 40])}
            for _ in range(horizon)
        ],
        "districts": [{"id": id_} for id_ in ids],
        "district_km": [[0 if a == b else rng.choice([0, 1, 3, 10, 25, 60, 200]) for b in ids] for a in ids],
        "stands": wood,
    }
    if rules:
        _add_rules(rng, data, weekly)
    return Instance.model_validate(data)


def _add_rules(rng, data, weekly):
    horizon = len(data["weeks"])
    if rng.random() < 0.5:
        data["storage_capacity"] = round(weekly * rng.uniform(0.4, 2), 1)
    if rng.random() < 0.5:
        data["purchase_price"] = rng.choice([0.5, 5, 50])
    if rng.random() < 0.5:
        data["chipper"]["start_district"] = rng.choice(data["districts"])["id"]
    for week in data["weeks"]:
        if rng.random() < 0.25:
            week["safety_stock"] = round(weekly * rng.uniform(0, 0.3), 1)
    for stand in data["stands"]:
        if rng.random() < 0.25:
            stand["earliest_week"] = rng.randint(1, horizon)
        if rng.random() < 0.2:
            stand["due_week"] = rng.randint(stand.get("earliest_week", 1), horizon)


def brute_force(instance):
    """The optimum, or infinity. Tries every set of stands and order of districts in every week.

    Partial plans that agree on the stands chipped, the next district and the stock have the same futures, so only the
    cheapest is kept. Buying just in time is best. The checker confirms the winner.
    """
    ids = [district.id for district in instance.districts]
    orders = [order for n in range(1, len(ids) + 1) for order in itertools.permutations(ids, n)]
    starts = [instance.chipper.start_district] if instance.chipper.start_district else ids
    states = {(frozenset(), start, instance.initial_inventory): (0.0, []) for start in starts}
    for number in range(1, len(instance.weeks) + 1):
        following = {}
        for (done, here, stock), (cost, weeks) in states.items():
            for chosen, bought, closing in _harvests(instance, number, done, stock):
                stock_cost = instance.holding_cost * max(closing, 0) + (instance.purchase_price or 0) * bought
                for visits, there, driving in _tours(instance, number, chosen, here, orders):
                    key = (done | {stand.id for stand in chosen}, there, round(closing, 9))
                    total = cost + stock_cost + driving
                    if total < following.get(key, (math.inf,))[0]:
                        following[key] = (total, [*weeks, {"visits": visits, "purchase": bought}])
        states = following
    if not states:
        return math.inf
    cost, weeks = min(states.values(), key=lambda state: state[0])
    verdict = check(instance, Solution(instance=instance.name, weeks=weeks))
    assert verdict.feasible and math.isclose(verdict.objective, cost, abs_tol=1e-6)
    return verdict.objective


def _harvests(instance, number, done, stock):
    week = instance.weeks[number - 1]
    floor = (instance.safety_stock or 0) if week.safety_stock is None else week.safety_stock
    ready = [s for s in instance.stands if s.id not in done and (s.earliest_week or 1) <= number]
    for n in range(len(ready) + 1):
        for chosen in itertools.combinations(ready, n):
            if any(stand.due_week == number and stand not in chosen for stand in ready):
                continue
            closing = stock + sum(stand.volume for stand in chosen) - week.demand
            bought = max(floor - closing, 0.0) if instance.purchase_price is not None else 0.0
            ceiling = math.inf if instance.storage_capacity is None else instance.storage_capacity
            if floor - 1e-6 <= closing + bought <= ceiling + 1e-6:
                yield chosen, bought, closing + bought


def _tours(instance, number, chosen, here, orders):
    chipper, ids = instance.chipper, [district.id for district in instance.districts]
    worked = {stand.district for stand in chosen}
    work = sum(s.volume / s.rate for s in chosen) + chipper.stand_move_hours * (len(chosen) - len(worked))
    for order in orders:
        if order[0] != here or not worked <= set(order):
            continue
        for there in ids if number < len(instance.weeks) else order[-1:]:
            moves = [(ids.index(a), ids.index(b)) for a, b in itertools.pairwise([*order, there]) if a != b]
            driving = sum(instance.district_km[a][b] for a, b in moves) / chipper.speed_kmh
            handling = len(moves) * (chipper.load_hours + chipper.unload_hours)
            if work + driving + handling <= instance.weeks[number - 1].hours + 1e-6:
                visits = [{"district": d, "stands": [s.id for s in chosen if s.district == d]} for d in order]
                yield visits, there, driving * chipper.cost_per_hour
