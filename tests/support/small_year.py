"""A network of six weeks, numbered from 51, with two chippers and a plan that is easy to follow by eye."""

from chipbench.problems.network import Instance, Solution

CHIPPER = {"hours": 10, "speed_kmh": 30, "move_hours": 1, "setup_hours": 1, "cost_per_hour": 100, "fixed_cost": 700}
VOLUMES = {"a1": 300, "a2": 300, "a3": 300, "b1": 1200, "b2": 300, "b3": 300, "007": 200}
YEAR = {
    "problem": "network",
    "version": 1,
    "name": "year",
    "weeks": 6,
    "calendar": {"start_date": "2026-12-14", "week_numbers": [51, 52, 53, 1, 2, 3]},
    "haulage": {"per_tonne": 10, "per_tonne_km": 1},
    "districts": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 30, "y": 0}],
    "stands": [{"id": id_, "district": "AB"[id_[0] == "b"], "volume": m3, "rate": 100} for id_, m3 in VOLUMES.items()],
    "chippers": [CHIPPER | {"id": id_, "start_district": "A"} for id_ in ("C1", "C2")],
    "terminals": [{"id": "T", "x": 0, "y": 0, "fixed_cost": 500}],
    "plants": [{"id": "P", "x": 0, "y": 40, "demand": 200, "purchase_price": 300, "holding_cost": 1}],
}
STEPS = [
    {"week": 1, "stand": "a1", "to": {"P": 300}},
    {"week": 1, "stand": "a2", "to": {"P": 100, "T": 200}},
    {"week": 1, "move": "B"},
    {"week": 2, "stand": "b1", "to": {"P": 800}},
    {"week": 3, "stand": "b1", "to": {"P": 400}},
    {"week": 5, "stand": "b2", "to": {"P": 300}},
]
TRANSFERS = [{"week": 2, "terminal": "T", "plant": "P", "amount": 100}]
PLAN = Solution.model_validate({"instance": "year", "chippers": {"C1": STEPS}, "transfers": TRANSFERS})


def year(**changes):
    """Each keyword is an id, with new keys for that stand, chipper, district or site."""
    groups = "stands", "chippers", "districts", "terminals", "plants"
    return Instance.model_validate(YEAR | {g: [each | changes.get(each["id"], {}) for each in YEAR[g]] for g in groups})
