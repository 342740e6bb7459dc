"""Where a year stands after some weeks, and the ordinary instance that begins there."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from chipbench.problems._forest.real_world import Calendar
from chipbench.problems.network.replanning.books import by_week
from chipbench.problems.network.schema import Chipper, Instance, Plant, Site, Stand, Terminal


@dataclass(frozen=True, kw_only=True)
class State:
    done: int
    standing: Sequence[Stand]
    """With the m³ that are left."""
    positions: Mapping[str, str]
    begun: Mapping[str, str]
    stocks: Mapping[str, float]
    chippers_paid: Collection[str]
    """Those whose fixed cost is sunk."""
    terminals_paid: Collection[str]

    def rest_of(self, year: Instance) -> Instance:
        """Its weeks count from 1 again, but keep their own numbers and dates."""
        left = year.weeks - self.done
        changes = {
            "weeks": left,
            "drying": {name: curve[self.done :] for name, curve in year.drying.items()},
            "districts": [d.model_copy(update={"closed_weeks": self._ahead(d.closed_weeks)}) for d in year.districts],
            "stands": [self._stand(stand, left) for stand in self.standing],
            "chippers": [self._chipper(chipper) for chipper in year.chippers],
            "terminals": [self._terminal(terminal) for terminal in year.terminals],
            "plants": [self._plant(plant, year.weeks) for plant in year.plants],
            "calendar": (year.calendar or Calendar()).after(self.done, year.weeks),
            "baseline": None,
        }
        return year.model_copy(update=changes)

    def _ahead(self, weeks: Sequence[int] | None) -> list[int] | None:
        return [week - self.done for week in weeks or () if week > self.done] or None

    def _weekly(self, owner: Chipper | Site, *keys: str) -> dict[str, Any]:
        return {key: value[self.done :] for key in keys if isinstance(value := getattr(owner, key), list)}

    def _stand(self, stand: Stand, left: int) -> Stand:
        weeks = {"earliest_week": stand.earliest_week or 0, "due_week": stand.due_week or 0}
        ahead = {key: week - self.done if week > self.done else None for key, week in weeks.items()}
        if ahead["due_week"] and ahead["earliest_week"]:  # a new import may contradict a pin
            ahead["due_week"] = min(max(ahead["due_week"], ahead["earliest_week"]), left)
            ahead["earliest_week"] = min(ahead["earliest_week"], left)
        return stand.model_copy(update={**ahead, "closed_weeks": self._ahead(stand.closed_weeks), "details": None})

    def _chipper(self, chipper: Chipper) -> Chipper:
        changes = {
            "start_district": self.positions[chipper.id],
            "begun": self.begun.get(chipper.id),
            "fixed_cost": 0.0 if chipper.id in self.chippers_paid else chipper.fixed_cost,
        }
        return chipper.model_copy(update=changes | self._weekly(chipper, "hours", "overtime_hours"))

    def _terminal(self, terminal: Terminal) -> Terminal:
        """One that was found to hold more than its capacity is taken to have that much room."""
        stock, capacity = self.stocks[terminal.id], terminal.capacity
        changes = {
            "initial_stock": stock,
            "capacity": max(capacity, stock) if self.done and capacity is not None else capacity,
            "fixed_cost": 0.0 if terminal.id in self.terminals_paid else terminal.fixed_cost,
        }
        return terminal.model_copy(update=changes | self._weekly(terminal, "safety_stock"))

    def _plant(self, plant: Plant, weeks: int) -> Plant:
        """What it holds above its capacity is burnt first, so it takes nothing until there is room again."""
        stock, demand = self.stocks[plant.id], by_week(plant.demand, weeks)[self.done :]
        excess = max(stock - plant.capacity, 0.0) if self.done and plant.capacity is not None else 0.0
        changes = {"initial_stock": stock - excess, "demand": demand}
        for week, burnt in enumerate(demand):
            demand[week], excess = max(burnt - excess, 0.0), max(excess - burnt, 0.0)
        return plant.model_copy(update=changes | self._weekly(plant, "safety_stock", "purchase_price"))
