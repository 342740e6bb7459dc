"""Registers the milp problem."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from chipbench import Formulation, Problem, Reader, hookimpl
from chipbench.problems._bundled import bundled_folder
from chipbench.problems.milp import generator, sol
from chipbench.problems.milp.checker import check
from chipbench.problems.milp.edge_cases import edge_cases
from chipbench.problems.milp.schema import Instance, Solution


def _size(instance: Instance) -> str:
    kinds, rows = instance.variables.kinds, instance.constraints
    integers = kinds.count("I") + kinds.count("N")
    return f"{len(rows.names):,} rows, {len(kinds):,} columns ({integers:,} integer), {len(rows.columns):,} nonzeros"


def _cost_unit(instance: Instance) -> float:
    """A middling cost, since the least may be mere noise."""
    sizes = sorted(abs(cost) for cost in instance.variables.objective if cost)
    return sizes[(len(sizes) - 1) // 2] if sizes else 1.0


def _doubts(instance: Instance) -> Iterator[str]:
    variables = instance.variables
    columns = zip(variables.names, variables.kinds, variables.lower, variables.upper, strict=True)
    negative = (name for name, kind, lower, upper in columns if kind in "CI" and lower == 0 > (upper or 0))
    for name in islice(negative, 1):
        yield f"{name} has a negative upper bound, but its lower bound is 0. If it has none, say so in the file."


def _build(instance: Instance) -> Any:
    from chipbench.problems.milp.formulations import build  # it imports SciPy

    return build(instance)


def _read(path: Path) -> Instance:
    from chipbench.problems.milp.reading.models import read_model

    return read_model(path)


@hookimpl
def chipbench_formulations() -> list[Formulation]:
    return [Formulation("as-written", "milp", _build, description="The model as it is written", default=True)]


@hookimpl
def chipbench_readers() -> list[Reader]:
    return [
        Reader("mps-lp", [".mps", ".lp", ".mps.gz", ".lp.gz"], _read),
        Reader("miplib-sol", [".sol"], sol.read_solution, solutions_of="milp", write=sol.write_solution),
    ]


@hookimpl
def chipbench_problems() -> list[Problem]:
    return [
        Problem(
            "milp",
            Instance,
            Solution,
            check,
            description="Anyone's mixed-integer linear program",
            default_solver="highs",
            assumed_rules=(),
            size=_size,
            maximises=lambda instance: instance.sense == "maximise",
            cost_unit=_cost_unit,
            generate=generator.generate,
            generate_options=generator.OPTIONS,
            bundled=bundled_folder("milp"),
            view_options=(),
            starter=Path(__file__).with_name("starter.py"),
            edge_cases=edge_cases,
            doubts=_doubts,
        )
    ]
