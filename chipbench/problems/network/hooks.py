"""Registers the network problem."""

from chipbench import Formulation, Problem, hookimpl
from chipbench.problems._bundled import bundled_folder
from chipbench.problems.network import generator
from chipbench.problems.network.checker import check
from chipbench.problems.network.formulations import FORMULATIONS
from chipbench.problems.network.schema import Instance, Solution


def _size(instance: Instance) -> str:
    sites = len(instance.terminals) + len(instance.plants)
    return f"{len(instance.stands):,} stands, {len(instance.chippers)} chippers, {sites} sites, {instance.weeks} weeks"


@hookimpl
def chipbench_problems() -> list[Problem]:
    return [
        Problem(
            "network",
            Instance,
            Solution,
            check,
            description="Several chippers, terminals and plants, with drying and haulage",
            default_solver="decomp",
            size=_size,
            generate=generator.generate,
            generate_options=generator.OPTIONS,
            bundled=bundled_folder("network"),
        )
    ]


@hookimpl
def chipbench_formulations() -> list[Formulation]:
    return list(FORMULATIONS)
