"""Registers the network problem."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from chipbench import Formulation, Problem, Reader, Verdict, Violation, hookimpl
from chipbench.problems._bundled import bundled_folder
from chipbench.problems._forest.calendar import in_own_weeks
from chipbench.problems._forest.limits import WORKBOOK_SUFFIXES
from chipbench.problems._forest.orders.options import order_options
from chipbench.problems.network import generator
from chipbench.problems.network.checker import check
from chipbench.problems.network.doubts import doubts
from chipbench.problems.network.edge_cases import edge_cases
from chipbench.problems.network.formulations import FORMULATIONS
from chipbench.problems.network.schema import Instance, Solution, rules_used
from chipbench.problems.network.units import cost_unit


def _size(instance: Instance) -> str:
    counts = {"stand": len(instance.stands), "chipper": len(instance.chippers), "plant": len(instance.plants)}
    return ", ".join(f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in (counts | {"week": instance.weeks}).items())


def _why_infeasible(instance: Instance) -> list[Violation]:
    from chipbench.problems.network.infeasibility import infeasibility  # workers need none of it

    return in_own_weeks(instance.calendar, infeasibility(instance))


def _picture(instance: Instance, solution: Solution) -> str:
    from chipbench.problems.network.show.charts import picture  # it imports matplotlib

    return picture(instance, solution)


def _check_recorded(instance: Instance, solution: Solution) -> tuple[Verdict, str] | None:
    from chipbench.problems.network.replanning.split import check_recorded  # workers need none of it

    return check_recorded(instance, solution)


def _views(*arguments: Any) -> Mapping[str, Callable[[], str | bytes]]:
    from chipbench.problems.network.show.views import views  # workers need none of it

    return views(*arguments)


def _remarks(instance: Instance, solution: Solution) -> list[str]:
    from chipbench.problems.network.show.decisions import remarks  # workers need none of it

    return remarks(instance, solution)


def _read_workbook(path: Path, instance: Instance) -> Solution:
    from chipbench.problems.network.replanning.sheets import read_plan  # workers need none of it

    return read_plan(path, instance)


@hookimpl
def chipbench_readers() -> list[Reader]:
    return [Reader("network-workbook", WORKBOOK_SUFFIXES, _read_workbook, solutions_of="network")]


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
            rules=rules_used,
            assumed_rules=(),
            size=_size,
            cost_unit=cost_unit,
            generate=generator.generate,
            generate_options=generator.OPTIONS,
            bundled=bundled_folder("network"),
            picture=_picture,
            views=_views,
            view_options=order_options(day_hours=""),
            remarks=_remarks,
            check_recorded=_check_recorded,
            importer=f"{__package__}.importing.command:import_sheets",
            starter=Path(__file__).with_name("starter.py"),
            edge_cases=edge_cases,
            doubts=doubts,
            why_infeasible=_why_infeasible,
            infeasible_advice="Moves and stands that must be finished may take more hours or storage than the totals "
            "suggest. To see what helps, run chipbench whatif with --vary chippers=+1, hours or purchase_price.",
        )
    ]


@hookimpl
def chipbench_formulations() -> list[Formulation]:
    return list(FORMULATIONS)
