"""Small random networks with every rule, many of them tight and some infeasible."""

import random

from chipbench.problems.network import Instance


def odd_network(seed):
    rng = random.Random(seed)
    weeks, districts = rng.randint(1, 6), [f"D{d}" for d in range(rng.randint(1, 3))]

    def maybe(chance, **keys):
        return {key: value for key, value in keys.items() if rng.random() < chance}

    def weekly(*choices):
        return [rng.choice(choices) for _ in range(weeks)] if rng.random() < 0.6 else choices[-1]

    def place(id_):
        return {"id": id_, "x": rng.uniform(0, 60), "y": rng.uniform(0, 60)}

    def site(id_):
        stock = {"capacity": rng.choice([0, 80, 300, 900]), "initial_stock": rng.choice([20, 100])}
        limits = {"safety_stock": weekly(0, 30, 10), "max_moisture": rng.choice([40, 45, 50])}
        return place(id_) | maybe(0.5, **stock, holding_cost=rng.choice([0.3, 20])) | maybe(0.3, **limits)

    def stand(number):
        first, due = sorted(rng.randint(1, weeks) for _ in range(2))
        moisture = rng.choice([35, 40, 48, "drying"])
        size = {"volume": rng.choice([0, 60, 150, 300, 1200]), "rate": rng.choice([30, 60, 100])}
        dates = maybe(0.15, earliest_week=first, due_week=due, closed_weeks=[rng.randint(1, weeks)])
        return {"id": f"S{number}", "district": rng.choice(districts), "moisture": moisture} | size | dates

    def chipper(number):
        times = {"hours": weekly(0, 5, 10), "speed_kmh": 40, "move_hours": 1, "setup_hours": rng.choice([0, 0.5, 2])}
        extras = maybe(0.5, overtime_hours=weekly(0, 3), overtime_cost=200, fixed_cost=3000, cost_per_km=5)
        start = {"id": f"C{number}", "start_district": rng.choice(districts), "cost_per_hour": 500}
        return start | times | extras | maybe(0.5, rate_factor=rng.choice([0.6, 1.4]))

    terminals = [
        site(f"T{t}") | maybe(0.5, fixed_cost=900, handling_cost=4, loss=rng.choice([0.02, 0.3]), moisture=44)
        for t in range(rng.randint(0, 2))
    ]
    plants = [
        site(f"P{p}") | {"demand": weekly(0, 250, 90)} | maybe(0.4, purchase_price=weekly(20, 200))
        for p in range(rng.randint(1, 3))
    ]
    size = len(districts) + len(terminals) + len(plants)
    return Instance.model_validate(
        {
            "name": f"odd-{seed}",
            "weeks": weeks,
            "haulage": {"per_tonne": 25, "per_tonne_km": 1},
            "drying": {"drying": [55 - 5 * week for week in range(weeks)]},
            "districts": [place(id_) | maybe(0.2, closed_weeks=[rng.randint(1, weeks)]) for id_ in districts],
            "stands": [stand(number) for number in range(rng.randint(0, 9))],
            "chippers": [chipper(number) for number in range(rng.choice([0, 1, 1, 1, 2, 2, 3]))],
            "terminals": terminals,
            "plants": plants,
        }
        | maybe(0.3, km=[[rng.uniform(0, 150) for _ in range(size)] for _ in range(size)])
    )
