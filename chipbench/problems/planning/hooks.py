"""Registers the planning problem."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from chipbench import Formulation, Problem, Reader, Violation, hookimpl
from chipbench.problems._bundled import bundled_folder
from chipbench.problems._forest.calendar import in_own_weeks
from chipbench.problems._forest.limits import WORKBOOK_SUFFIXES
from chipbench.problems.planning import generator
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.edge_cases import edge_cases
from chipbench.problems.planning.formulations import FORMULATIONS
from chipbench.problems.planning.schema import FIRST_RULES, Instance, Solution, rules_used
from chipbench.problems.planning.show.options import OPTIONS as VIEW_OPTIONS
from chipbench.problems.planning.units import cost_unit


def _size(instance: Instance) -> str:
    return f"{len(instance.stands):,} stands, {len(instance.districts)} districts, {len(instance.weeks)} weeks"


def _picture(instance: Instance, solution: Solution) -> str | None:
    from chipbench.problems.planning.picture import picture  # it imports matplotlib

    return picture(instance, solution)


def _why_infeasible(instance: Instance) -> list[Violation]:
    from chipbench.problems.planning.infeasibility import infeasibility  # workers need none of it

    return in_own_weeks(instance.calendar, infeasibility(instance))


def _views(*arguments: Any) -> Mapping[str, Callable[[], str | bytes]]:
    from chipbench.problems.planning.show.views import views  # workers need none of it

    return views(*arguments)


def _read_workbook(path: Path, instance: Instance) -> Solution:
    from chipbench.problems.planning.replanning.sheets import read_plan  # workers need none of it

    return read_plan(path, instance)


@hookimpl
def chipbench_readers() -> list[Reader]:
    return [Reader("planning-workbook", WORKBOOK_SUFFIXES, _read_workbook, solutions_of="planning")]


@hookimpl
def chipbench_problems() -> list[Problem]:
    return [
        Problem(
            "planning",
            Instance,
            Solution,
            check,
            description="The yearly plan of one chipper",
            default=True,
            default_solver="decomp",
            size=_size,
            cost_unit=cost_unit,
            rules=rules_used,
            assumed_rules=FIRST_RULES,
            generate=generator.generate,
            generate_options=generator.OPTIONS,
            bundled=bundled_folder("planning"),
            picture=_picture,
            views=_views,
            view_options=VIEW_OPTIONS,
            importer=f"{__package__}.importing.command:import_sheets",
            starter=Path(__file__).with_name("starter.py"),
            edge_cases=edge_cases,
            why_infeasible=_why_infeasible,
            infeasible_advice="Whole stands and moves may take more hours or storage than the totals suggest. "
            "To see what helps, run chipbench whatif with --vary hours=+2,+5, or vary purchase_price or storage.",
        )
    ]


@hookimpl
def chipbench_formulations() -> list[Formulation]:
    return list(FORMULATIONS)
