"""Tiny random network instances with every rule, and their optima by brute force."""

import functools
import random

from chipbench.problems.network import Instance
from tests.support.brute_network import brute_force


@functools.cache
def tiny_case(seed):
    """An instance and its optimum, which is infinite if it has no plan. Every third has two chippers."""
    sizes = [{"chippers": 2}, {"stands": 4}, {"districts": 4, "terminals": 2}][seed % 3]
    instance = tiny_instance(seed, **sizes)
    return instance, brute_force(instance)


@functools.cache
def ruled_case(seed):
    """As ``tiny_case``, with begun stands and stands for some chippers only."""
    instance = with_rules(tiny_instance(seed, chippers=1 + seed % 2), seed)
    return instance, brute_force(instance)


def tiny_instance(seed, *, stands=3, districts=3, weeks=3, chippers=1, terminals=1, plants=2):
    """Distances are asymmetric and break the triangle inequality; stands often outlast a week; some have no plan."""
    rng = random.Random(seed)

    def weekly(draw):
        return draw() if rng.random() < 0.3 else [draw() for _ in range(weeks)]

    def sometimes(**keys):
        """Each key with its chance."""
        return {key: value for key, (chance, value) in keys.items() if rng.random() < chance}

    def stand(number):
        earliest = rng.choice([1, 1, 1, rng.randint(1, weeks)])
        return {
            "id": f"S{number}",
            "district": rng.choice(ids),
            "volume": 0 if rng.random() < 0.05 else rng.randint(500, rng.choice([4000, 12000])) / 100,
            "rate": rng.choice([6, 10, 25, 60]),
            "moisture": rng.choice([30, 45, "drying", "drying", "erratic"]),
            "earliest_week": earliest,
            **sometimes(due_week=(0.15, rng.randint(earliest, weeks)), closed_weeks=(0.25, [rng.randint(1, weeks)])),
        }

    def chipper(number):
        return {
            "id": f"C{number}",
            "start_district": rng.choice(ids),
            "hours": weekly(lambda: rng.choice([0, 3, 4, 6, 6, 8, 12, 20]) / chippers),
            "speed_kmh": rng.choice([30, 60]),
            "move_hours": rng.choice([0, 0.5, 1.5]),
            "setup_hours": rng.choice([0, 0.5, 2]),
            "cost_per_hour": rng.choice([0, 5, 30]),
            "cost_per_km": rng.choice([0, 0.5, 2]),
            "rate_factor": rng.choice([0.7, 1, 1.4]),
            "fixed_cost": rng.choice([0, 40, 300 / chippers**2]),
            **sometimes(overtime_hours=(0.6, weekly(lambda: rng.choice([0, 1, 3]))), overtime_cost=(0.8, 25)),
        }

    def stock(id_, capacity, floor):
        return {
            "id": id_,
            "holding_cost": rng.choice([0, 0.5, 3]),
            **sometimes(
                capacity=(0.6, rng.randint(*capacity)),
                initial_stock=(0.4, rng.randint(1, 25)),
                safety_stock=(floor, weekly(lambda: rng.choice([0, 2, 5]))),
                max_moisture=(0.4, rng.choice([35, 45, 50])),
            ),
        }

    def terminal(number):
        costs = {"fixed_cost": rng.choice([0, 20, 150]), "handling_cost": rng.choice([0, 1, 3])}
        wood = {"loss": rng.choice([0, 0.02, 0.3]), "moisture": rng.choice([25, 35, 48])}
        return stock(f"T{number}", (10, 80), 0.1) | costs | wood

    def plant(number):
        price = sometimes(purchase_price=(0.9, weekly(lambda: rng.choice([15, 40, 40, 120]))))
        return (
            stock(f"P{number}", (5, 30), 0.3) | {"demand": weekly(lambda: chippers * rng.randint(0, 300) / 10)} | price
        )

    ids = [f"D{d}" for d in range(rng.choice([districts] * 3 + [rng.randint(1, districts)]))]
    places = range(len(ids) + terminals + plants)
    return Instance.model_validate(
        {
            "name": f"tiny-{seed}",
            "weeks": weeks,
            "haulage": {"per_tonne": rng.choice([0, 4]), "per_tonne_km": rng.choice([0.1, 0.6])},
            "drying": {
                "drying": sorted((rng.randint(25, 60) for _ in range(weeks)), reverse=True),
                "erratic": [rng.randint(25, 60) for _ in range(weeks)],
            },
            "dry_density": rng.choice([0.15, 0.18]),
            "districts": [{"id": id_, **sometimes(closed_weeks=(0.2, [rng.randint(1, weeks)]))} for id_ in ids],
            "stands": [stand(number) for number in range(stands)],
            "chippers": [chipper(number) for number in range(chippers)],
            "terminals": [terminal(number) for number in range(terminals)],
            "plants": [plant(number) for number in range(plants)],
            "km": [[0 if a == b else rng.choice([0, 3, 10, 25, 60, 200]) for b in places] for a in places],
        }
    )


def with_rules(instance, seed, old=None):
    """Some stands are for some chippers only, and some are begun. ``old`` is a solution to stay near."""
    rng, data = random.Random(seed), instance.model_dump()
    for stand in data["stands"]:
        if rng.random() < 0.3:
            stand["chippers"] = [chipper["id"] for chipper in data["chippers"] if rng.random() < 0.6]
    for chipper, stand in zip(data["chippers"], rng.sample(data["stands"], len(data["chippers"])), strict=True):
        if rng.random() < 0.6:
            chipper.update(begun=stand["id"], start_district=stand["district"])
            stand.update(chippers=None, volume=0.5 + stand["volume"] * rng.random())
    if old is not None:
        costs = {key: [rng.choice([0, 1, 20]) for _ in range(instance.weeks)] for key in ("stand_cost", "load_cost")}
        data["baseline"] = old.model_dump(include={"chippers", "transfers"}) | costs
    return Instance.model_validate(data)
