"""Registers the production, inventory, distribution and routing problem."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from chipbench import Formulation, Problem, Reader, hookimpl
from chipbench.problems._bundled import bundled_folder
from chipbench.problems.pidrp import generator, readers
from chipbench.problems.pidrp.checker import check
from chipbench.problems.pidrp.doubts import doubts
from chipbench.problems.pidrp.edge_cases import edge_cases
from chipbench.problems.pidrp.formulations import FORMULATIONS
from chipbench.problems.pidrp.infeasibility import infeasibility
from chipbench.problems.pidrp.readers import dimacs
from chipbench.problems.pidrp.schema import Instance, Solution, rules_used
from chipbench.problems.pidrp.units import cost_unit


def _size(instance: Instance) -> str:
    counts = {"plant": len(instance.plants), "depot": len(instance.depots), "period": len(instance.periods)}
    return ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())


def _picture(instance: Instance, solution: Solution) -> str:
    from chipbench.problems.pidrp.picture import picture  # it imports matplotlib

    return picture(instance, solution)


def _views(*arguments: Any) -> Mapping[str, Callable[[], str | bytes]]:
    from chipbench.problems.pidrp.views import views  # workers need none of it

    return views(*arguments)


@hookimpl
def chipbench_readers() -> list[Reader]:
    return [
        Reader("irp", [".dat"], readers.read_instance, options=readers.OPTIONS),
        Reader("prp", [".prp"], readers.read_instance, options=readers.OPTIONS),
        Reader(
            "dimacs-irp",
            [".txt"],
            dimacs.read_solution,
            solutions_of="pidrp",
            write=dimacs.write_solution,
            recognises=dimacs.is_solution,
        ),
    ]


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
            rules=rules_used,
            assumed_rules=(),
            size=_size,
            cost_unit=cost_unit,
            generate=generator.generate,
            generate_options=generator.OPTIONS,
            bundled=bundled_folder("pidrp"),
            picture=_picture,
            views=_views,
            starter=Path(__file__).with_name("starter.py"),
            edge_cases=edge_cases,
            doubts=doubts,
            why_infeasible=infeasibility,
            infeasible_advice="A plant gets one delivery a period, so the loads may not fit on the trucks. "
            "Try more trucks, a larger truck_capacity or more storage.",
        )
    ]


@hookimpl
def chipbench_formulations() -> list[Formulation]:
    return list(FORMULATIONS)
