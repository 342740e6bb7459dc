"""`chipbench replan`"""

import math
from pathlib import Path
from typing import Annotated

import typer

from chipbench import InputError
from chipbench.problems._forest.replanning import Request
from chipbench.problems.network.replanning import command as network
from chipbench.problems.planning.replanning import command as planning
from chipbench.toolkit import commands
from chipbench.toolkit.commands import Invocation
from chipbench.toolkit.documents import LARGEST

_FROM_WEEK = "The first week that may change, by your own number. [default: the one after the last entry]"
_FREEZE = "Keep so many weeks from then on as they are, if they still work. [default: 2 for a network, else 0]"
_CHANGE_COST = "What a change of a network's stand must save, after those weeks. [default: from the instance's costs]"
_TIME_LIMIT = "Seconds for all its searches together."
_STOCK = "The stock counted at the start of week N; not for a network."
_INSTANCE_OUT = "Write the instance here, with its books corrected; a network needs none."


def replan(
    call: Invocation,
    instance: Annotated[str, typer.Argument(metavar="INSTANCE", help="The whole year, with updated data.")],
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="The plan so far, or its workbook.")],
    actuals: Annotated[
        Path | None, typer.Option(metavar="WORKBOOK", help="The workbook of show --xlsx, with your entries.")
    ] = None,
    from_week: Annotated[str | None, typer.Option(metavar="N", help=_FROM_WEEK)] = None,
    not_chipped: Annotated[
        list[str] | None, typer.Option(metavar="ID,ID", help="Stands of the weeks that are done that were not chipped.")
    ] = None,
    stock: Annotated[float | None, typer.Option(metavar="M3", help=_STOCK)] = None,
    freeze: Annotated[int | None, typer.Option(metavar="WEEKS", min=0, help=_FREEZE)] = None,
    change_cost: Annotated[float | None, typer.Option(metavar="X", help=_CHANGE_COST)] = None,
    solver: commands.SolverSpec = "default",
    time_limit: Annotated[float, typer.Option(metavar="S", help=_TIME_LIMIT)] = commands.DEFAULT_SECONDS,
    memory_limit: commands.MemoryLimit = None,
    seed: commands.Seed = 0,
    threads: commands.Threads = 1,
    out: Annotated[Path | None, typer.Option(metavar="SOLUTION", help="Write the new plan of the year here.")] = None,
    instance_out: Annotated[Path | None, typer.Option(metavar="FILE", help=_INSTANCE_OUT)] = None,
    json_file: commands.JsonFile = None,
) -> int:
    year = call.instance(instance)
    if year.problem not in ("planning", "network"):
        raise InputError(f"{instance}: is an instance of {year.problem!r}. Give one of 'planning' or 'network'.")
    if change_cost is not None and not 0 <= change_cost <= LARGEST:
        raise InputError(f"--change-cost: is {change_cost:g}. Give a cost from 0 to {LARGEST:g}.")
    if not 0 < time_limit < math.inf:
        raise InputError(f"--time-limit: is {time_limit:g}. Give a number of seconds above 0.")
    request = Request(
        solution=solution,
        actuals=actuals,
        from_week=from_week,
        not_chipped=not_chipped or (),
        stock=stock,
        freeze=freeze,
        change_cost=change_cost,
        solver=solver,
        time_limit=time_limit,
        memory_limit=memory_limit,
        seed=seed,
        threads=threads,
        out=out,
        instance_out=instance_out,
        json_file=json_file,
    )
    return network.replan(call, year, request) if year.problem == "network" else planning.replan(call, year, request)
