"""`chipbench whatif`"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated

import typer

from chipbench.problems.planning.schema import Instance
from chipbench.problems.planning.what_if import study
from chipbench.problems.planning.what_if.study import Row, best_row
from chipbench.problems.planning.what_if.variations import Setting, grid, title, varied
from chipbench.toolkit import commands
from chipbench.toolkit.commands import Attempt, Invocation
from chipbench.toolkit.tables import one_line

_VARY = (
    "holding_cost, demand (1.1 or +10%), hours (45, +5 or 110%), storage, safety_stock or purchase_price, "
    "with its values. Repeat it for a grid."
)


def whatif(
    call: Invocation,
    instance: commands.InstanceArgument,
    vary: Annotated[list[str], typer.Option(metavar="NAME=A,B,C", help=_VARY)],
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
    combinations = {title(settings): settings for settings in grid(vary)}
    base = call.instance(instance, "planning")
    years = {label: varied(base, settings) for label, settings in combinations.items()}
    call.will_write(html, csv, json_file)
    attempts = call.solve(
        years, solver, time_limit=time_limit, memory_limit=memory_limit, seed=seed, threads=threads, jobs=parallel
    )
    rows = [_row(label, combinations[label], year, attempts) for label, year in years.items()]
    call.say_table(*study.table(rows))
    for row in rows:
        for note in row.notes[:1]:
            call.say(one_line(f"{row.title}: {note}"))
    call.write(json_file, {"instance": base.name, "cases": [row.to_data() for row in rows]})
    call.write(csv, study.to_csv(rows))
    if html:
        from chipbench.problems.planning.what_if.page import page  # it imports matplotlib

        name, notice = next(((attempt.solver, attempt.notice) for attempt in attempts.values()), (solver, ""))
        method = f"Each case had up to {time_limit:g} s of {name}, and every plan was checked. {notice}"
        call.write(html, page(base.name, rows, method))
    call.say_written(html, csv, json_file)
    return int(not any(row.plan for row in rows) or any(row.status in ("invalid", "error") for row in rows))


def _row(label: str, settings: Sequence[Setting], year: Instance, attempts: Mapping[str, Attempt]) -> Row:
    if (attempt := attempts.get(label)) is None:
        return Row(settings, "skipped", "The study was interrupted before this case.")
    plans = [attempts[key].solution for key in sorted(attempts, key=lambda key: key != label) if attempts[key].solution]
    message = "" if attempt.reasons else attempt.advice or attempt.message
    return best_row(settings, year, attempt, plans) or Row(settings, attempt.status, message, attempt.reasons)
