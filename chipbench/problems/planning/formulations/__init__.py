"""The MIPs of the yearly plan. Their modules import Pyomo, so each is loaded only when a model is built."""

from importlib import import_module
from typing import Any

from chipbench import Formulation
from chipbench.problems.planning.schema import FIRST_RULES


def _declare(name: str, description: str, *, default: bool = False) -> Formulation:
    def build(instance: Any) -> Any:
        return import_module(f"{__name__}.{name}").build(instance)

    return Formulation(name, "planning", build, description=description, default=default, rules=FIRST_RULES)


FORMULATIONS = (
    _declare("tight", "Weekly walks, with year-level connectivity and covers", default=True),
    _declare("thesis", "Section 6.2 of the thesis, corrected"),
)
