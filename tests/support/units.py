"""The same instance in other units or another order, and what a solver may then claim."""

import importlib
import math
import random

from chipbench import Skip
from chipbench.problems import pidrp, planning, routing
from chipbench.results.record import OPTIMAL_GAP, clearly_above, relative_gap
from tests.support import exact, tiny_pidrp, tiny_routing
from tests.support.recording_run import record

ENGINES = ("highs", "scip", "gurobi")
PROVERS = {
    "planning": [("decomp", {}), ("cpsat", {"work": 1.0})]
    + [(engine, {"formulation": name}) for engine in ENGINES for name in ("tight", "thesis")],
    "pidrp": [(engine, {"formulation": name}) for engine in ENGINES for name in ("flow", "thesis")],
    "routing": [("enumeration", {}), ("tsp", {}), ("tsp", {"dynamic": 3, "start": ""})] + [(e, {}) for e in ENGINES],
}


def _multiply(parts, keys, factor):
    for part in parts:
        part |= {key: _times(part[key], factor) for key in keys.split() if part.get(key) is not None}


def _times(value, factor):
    return [_times(entry, factor) for entry in value] if isinstance(value, list) else value * factor


def _shuffle(data, keys, matrix, rng):
    """Shuffle the lists of places, and the matrix between them."""
    order = []
    for key in keys:
        part = rng.sample(range(len(data[key])), len(data[key]))
        data[key] = [data[key][index] for index in part]
        order += [len(order) + index for index in part]
    if data.get(matrix):
        data[matrix] = [[data[matrix][i][j] for j in order] for i in order]


def planning_in(instance, volume=1, time=1, money=1, distance=1, rng=None):
    data = instance.model_dump()
    _multiply([data], "initial_inventory storage_capacity safety_stock", volume)
    _multiply([data], "holding_cost purchase_price", money / volume)
    _multiply([data], "district_km", distance)
    _multiply(data["districts"], "x y", distance)
    _multiply(data["weeks"], "demand safety_stock", volume)
    _multiply(data["weeks"], "hours", time)
    _multiply(data["stands"], "volume", volume)
    _multiply(data["stands"], "rate", volume / time)
    _multiply([data["chipper"]], "load_hours unload_hours stand_move_hours", time)
    _multiply([data["chipper"]], "speed_kmh", distance / time)
    _multiply([data["chipper"]], "cost_per_hour", money / time)
    if rng:
        _shuffle(data, ["districts"], "district_km", rng)
        rng.shuffle(data["stands"])
    return planning.Instance.model_validate(data)


def pidrp_in(instance, volume=1, time=1, money=1, distance=1, rng=None):
    data, distance = instance.model_dump(), 1 if instance.round_distances else distance
    stocks = [data["terminal"], *data["plants"]]
    _multiply([data], "truck_capacity", volume)
    _multiply([data], "cost_per_distance", money / distance)
    _multiply([data, *data["depots"], *data["plants"]], "distances x y", distance)
    _multiply(stocks, "initial_stock min_stock max_stock demand", volume)
    _multiply(data["periods"], "capacity fixed_production safety_stock", volume)
    _multiply(data["periods"], "setup_cost", money)
    _multiply(stocks + data["periods"], "holding_cost unit_cost", money / volume)
    if rng:
        _shuffle(data, ["depots", "plants"], "distances", rng)
    return pidrp.Instance.model_validate(data)


def routing_in(instance, volume=1, time=1, money=1, distance=1, rng=None):
    """Its cost is its distance, so that is scaled by ``money``."""
    data = instance.model_dump()
    _multiply([data, *data["nodes"]], "distances x y", money)
    if rng:
        _shuffle(data, ["nodes"], "distances", rng)
    return routing.Instance.model_validate(data)


def _tiny(problem, rng):
    if problem == "planning":
        return exact.tiny_case(rng.randrange(200))
    if problem == "pidrp":
        return tiny_pidrp.tiny_case(rng.choice(tiny_pidrp.CONVENTIONS), rng.randrange(12))
    ends, kind = rng.choice(tiny_routing.ENDS), rng.choice(tiny_routing.KINDS)
    instance = tiny_routing.random_case(7, ends, kind, rng.randrange(99))
    return instance, tiny_routing.brute_force(instance)


def rescaled_case(problem, seed):
    """A tiny instance, shuffled and in random units, its optimum by brute force in the original ones, and the units."""
    rng, convert = random.Random(seed), {"planning": planning_in, "pidrp": pidrp_in, "routing": routing_in}[problem]
    instance, optimum = _tiny(problem, rng)
    ranges = {"volume": (-4, 9), "time": (-4, 9), "money": (-18, 10), "distance": (-9, 9)}
    while True:
        units = {unit: 10 ** rng.uniform(*span) if rng.random() < 0.6 else 1 for unit, span in ranges.items()}
        try:
            return convert(instance, **units, rng=rng), optimum * units["money"], units
        except ValueError:  # a number is beyond the schema's limits
            continue


def run_on(solver, instance, options=None, **settings):
    hooks = importlib.import_module(f"chipbench.problems.{instance.problem}.hooks")
    [declared] = importlib.import_module(f"chipbench_plugins.{solver}").chipbench_solvers()
    problem, formulations = hooks.chipbench_problems()[0], hooks.chipbench_formulations()
    return record(declared, instance, options, problem=problem, formulations=formulations, **settings)


def outcome(solver, options, instance, optimum, time_limit=20.0):
    """``proved``, ``unproved`` or ``skipped``. Fails on a false claim or an infeasible solution."""
    try:
        run = run_on(solver, instance, options, time_limit=time_limit)
    except Skip as skip:
        assert "out of range" in str(skip)
        return "skipped"
    if math.isinf(optimum):
        assert not run.solutions
        return "proved" if run.claimed_infeasible else "unproved"
    unit = min(run.problem.cost_unit(instance), 1.0)
    assert not run.claimed_infeasible
    assert run.best_bound <= optimum * (1 + 1e-7) + 1e-9 * unit, (run.best_bound, optimum)
    assert not clearly_above(optimum, run.objective, unit), (run.objective, optimum)
    gap = relative_gap(run.objective, run.best_bound, unit)
    return "proved" if gap is not None and gap <= OPTIMAL_GAP else "unproved"
