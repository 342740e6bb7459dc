"""Registers the production, inventory, distribution and routing problem."""

from chipbench import Problem, hookimpl
from chipbench.problems.pidrp.checker import check
from chipbench.problems.pidrp.schema import Instance, Solution


def _size(instance: Instance) -> str:
    counts = {"plant": len(instance.plants), "depot": len(instance.depots), "period": len(instance.periods)}
    return ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())


@hookimpl
def chipbench_problems() -> list[Problem]:
    return [
        Problem(
            "pidrp",
            Instance,
            Solution,
            check,
            description="Production, stocks and truck routes, from the forest to the heating plants",
            default_solver="supply",
            size=_size,
        )
    ]
