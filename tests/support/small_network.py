"""A network of two weeks with one of everything, and a plan that pays every kind of cost."""

from chipbench.problems.network import Instance, Solution
from chipbench.problems.network.checker import check

AT_40, AT_50 = 10.544 / 3.6, 8.38 / 3.6
"""MWh per tonne."""
DRY, WET = 0.25 * AT_40, 0.3 * AT_50
"""MWh per m³."""
CHIPPER = {"id": "C", "start_district": "A", "hours": 8, "speed_kmh": 30, "move_hours": 1, "setup_hours": 1}
COSTS = {"cost_per_hour": 100, "cost_per_km": 2, "fixed_cost": 700, "overtime_hours": 2, "overtime_cost": 50}
NETWORK = {
    "problem": "network",
    "version": 1,
    "name": "small",
    "weeks": 2,
    "haulage": {"per_tonne": 10, "per_tonne_km": 1},
    "drying": {"fresh": [50, 45]},
    "districts": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 30, "y": 0}],
    "stands": [
        {"id": "a", "district": "A", "volume": 600, "rate": 50, "moisture": "fresh"},
        {"id": "b", "district": "B", "volume": 200, "rate": 50},
    ],
    "chippers": [CHIPPER | COSTS | {"rate_factor": 2}],
    "terminals": [{"id": "T", "x": 0, "y": 0, "fixed_cost": 500, "handling_cost": 3, "loss": 0.1, "holding_cost": 1}],
    "plants": [{"id": "P", "x": 0, "y": 40, "demand": [150, 300], "purchase_price": [900, 200], "holding_cost": 2}],
}
PLAN = {
    "problem": "network",
    "version": 1,
    "instance": "small",
    "chippers": {
        "C": [
            {"week": 1, "stand": "a", "to": {"P": 300}},
            {"week": 1, "stand": "a", "to": {"T": 300}},
            {"week": 1, "move": "B"},
            {"week": 2, "stand": "b", "to": {"P": 200}},
        ]
    },
    "transfers": [{"week": 2, "terminal": "T", "plant": "P", "amount": 100}],
    "purchases": [{"week": 2, "plant": "P", "amount": 20}],
}


def changed(**changes):
    """The network's data. A dict for a list changes that list's first entry, and anything else replaces the key."""
    return NETWORK | {
        key: [NETWORK[key][0] | new, *NETWORK[key][1:]]
        if isinstance(new, dict) and key not in ("drying", "haulage")
        else new
        for key, new in changes.items()
    }


def network(**changes):
    return Instance.model_validate(changed(**changes))


def verdict_of(plan=None, **changes):
    return check(network(**changes), Solution.model_validate(PLAN | (plan or {})))
