"""The MIPs of the supply network. Their modules import Pyomo, so each is loaded only when a model is built."""

from functools import partial
from importlib import import_module
from typing import Any

from chipbench import Formulation, Skip
from chipbench.problems.pidrp.schema import Instance

MAX_ARCS = 100_000
"""Depots × periods × plants × (plants + 1)."""


def _build(name: str, instance: Instance) -> Any:
    plants = len(instance.plants)
    arcs = len(instance.depots) * len(instance.periods) * plants * (plants + 1)
    if arcs > MAX_ARCS:
        raise Skip(f"the formulation {name} takes up to {MAX_ARCS:,} arcs over all depots and periods, not {arcs:,}")
    return import_module(f"{__name__}.{name}").build(instance)


def _formulation(name: str, description: str, *, default: bool = False) -> Formulation:
    build = partial(_build, name)
    return Formulation(name, "pidrp", build, description=description, default=default, rules=["whole_amounts"])


FORMULATIONS = (
    _formulation("flow", "Loads on arcs, with lot-sizing cuts", default=True),
    _formulation("thesis", "Section 4.4 of the thesis, corrected"),
)
