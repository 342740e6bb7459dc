"""What the parts of the model share."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pyomo.environ as pyo

from chipbench.problems.network.arrays import Arrays

Value = Callable[[Any], float]
Assignment = Iterator[tuple[Any, float]]

SLACK = 1e-6
"""What is ruled out before solving must miss by more than this, the checker's tolerance."""
ROUND_OFF = 1e-9
"""A smaller amount is left out of a solution."""


class Builder:
    """A Pyomo model in the making, with the terms of its objective."""

    def __init__(self, data: Arrays) -> None:
        self.data = data
        self.chippers, self.weeks = map(range, data.hours.shape)
        self.districts = range(len(data.move_km))
        self.model = pyo.ConcreteModel(name="network")
        self.model.zero = pyo.Var(bounds=(0, 0))
        self.costs: list[Any] = []

    def variables(self, name: str, index: Iterable[Any], **keywords: Any) -> dict[Any, Any]:
        """Add a named family of variables, which are continuous and not negative unless the keywords say otherwise."""
        family = pyo.Var(list(index), **{"domain": pyo.NonNegativeReals, **keywords})
        self.model.add_component(name, family)
        return dict(family.items())

    def binaries(self, name: str, index: Iterable[Any]) -> dict[Any, Any]:
        return self.variables(name, index, domain=pyo.Binary)

    def add(self, name: str, rows: Iterable[Any]) -> None:
        """Add a named family of constraints."""
        family = pyo.ConstraintList()
        self.model.add_component(name, family)
        for row in rows:
            family.add(row)

    def total(self, terms: Iterable[Any]) -> Any:
        """A sum that stays an expression when it is empty."""
        listed = list(terms)
        return pyo.quicksum(listed) if listed else self.model.zero

    def minimise(self) -> None:
        self.model.cost = pyo.Objective(expr=self.total(self.costs))
