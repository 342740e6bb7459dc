"""`chipbench show`"""

import re
from datetime import date, time, timedelta
from pathlib import Path
from typing import Annotated

import typer

from chipbench.cli import common
from chipbench.errors import InputError
from chipbench.io import files


def show(
    instance: common.InstanceArgument,
    solution: common.SolutionArgument,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a page to read and print.")] = None,
    xlsx: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a workbook.")] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the timetable; - is standard output.")] = None,
    start_date: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The Monday of week 1.")] = None,
    day_start: Annotated[str, typer.Option(metavar="HH:MM", help="When a working day begins.")] = "08:00",
    day_hours: Annotated[float, typer.Option(metavar="H", help="The length of a working day.")] = 8,
    policy_share: Annotated[
        str, typer.Option(metavar="P%", help="Today's stock, as a share of mean weekly production.")
    ] = "20%",
    demand_noise: Annotated[
        str, typer.Option(metavar="P%", help="The standard deviation of a week's demand, as a share of it.")
    ] = "10%",
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Show a plan as a schedule: in the terminal, as a page, as a workbook or as CSV."""
    from chipbench.catalog.instances import Catalog
    from chipbench.report.runs import print_verdict
    from chipbench.report.solution import gap_sentence, plain_views
    from chipbench.report.terminal import say

    flags = {
        "start_date": None if start_date is None else _monday(start_date),
        "day_start": _time_of_day(day_start),
        "day_hours": _day_length(day_hours),
        "policy_share": _share("--policy-share", policy_share),
        "demand_noise": _share("--demand-noise", demand_noise),
    }
    case = Catalog(common.load_plugins(plugins_dirs)).case(instance)
    plan, proof = case.read_with_proof(solution)
    verdict = case.check(plan)
    outputs = {form: path for form, path in (("html", html), ("xlsx", xlsx), ("csv", csv)) if path is not None}
    common.check_outputs(outputs.values(), [case.path, solution])
    gap, own = gap_sentence(case, verdict, proof), case.problem.views
    views = own(case.instance, plan, verdict, gap, flags) if own else plain_views(case, plan, verdict, gap)
    if absent := [form for form in outputs if form not in views]:
        raise InputError(f"--{absent[0]}: the problem {case.problem.name!r} has no such view. Leave the flag out.")
    if xlsx == common.STDOUT:
        raise InputError("--xlsx: a workbook cannot go to standard output. Name a file.")
    for path, content in [(path, views[form]()) for form, path in outputs.items()]:
        _write(path, content)
    console = common.results_console(*outputs.values())
    print_verdict(console, verdict)
    if gap:
        say(console, gap)
    if "text" in views:
        say(console, str(views["text"]()))
    for path in outputs.values():
        if path != common.STDOUT:
            say(console, f"Wrote {path}.")
    if not verdict.feasible:
        raise typer.Exit(1)


def _write(path: Path, content: str | bytes) -> None:
    if isinstance(content, str):
        common.write_text(path, content)
        return
    with files.replacing(path) as draft:
        draft.write_bytes(content)


def _monday(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise InputError(f"--start-date: is {text!r}. Give year, month and day, as in 2027-01-04.") from None
    if not 1901 <= day.year <= 9000:
        raise InputError(f"--start-date: is {day}. Give a year from 1901 to 9000.")
    if day.weekday():
        before = day - timedelta(day.weekday())
        raise InputError(f"--start-date: {day} is a {day:%A}. Give a Monday: {before} or {before + timedelta(7)}.")
    return day


def _time_of_day(text: str) -> time:
    if found := re.fullmatch(r"([01]?[0-9]|2[0-3])(?:[:.]([0-5][0-9]))?", text):
        return time(int(found[1]), int(found[2] or 0))
    raise InputError(f"--day-start: is {text!r}. Give a time of day, as in 07:30.")


def _day_length(hours: float) -> float:
    if not 1 <= hours <= 24:
        raise InputError(f"--day-hours: is {hours:g}. Give a number from 1 to 24.")
    return hours


def _share(flag: str, text: str) -> float:
    """A bare number above 1 is refused, since 20 could mean 20% or twenty times."""
    found = re.fullmatch(r"([0-9]{1,4}(?:[.,][0-9]+)?) ?(%?)", text)
    value = float(found[1].replace(",", ".")) if found else 0.0
    if not found or (value > 1 and not found[2]):
        raise InputError(f"{flag}: is {text!r}. Give a percentage with its sign, as in 15%, or a fraction, as in 0.15.")
    return value / 100 if found[2] else value
