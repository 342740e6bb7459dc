"""Tiny supply networks of each convention, and their optima by brute force.

Every amount is whole. Once routes and set-ups are chosen, the amounts are a network flow, so some optimal plan is whole
too. The brute force therefore tries every whole delivery and production from every stock that can be reached.
"""

import functools
import math
import random
from collections import Counter
from itertools import pairwise, permutations, product

from chipbench.problems.pidrp import Instance, Solution, hooks
from chipbench.problems.pidrp.checker import check
from tests.support.recording_run import record

CONVENTIONS = ("thesis", "irp", "prp", "mixed")
"""``mixed`` draws each rule of the schema by itself."""


@functools.cache
def tiny_case(convention, seed):
    """An instance and its optimum, which may be infinite. Odd seeds have two depots; every third is not metric."""
    instance = tiny_instance(convention, seed, depots=1 + seed % 2, metric=seed % 3 != 0)
    return instance, brute_force(instance)


@functools.cache
def whole_case(convention, seed):
    """An instance whose data have quarters but whose amounts must be whole, and its optimum."""
    rng, data = random.Random(seed), tiny_instance(convention, seed, plants=2).model_dump()
    for part in (data, data["terminal"], *data["periods"], *data["plants"]):
        for key in part.keys() & {"truck_capacity", "capacity", "fixed_production", "initial_stock", "max_stock"}:
            if part[key] is not None:
                part[key] += rng.choice([0.25, 0.5, 0.75])
    for plant in data["plants"]:
        plant["demand"] = [max(demand - rng.choice([0, 0.25, 0.5]), 0) for demand in plant["demand"]]
    instance = Instance.model_validate(data | {"whole_amounts": True, "end_empty": False})
    return instance, brute_force(instance)


def tiny_instance(convention, seed, *, plants=3, periods=3, depots=1, metric=True):
    """Distances that are not metric are asymmetric, some are 0, and a stop with no delivery can be a short cut."""
    rng = random.Random(f"{convention} {seed}")

    def place(id_):
        return {"id": id_, "x": rng.randint(0, 12), "y": rng.randint(0, 12)}

    def plant(number):
        stocks = {"initial_stock": rng.randint(0, 2), "max_stock": rng.randint(2, 3)}
        demand = [rng.randint(0, 2) for _ in range(periods)]
        return place(f"P{number}") | stocks | {"demand": demand, "holding_cost": rng.choice([0.1, 0.5, 2])}

    data = {
        "name": f"tiny-{convention}-{seed}",
        "truck_capacity": rng.randint(2, 4),
        "terminal": {"initial_stock": rng.randint(0, 3), "holding_cost": rng.choice([0.3, 1])},
        "periods": [{"setup_cost": rng.randint(0, 15), "capacity": rng.randint(3, 7)} for _ in range(periods)],
        "depots": [place(f"D{k}") | {"trucks": rng.randint(1, 2) if depots == 1 else 1} for k in range(depots)],
        "plants": [plant(number) for number in range(plants)],
    }
    if not metric:
        nodes = range(depots + plants)
        data["distances"] = [[rng.choice([0, 1, 2, 9, 20, 30]) for _ in nodes] for _ in nodes]
    {"thesis": _thesis, "irp": _irp, "prp": _prp, "mixed": _mixed}[convention](data, rng)
    return Instance.model_validate(data)


def _thesis(data, rng):
    data |= {"production_lead": 1, "end_empty": True}
    data["terminal"]["max_stock"] = rng.randint(4, 7)
    for plant in data["plants"]:
        plant |= {"holding_cost": 0, "initial_stock": max(plant["demand"][0] - (rng.random() < 0.3), 0)}


def _irp(data, rng):
    data |= {"max_stock_after": "delivery", "round_distances": True}
    data["periods"] = [{"fixed_production": rng.randint(3, 4)}] * len(data["periods"])
    for plant in data["plants"]:
        plant["demand"] = [rng.randint(1, 2)] * len(plant["demand"])


def _prp(data, rng):
    data["round_distances"] = True
    data["periods"] = [{"setup_cost": rng.randint(3, 20), "unit_cost": 2}] * len(data["periods"])


def _mixed(data, rng):
    data |= {
        "production_lead": int(rng.random() < 0.3),
        "end_empty": rng.random() < 0.25,
        "max_stock_after": rng.choice(["consumption", "delivery"]),
        "cost_per_distance": rng.choice([0.1, 1.5]),
    }
    data["terminal"] |= {"initial_stock": rng.randint(1, 5), "max_stock": rng.choice([None, 3, 6])}
    data["depots"][-1]["trucks"] = rng.choice([None, len(data["depots"]) % 2, 2])
    for period in data["periods"]:
        period |= {"unit_cost": rng.choice([0, 1, 3]), "safety_stock": rng.choice([0, 0, 1, 3])}
        if rng.random() < 0.25:
            period |= {"capacity": None, "fixed_production": rng.randint(0, 4)}
    for plant in data["plants"]:
        plant["min_stock"] = rng.choice([0, 0, 1])
    data["plants"][0]["max_stock"] = None


def brute_force(instance):
    """The checker's cost of the best plan, or infinity."""
    solution = best_solution(instance)
    return math.inf if solution is None else check(instance, solution).objective


def best_solution(instance):
    """An optimal plan among those whose amounts are whole, or None if there is none."""
    drive = _dispatcher(instance)
    states = {(instance.terminal.initial_stock, tuple(plant.initial_stock for plant in instance.plants)): (0.0, ())}
    for t in range(len(instance.periods)):
        states = _produce(instance, t, _deliver(instance, t, states, drive))
    if not states:
        return None
    cost, steps = min(states.values(), key=lambda state: state[0])
    periods = [{"routes": routes, "production": made} for routes, made in zip(steps[::2], steps[1::2], strict=True)]
    solution = Solution.model_validate({"instance": instance.name, "periods": periods})
    verdict = check(instance, solution)
    assert verdict.feasible, verdict.violations
    assert math.isclose(verdict.objective, cost, abs_tol=1e-9)
    return solution


def _allowed(instance, t, stock, least, most):
    if most is not None and stock > most:
        return False
    return stock == 0 if instance.end_empty and t == len(instance.periods) - 1 else stock >= least


def _keep(states, key, cost, steps, step):
    if key not in states or cost < states[key][0]:
        states[key] = (cost, (*steps, step))


def _deliver(instance, t, states, drive):
    """The states after a period's deliveries and demand. The terminal may owe what the period is yet to produce."""

    def amounts_for(plant, stock):
        used = plant.demand[t]
        most = plant.max_stock
        if most is not None and instance.max_stock_after == "delivery":
            most -= used
        every = range(int(instance.truck_capacity) + 1)
        return [amount for amount in every if _allowed(instance, t, stock + amount - used, plant.min_stock, most)]

    @functools.cache
    def choices(stocks):
        found = []
        for amounts in product(*map(amounts_for, instance.plants, stocks)):
            if driven := drive(amounts):
                after = tuple(s + a - p.demand[t] for s, a, p in zip(stocks, amounts, instance.plants, strict=True))
                holding = sum(p.holding_cost * s for p, s in zip(instance.plants, after, strict=True))
                found.append((sum(amounts), after, driven[0] + holding, driven[1]))
        return found

    reached = {}
    for (terminal, stocks), (cost, steps) in states.items():
        for shipped, after, price, routes in choices(stocks):
            if shipped <= terminal or not instance.production_lead:
                _keep(reached, (terminal - shipped, after), cost + price, steps, routes)
    return reached


def _produce(instance, t, states):
    """The closing states. Without a capacity, no more is made than all later trucks and safety stocks could take."""
    period, terminal = instance.periods[t], instance.terminal
    useful = sum(
        min(instance.truck_capacity * (len(instance.periods) - t), (plant.max_stock or math.inf) + sum(plant.demand))
        for plant in instance.plants
    )
    useful += max(later.safety_stock for later in instance.periods)
    amounts = range(int(useful if period.capacity is None else period.capacity) + 1)
    reached = {}
    for (left, stocks), (cost, steps) in states.items():
        for made in amounts if period.fixed_production is None else [period.fixed_production]:
            if _allowed(instance, t, left + made, period.safety_stock, terminal.max_stock):
                price = period.setup_cost * (made > 0) + period.unit_cost * made + terminal.holding_cost * (left + made)
                _keep(reached, (left + made, stocks), cost + price, steps, made)
    return reached


def _dispatcher(instance):
    """A function from the plants' amounts to the cost and the routes of the best way to deliver them, or None."""
    plants, depots = instance.plants, instance.depots
    routings = sorted(
        (sum(_route_cost(instance, *route) for route in routing), routing)
        for routing in _routings(tuple(range(len(plants))), len(depots))
        if all(depots[k].trucks is None or n <= depots[k].trucks for k, n in Counter(k for k, _ in routing).items())
    )

    @functools.cache
    def drive(amounts):
        for cost, routing in routings:
            loads = [sum(amounts[i] for i in stops) for _, stops in routing]
            if sum(loads) == sum(amounts) and max(loads, default=0) <= instance.truck_capacity:
                return cost, [
                    {"depot": depots[k].id, "stops": [{"plant": plants[i].id, "amount": amounts[i]} for i in stops]}
                    for k, stops in routing
                ]
        return None

    return drive


def _routings(plants, depots):
    """Every set of routes, as ``(depot, stops)``, that visits each of these plants at most once."""
    if not plants:
        yield ()
        return
    yield from _routings(plants[1:], depots)
    for size in range(1, len(plants) + 1):
        for stops in permutations(plants, size):
            if plants[0] in stops:
                for others in _routings(tuple(i for i in plants if i not in stops), depots):
                    yield from (((depot, stops), *others) for depot in range(depots))


def _route_cost(instance, depot, stops):
    places = [(place.x, place.y) for place in (*instance.depots, *instance.plants)]
    legs = pairwise([depot, *(len(instance.depots) + i for i in stops), depot])
    lengths = [instance.distances[a][b] if instance.distances else math.dist(places[a], places[b]) for a, b in legs]
    return instance.cost_per_distance * sum(int(km + 0.5) if instance.round_distances else km for km in lengths)


def supply(solver, instance, options=None, **settings):
    """The finished run of a ``chipbench.Solver`` on a network."""
    problem, formulations = hooks.chipbench_problems()[0], hooks.chipbench_formulations()
    return record(solver, instance, options, problem=problem, formulations=formulations, **settings)
