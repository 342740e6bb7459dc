"""Registers the routing problem."""

from pathlib import Path
from typing import Any

from chipbench import Formulation, Problem, Reader, hookimpl
from chipbench.problems._bundled import bundled_folder
from chipbench.problems.routing import generator, tsplib
from chipbench.problems.routing.checker import check
from chipbench.problems.routing.doubts import doubts
from chipbench.problems.routing.edge_cases import edge_cases
from chipbench.problems.routing.schema import Instance, Solution
from chipbench.problems.routing.units import cost_unit


def _size(instance: Instance) -> str:
    return f"{len(instance.nodes):,} nodes"


def _flow(instance: Instance) -> Any:
    from chipbench.problems.routing.formulations import build  # it imports Pyomo

    return build(instance)


def _picture(instance: Instance, solution: Solution) -> str | None:
    from chipbench.problems.routing.picture import picture  # it imports matplotlib

    return picture(instance, solution)


@hookimpl
def chipbench_formulations() -> list[Formulation]:
    return [Formulation("flow", "routing", _flow, description="A single-commodity flow along the route", default=True)]


@hookimpl
def chipbench_readers() -> list[Reader]:
    return [
        Reader("tsplib", [".tsp", ".atsp"], tsplib.read_instance),
        Reader("tsplib-tour", [".tour"], tsplib.read_tour, solutions_of="routing"),
    ]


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
            assumed_rules=(),
            size=_size,
            cost_unit=cost_unit,
            generate=generator.generate,
            generate_options=generator.OPTIONS,
            bundled=bundled_folder("routing"),
            picture=_picture,
            starter=Path(__file__).with_name("starter.py"),
            edge_cases=edge_cases,
            doubts=doubts,
        )
    ]
