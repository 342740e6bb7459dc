"""Registers the routing problem."""

from chipbench import Problem, hookimpl
from chipbench.problems.common import bundled_folder
from chipbench.problems.routing import generator
from chipbench.problems.routing.checker import check
from chipbench.problems.routing.schema import Instance, Solution


def _size(instance: Instance) -> str:
    return f"{len(instance.nodes):,} nodes"


@hookimpl
def chipbench_problems() -> list[Problem]:
    return [
        Problem(
            "routing",
            Instance,
            Solution,
            check,
            description="The order of the stands in a visit",
            default_solver="lk",
            size=_size,
            generate=generator.generate,
            generate_options=generator.OPTIONS,
            bundled=bundled_folder("routing"),
        )
    ]
