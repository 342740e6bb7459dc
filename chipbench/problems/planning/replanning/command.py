"""`chipbench replan`"""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipbench.cli import common, outputs
from chipbench.errors import InputError
from chipbench.harness.job import Limits

if TYPE_CHECKING:
    from rich.console import Console

    from chipbench.catalog.cases import Case
    from chipbench.harness.job import Job
    from chipbench.plugin.problem import Violation
    from chipbench.plugin.registry import Registry
    from chipbench.problems.planning.replanning.split import Split
    from chipbench.problems.planning.schema import WeekPlan
    from chipbench.results.record import RunRecord

CountedStock = Annotated[float | None, typer.Option(metavar="M3", help="The stock counted at the start of week N.")]
InstanceOut = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write the instance here, with its books corrected to --stock.")
]


def replan(
    instance: Annotated[str, typer.Argument(metavar="INSTANCE", help="The whole year, with updated data.")],
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="The plan that has been followed so far.")],
    from_week: Annotated[int, typer.Option(metavar="N", help="The first week that may change.")],
    stock: CountedStock = None,
    solver: common.SolverSpec = "default",
    time_limit: common.TimeLimit = common.DEFAULT_SECONDS,
    memory_limit: common.MemoryLimit = None,
    seed: common.Seed = 0,
    threads: common.Threads = 1,
    out: Annotated[Path | None, typer.Option(metavar="SOLUTION", help="Write the new plan of the year here.")] = None,
    instance_out: InstanceOut = None,
    json_file: common.JsonFile = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Keep the weeks that are done, and plan the rest on updated data."""
    from chipbench.cli import explaining, running
    from chipbench.harness.schedule import make_jobs
    from chipbench.io.documents import to_data, to_text
    from chipbench.problems.planning.infeasibility import why_not
    from chipbench.problems.planning.replanning.outcome import choose, print_outcome

    limits = Limits(time_limit, memory_limit, threads)
    case = common.planning_case(registry := common.load_plugins(plugins_dirs), instance)
    common.check_outputs([out, instance_out, json_file], [solution, *running.input_files(registry, [case])])
    console, split = common.results_console(out, instance_out, json_file), _split(case, solution, from_week)
    if stock is not None:
        if out and not instance_out:
            raise InputError("--stock corrects the instance, and the new plan fits only that. Add --instance-out FILE.")
        split = _counted(console, split, stock)
    run, interrupted = None, False
    if reasons := split.faults():
        explaining.print_reasons(console, "The weeks that are done do not fit the updated instance:", reasons)
        outcome = choose(split, None, None)
    else:
        _say_where(console, split)
        rest = replace(case, instance=split.rest())
        (job,) = make_jobs(registry, {case.name: rest}, [solver], [seed], limits)
        run, interrupted = _run(job, reasons := why_not(rest.instance, from_week))
        weeks = _finished(registry, rest, run)
        print_outcome(console, outcome := choose(split, weeks, run.bound))
        _say_what_failed(console, case, run, reasons, planned=outcome.plan is not None)
    common.write_json(json_file, outcome.to_data() | {"reasons": [asdict(reason) for reason in reasons]})
    for path, document in ((out, outcome.plan), (instance_out, split.instance)):
        if path and document and outcome.plan:
            common.write_text(path, to_text(to_data(document)))
    outputs.say_written(console, [out, instance_out, json_file] if outcome.plan else [json_file])
    if interrupted:
        raise typer.Exit(running.INTERRUPTED)
    if not outcome.plan or (run and run.status in ("invalid", "error", "infeasible", "skipped")):
        raise typer.Exit(1)


def _split(case: "Case", path: Path, from_week: int) -> "Split":
    from chipbench.problems.planning.replanning.split import Split

    old, weeks = case.read_with_proof(path, any_name=True)[0], len(case.instance.weeks)
    if not 1 <= from_week <= weeks:
        cure = f"Give a week from 1 to {weeks}" + ", or add weeks to the instance" * (from_week > weeks)
        raise InputError(f"--from-week: is {from_week}, but {case.name!r} has {weeks} week(s). {cure}.")
    if from_week > len(old.weeks) + 1:
        cure = f"Give a --from-week of at most {len(old.weeks) + 1}."
        raise InputError(f"{path}: has {len(old.weeks)} week(s), so it does not say what was done after them. {cure}")
    return Split(case.instance, old, from_week)


def _counted(console: "Console", split: "Split", stock: float) -> "Split":
    from chipbench.io.schemas import LARGEST
    from chipbench.problems.planning.replanning.count import corrections, with_counted_stock
    from chipbench.report.terminal import say

    if not 0 <= stock <= LARGEST:
        raise InputError(f"--stock: is {stock:g}. Give the m³ in the store, from 0 to {LARGEST:g}.")
    if split.done and (capacity := split.instance.storage_capacity) is not None and stock > capacity:
        raise InputError(f"--stock: is {stock:g} m³, but the store holds {capacity:g}. Raise the storage capacity.")
    corrected = with_counted_stock(split.instance, split.done, stock)
    say(console, " ".join(corrections(split.instance, corrected, split.done)))
    return replace(split, instance=corrected)


def _say_where(console: "Console", split: "Split") -> None:
    from chipbench.report.terminal import number, say

    if not split.done:
        say(console, "No week is done yet, so the whole year is planned again.")
        return
    kept = "Week 1 stays as it is" if len(split.done) == 1 else f"Weeks 1 to {len(split.done)} stay as they are"
    begins = f"Week {split.from_week} begins in district {split.start!r} with {number(max(split.stock, 0))} m³ in stock"
    say(console, f"{kept}. {begins}.")


def _run(job: "Job", reasons: "list[Violation]") -> "tuple[RunRecord, bool]":
    """The run, and whether the user interrupted it."""
    from chipbench.cli import explaining, running

    if reasons:
        return explaining.unstarted(job), False
    runs: list[RunRecord] = []
    interrupted = running.run_all([job], 1, lambda _, record: runs.append(record))
    if not runs:
        raise typer.Exit(running.INTERRUPTED)
    return runs[0], interrupted


def _finished(registry: "Registry", rest: "Case", run: "RunRecord") -> "list[WeekPlan] | None":
    """Only the weeks to come are finished, since a finisher may change the order of stands."""
    from chipbench.harness.finishing import finish

    if not run.solution:
        return None
    return list(rest.solution(finish(registry.finishers.values(), rest, run.solution, common.warn)[0]).weeks)


def _say_what_failed(
    console: "Console", case: "Case", run: "RunRecord", reasons: "list[Violation]", *, planned: bool
) -> None:
    from chipbench.cli import explaining

    if run.status in ("invalid", "error", "skipped") or (planned and run.status == "infeasible"):
        common.warn(f"The run of {run.solver} ended as {run.status}: {run.message}")
    if not planned:
        explaining.print_why_not(console, case.problem, run, reasons)
