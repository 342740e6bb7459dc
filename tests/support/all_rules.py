"""Random planning instances in which every optional rule is on."""

import random

from chipbench.problems.planning import Instance
from chipbench.problems.planning.generator import generate_with_plan


def with_all_rules(seed, *, stands, districts, weeks):
    """The start district and the stands' weeks fit the generator's tour. A few cases have no plan within the store."""
    rng = random.Random(seed)
    holding_cost = rng.choice([0.5, 2, 10])
    instance, tour = generate_with_plan(
        seed, stands=stands, districts=districts, weeks=weeks, holidays=1, hours=24, holding_cost=holding_cost
    )
    data = instance.model_dump()
    weekly = sum(week.demand for week in instance.weeks) / weeks
    data["chipper"]["start_district"] = instance.districts[tour.route[0][0]].id
    toured = [
        (stand, week + 1) for stand, week in zip(data["stands"], tour.stand_week.tolist(), strict=True) if week >= 0
    ]
    for stand, week in rng.sample(toured, len(toured) // 5 + 1):
        stand["due_week"] = rng.randint(week, weeks)
    for stand in rng.sample(data["stands"], stands // 4):
        stand["earliest_week"] = rng.randint(1, stand["due_week"] or weeks)
    rules = {
        "storage_capacity": round(weekly * rng.uniform(0.8, 2)),
        "safety_stock": round(weekly * rng.uniform(0.05, 0.2)),
        "purchase_price": rng.choice([8, 30, 100]),
    }
    return Instance.model_validate(data | rules)
