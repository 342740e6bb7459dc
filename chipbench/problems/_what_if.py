"""`chipbench whatif`"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from chipbench import InputError
from chipbench.problems._forest.what_if import study
from chipbench.problems._forest.what_if.change import NOISE_SEEDS
from chipbench.problems._forest.what_if.settings import grid, title
from chipbench.problems._forest.what_if.study import Row
from chipbench.problems.network import what_if as network
from chipbench.problems.planning import what_if as planning
from chipbench.toolkit import commands
from chipbench.toolkit.commands import Attempt, Invocation
from chipbench.toolkit.tables import number, one_line

_SUBJECTS = {"planning": planning.SUBJECT, "network": network.SUBJECT}
_INTERRUPTED = "The study was interrupted before this case."
_VARY = (
    "holding_cost, demand (1.1 or +10%), hours (45, +5 or 110%), storage, safety_stock or purchase_price, "
    "with its values. For a network also chippers (+1), without (C1 or each), open, new_terminal, fixed_cost, haulage, "
    "wet_summer (+5) and cold_winter (+15%); storage:P1 varies one site's. Repeat it for a grid."
)


def whatif(
    call: Invocation,
    instance: commands.InstanceArgument,
    vary: Annotated[list[str], typer.Option(metavar="NAME=A,B,C", help=_VARY)],
    separately: Annotated[bool, typer.Option("--separately", help="Try each value alone, not in a grid.")] = False,
    solver: commands.SolverSpec = "default",
    time_limit: commands.TimeLimit = commands.DEFAULT_SECONDS,
    memory_limit: commands.MemoryLimit = None,
    seed: commands.Seed = 0,
    threads: commands.Threads = 1,
    parallel: Annotated[int, typer.Option("--jobs", metavar="N", min=1, help="Cases to solve at a time.")] = 1,
    html: commands.HtmlFile = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the table as CSV here.")] = None,
    json_file: commands.JsonFile = None,
) -> int:
    base = call.instance(instance)
    if (subject := _SUBJECTS.get(base.problem)) is None:
        raise InputError(f"{instance}: is an instance of {base.problem!r}. Give one of 'planning' or 'network'.")
    cases = grid(vary, subject.variables(base), separately)
    years = {title(settings): subject.varied(base, settings) for settings in cases}
    unchanged = [] if subject.finding else [label for label, year in years.items() if year == base]
    if not unchanged:
        cases, years = [(), *cases], {title(()): subject.varied(base, ())} | years
    first = unchanged[0] if unchanged else title(())
    blank = {title(each): Row(subject, each, "skipped", _INTERRUPTED, base=title(each) == first) for each in cases}
    call.will_write(html, csv, json_file)
    solve = partial(call.solve, solver=solver, time_limit=time_limit, memory_limit=memory_limit, threads=threads)
    attempts = solve(years, seed=seed, jobs=parallel)
    noisy = attempts.get(first) if subject.finding else None
    repeats = _repeats(call, noisy, lambda other: solve({first: base}, seed=seed ^ other))
    rows = _rows(blank, base, years, attempts, repeats)
    as_it_is = next(row for row in rows if row.base)
    costs = [each.objective for each in repeats if each.objective is not None]
    spread = max(costs) - (as_it_is.cost or 0.0) if len(costs) > 1 else 0.0
    rows = [study.compared(row, as_it_is, base, years[row.title], spread) for row in rows]
    noise = f"The solver's noise: its plans for the instance as it is differ by {number(spread)}." * (spread > 0)
    call.say_table(*study.table(rows))
    for row in rows:
        for note in (row.notes or [row.finding] * bool(row.finding))[:1]:
            call.say(one_line(f"{row.title}: {note}"))
    if noise:
        call.say(noise)
    listed = [
        row for row in rows if row.settings or subject.finding
    ]  # programs count on a yearly plan's being the grid
    measured = {"noise": spread if len(costs) > 1 else None} if subject.finding else {"base": as_it_is.to_data()}
    call.write(json_file, {"instance": base.name, **measured, "cases": [row.to_data() for row in listed]})
    call.write(csv, study.to_csv(listed))
    if html:
        from chipbench.problems._forest.what_if.page import page  # it imports matplotlib

        name, notice = next(((attempt.solver, attempt.notice) for attempt in attempts.values()), (solver, ""))
        method = f"Each case had up to {time_limit:g} s of {name}, and every plan was checked."
        call.write(html, page(base.name, base.calendar, rows, " ".join(filter(None, [method, noise, notice]))))
    call.say_written(html, csv, json_file)
    return int(not any(row.plan for row in listed) or any(row.status in ("invalid", "error") for row in rows))


def _repeats(call: Invocation, first: Attempt | None, again: Callable[[int], Mapping[str, Attempt]]) -> list[Attempt]:
    """The runs of the instance as it is, if that is a case: one, or more with other seeds if it left a gap."""
    runs = [first] if first else []
    for other in range(1, NOISE_SEEDS) if first and first.status == "feasible" else ():
        if not call.interrupted:
            runs += again(other).values()
    return runs


def _rows(
    blank: Mapping[str, Row],
    base: Any,
    years: Mapping[str, Any],
    attempts: Mapping[str, Attempt],
    repeats: list[Attempt],
) -> list[Row]:
    rows = dict(blank)
    for label, attempt in attempts.items():
        runs = [attempt, *(other for other in (*attempts.values(), *repeats[1:]) if other is not attempt)]
        message = "" if attempt.reasons else attempt.advice or attempt.message
        case = replace(blank[label], status=attempt.status, message=message, reasons=attempt.reasons)
        rows[label] = study.best_row(case, base, years[label], attempt, [run.solution for run in runs if run.solution])
    return list(rows.values())
