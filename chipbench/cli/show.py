"""`chipbench show`"""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from chipbench.cli import common
from chipbench.cli.flags import flags_of, option_flags, with_flags
from chipbench.errors import InputError
from chipbench.plugin.options import flag_of, resolve_flags
from chipbench.plugin.problem import Problem
from chipbench.plugin.registry import Registry


def build(registry: Registry, problem: str | None) -> Callable[..., None]:
    """Show a plan as a schedule: in the terminal, as a page, a workbook, CSV, a calendar or a map."""
    problems = [registry.default_problem(), *registry.problems.values()]
    options = option_flags(option for each in problems for option in each.view_options or ())
    own = flags_of(_show, 1)
    flags = own | {name: flag for name, flag in options.items() if name not in own}
    return with_flags(partial(_show, registry), flags, build.__doc__)


def _show(
    registry: Registry,
    /,
    context: typer.Context,
    instance: common.InstanceArgument,
    solution: common.SolutionArgument,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a page to read and print.")] = None,
    xlsx: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a workbook.")] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the timetable; - is standard output.")] = None,
    deliveries: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the deliveries as CSV.")] = None,
    ics: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a calendar, or update one.")] = None,
    geojson: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a map for a GIS.")] = None,
    plugins_dirs: common.PluginsDirs = None,
    **options: Any,
) -> None:
    from chipbench.catalog.instances import Catalog
    from chipbench.report.runs import print_verdict
    from chipbench.report.solution import gap_sentence, plain_views
    from chipbench.report.terminal import say

    case = Catalog(registry).case(instance)
    typed = {name: value for name, value in options.items() if _was_typed(context, name)}
    flags = _view_flags(registry, case.problem, typed)
    plan, proof = case.read_with_proof(solution)
    verdict, recorded = case.check_recorded(plan)
    asked = {"html": html, "xlsx": xlsx, "csv": csv, "deliveries": deliveries, "ics": ics, "geojson": geojson}
    outputs = {form: path for form, path in asked.items() if path is not None}
    common.check_outputs(outputs.values(), [case.path, solution])
    gap, own = recorded or gap_sentence(case, verdict, proof), case.problem.views
    views = own(case.instance, plan, verdict, gap, flags) if own else plain_views(case, plan, verdict, gap)
    if absent := [form for form in outputs if form not in views]:
        raise InputError(f"--{absent[0]}: the problem {case.problem.name!r} has no such view. Leave the flag out.")
    if xlsx == common.STDOUT:
        raise InputError("--xlsx: a workbook cannot go to standard output. Name a file.")
    contents = {form: views[form]() for form in sorted(outputs, key=lambda form: form != "ics")}  # it may refuse
    if ics and isinstance(calendar := contents["ics"], bytes):
        from chipbench.io.calendars import superseding

        contents["ics"] = superseding(ics, calendar)
    for form, path in outputs.items():
        common.write(path, contents[form])
    console = common.results_console(*outputs.values())
    print_verdict(console, verdict)
    if gap:
        say(console, gap)
    if "text" in views:
        say(console, str(views["text"]()))
    for path in outputs.values():
        if common.was_written(path):
            say(console, f"Wrote {path}.")
    if not verdict.feasible:
        raise typer.Exit(1)


def _was_typed(context: typer.Context, name: str) -> bool:
    source = context.get_parameter_source(name)
    return source is not None and source.name == "COMMANDLINE"


def _view_flags(registry: Registry, problem: Problem, typed: Mapping[str, Any]) -> dict[str, Any]:
    declared = (registry.default_problem() if problem.view_options is None else problem).view_options or ()
    if foreign := sorted(typed.keys() - {option.name for option in declared}):
        raise InputError(f"{flag_of(foreign[0])}: is not for the problem {problem.name!r}. Leave the flag out.")
    if empty := [option.name for option in declared if typed.get(option.name) == option.default == ""]:
        raise InputError(f"{flag_of(empty[0])}: is empty. Give a value, or leave the flag out.")
    return resolve_flags("show", declared, typed)
