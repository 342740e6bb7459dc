"""The MIP of the network. Its modules import Pyomo, so they are loaded only when a model is built."""

from typing import Any

from chipbench import Formulation
from chipbench.problems.network.schema import Instance


def _build(instance: Instance) -> Any:
    from chipbench.problems.network.formulations.tight import build

    return build(instance)


FORMULATIONS = (
    Formulation(
        "tight",
        "network",
        _build,
        description="Weekly walks, and stands that carry over",
        default=True,
        rules=["chippers"],
    ),
)
