"""`chipbench replan`"""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from chipbench import InputError
from chipbench.problems.planning.infeasibility import infeasibility
from chipbench.problems.planning.replanning.count import corrections, with_counted_stock
from chipbench.problems.planning.replanning.outcome import choose, print_outcome
from chipbench.problems.planning.replanning.split import Split
from chipbench.problems.planning.schema import Instance, Solution
from chipbench.toolkit import commands
from chipbench.toolkit.commands import Attempt, Invocation
from chipbench.toolkit.documents import LARGEST
from chipbench.toolkit.tables import number

CountedStock = Annotated[float | None, typer.Option(metavar="M3", help="The stock counted at the start of week N.")]
InstanceOut = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write the instance here, with its books corrected to --stock.")
]


def replan(
    call: Invocation,
    instance: Annotated[str, typer.Argument(metavar="INSTANCE", help="The whole year, with updated data.")],
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="The plan that has been followed so far.")],
    from_week: Annotated[int, typer.Option(metavar="N", help="The first week that may change.")],
    stock: CountedStock = None,
    solver: commands.SolverSpec = "default",
    time_limit: commands.TimeLimit = commands.DEFAULT_SECONDS,
    memory_limit: commands.MemoryLimit = None,
    seed: commands.Seed = 0,
    threads: commands.Threads = 1,
    out: Annotated[Path | None, typer.Option(metavar="SOLUTION", help="Write the new plan of the year here.")] = None,
    instance_out: InstanceOut = None,
    json_file: commands.JsonFile = None,
) -> int:
    year = call.instance(instance, "planning")
    split = _split(year, call.solution(solution, year, any_name=True), solution, from_week)
    call.will_write(out, instance_out, json_file)
    if stock is not None:
        if out and not instance_out:
            raise InputError("--stock corrects the instance, and the new plan fits only that. Add --instance-out FILE.")
        split = _counted(call, split, stock)
    attempt = None
    if reasons := split.faults():
        call.say_reasons(reasons, "The weeks that are done do not fit the updated instance:")
        outcome = choose(split, None, None)
    else:
        _say_where(call, split)
        attempt = call.solve(
            {year.name: split.rest()},
            solver,
            time_limit=time_limit,
            memory_limit=memory_limit,
            seed=seed,
            threads=threads,
            finish=True,  # only the weeks to come, since a finisher may change the order of stands
            why_infeasible=lambda rest: infeasibility(rest, from_week),
        ).get(year.name)
        if attempt is None:
            return 1
        reasons = list(attempt.reasons)
        outcome = choose(split, attempt.solution.weeks if attempt.solution else None, attempt.bound)
        print_outcome(call, outcome)
        _say_what_failed(call, attempt, planned=outcome.plan is not None)
    call.write(json_file, outcome.to_data() | {"reasons": [asdict(reason) for reason in reasons]})
    if outcome.plan:
        call.write(out, outcome.plan)
        call.write(instance_out, split.instance)
    call.say_written(*([out, instance_out] if outcome.plan else []), json_file)
    failed = attempt is not None and attempt.status in ("invalid", "error", "infeasible", "skipped")
    return int(failed or not outcome.plan)


def _split(year: Instance, old: Solution, path: Path, from_week: int) -> Split:
    weeks = len(year.weeks)
    if not 1 <= from_week <= weeks:
        cure = f"Give a week from 1 to {weeks}" + ", or add weeks to the instance" * (from_week > weeks)
        raise InputError(f"--from-week: is {from_week}, but {year.name!r} has {weeks} week(s). {cure}.")
    if from_week > len(old.weeks) + 1:
        cure = f"Give a --from-week of at most {len(old.weeks) + 1}."
        raise InputError(f"{path}: has {len(old.weeks)} week(s), so it does not say what was done after them. {cure}")
    return Split(year, old, from_week)


def _counted(call: Invocation, split: Split, stock: float) -> Split:

    if not 0 <= stock <= LARGEST:
        raise InputError(f"--stock: is {stock:g}. Give the m³ in the store, from 0 to {LARGEST:g}.")
    if split.done and (capacity := split.instance.storage_capacity) is not None and stock > capacity:
        raise InputError(f"--stock: is {stock:g} m³, but the store holds {capacity:g}. Raise the storage capacity.")
    corrected = with_counted_stock(split.instance, split.done, stock)
    call.say(" ".join(corrections(split.instance, corrected, split.done)))
    return replace(split, instance=corrected)


def _say_where(call: Invocation, split: Split) -> None:

    if not split.done:
        call.say("No week is done yet, so the whole year is planned again.")
        return
    kept = "Week 1 stays as it is" if len(split.done) == 1 else f"Weeks 1 to {len(split.done)} stay as they are"
    begins = f"Week {split.from_week} begins in district {split.start!r} with {number(max(split.stock, 0))} m³ in stock"
    call.say(f"{kept}. {begins}.")


def _say_what_failed(call: Invocation, attempt: Attempt, *, planned: bool) -> None:
    if attempt.status in ("invalid", "error", "skipped") or (planned and attempt.status == "infeasible"):
        call.warn(f"The run of {attempt.solver} ended as {attempt.status}: {attempt.message}")
    if not planned and attempt.reasons:
        call.say_reasons(attempt.reasons)
    elif not planned and attempt.advice:
        call.say(attempt.advice)
