"""The problem ``gate``: in which order should the trucks that wait at a heating plant unload?

One truck unloads at a time, and each costs money until it leaves: the total weighted completion time on one machine.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import chipbench
from chipbench.toolkit import documents, tables
from chipbench.toolkit.documents import Amount, Id, Positive, Strict


class Truck(Strict):
    minutes: Positive
    cost_per_minute: Amount


class Instance(Strict):
    problem: Literal["gate"] = "gate"
    version: Literal[1] = 1
    name: Id
    trucks: dict[Id, Truck]


class Solution(Strict):
    problem: Literal["gate"] = "gate"
    version: Literal[1] = 1
    instance: Id
    order: list[Id]


def departures(instance: Instance, solution: Solution) -> Iterator[tuple[str, float]]:
    """Each known truck, with the minute at which it leaves."""
    minute = 0.0
    for name in filter(instance.trucks.__contains__, solution.order):
        minute += instance.trucks[name].minutes
        yield name, minute


def check(instance: Instance, solution: Solution) -> chipbench.Verdict:
    turns = Counter(solution.order)
    violations = [
        chipbench.Violation("once", f"truck {name!r} unloads {turns[name]} times, not {due}", {"truck": name})
        for name in {**instance.trucks, **turns}
        if turns[name] != (due := int(name in instance.trucks))
    ]
    cost = sum(minute * instance.trucks[name].cost_per_minute for name, minute in departures(instance, solution))
    return chipbench.Verdict(cost, violations, {"waiting": cost})


def read(path: Path) -> Instance:
    """A line for each truck: its name, its minutes and its cost per minute."""
    trucks = {}
    for number, line in enumerate(documents.read_text(path).splitlines(), start=1):
        if words := line.partition("#")[0].split():
            try:
                name, minutes, cost = words
                truck = {"minutes": float(minutes), "cost_per_minute": float(cost)}
            except ValueError:
                raise chipbench.InputError(f"{path}: line {number}: is no truck. Write it as: Red 30 1.5") from None
            if name in trucks:
                raise chipbench.InputError(f"{path}: line {number}: {name!r} stands above too. Rename one of them.")
            trucks[name] = truck
    return documents.validate(Instance, {"name": path.stem, "trucks": trucks}, str(path))


def views(
    instance: Instance, solution: Solution, verdict: chipbench.Verdict, gap: str, flags: Mapping[str, Any]
) -> dict[str, Callable[[], str | bytes]]:
    headers, opens = ["truck", "leaves"], 60 * flags["opens"]
    rows = [(name, "{:02}:{:02}".format(*divmod(round(opens + at), 60))) for name, at in departures(instance, solution)]
    return {"text": lambda: tables.text_table(headers, rows), "csv": lambda: tables.csv_text(headers, rows)}


def first_come(instance: Instance, run: chipbench.Run) -> None:
    run.submit(Solution(instance=instance.name, order=list(instance.trucks)))


def smith(instance: Instance, run: chipbench.Run) -> None:
    """Smith's rule, which is optimal: the highest cost for each minute of unloading goes first."""
    trucks = instance.trucks
    order = sorted(trucks, key=lambda name: -trucks[name].cost_per_minute / trucks[name].minutes)
    run.submit(Solution(instance=instance.name, order=order))


def faster_gate(
    call: Any,  # a chipbench.toolkit.commands.Invocation, which `chipbench --help` need not import
    instance: Annotated[str, typer.Argument(metavar="INSTANCE", help="A queue of trucks.")],
    save: Annotated[float, typer.Option(metavar="MINUTES", min=0, help="What each truck would save.")] = 5,
) -> int:
    today = call.instance(instance, "gate")
    data = documents.to_data(today)
    for truck in data["trucks"].values():
        truck["minutes"] -= save
    attempts = call.solve({"today": today, "faster": documents.validate(Instance, data, f"With --save {save:g}")})
    call.say_table(["gate", "cost"], [(case, tables.number(a.objective)) for case, a in attempts.items()], ["cost"])
    return 0 if all(attempt.solution for attempt in attempts.values()) else 1


@chipbench.hookimpl
def chipbench_problems() -> list[chipbench.Problem]:
    return [
        chipbench.Problem(
            "gate",
            Instance,
            Solution,
            check,
            description="The order in which trucks unload",
            default_solver="smith",
            size=lambda instance: tables.count(len(instance.trucks), "truck"),
            assumed_rules=[],
            views=views,
            view_options=[chipbench.Option("opens", 7, "The hour at which the gate opens.", minimum=0, maximum=23)],
        )
    ]


@chipbench.hookimpl
def chipbench_readers() -> list[chipbench.Reader]:
    return [chipbench.Reader("gate", [".gate"], read)]


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [chipbench.Solver("first-come", ["gate"], first_come), chipbench.Solver("smith", ["gate"], smith)]


@chipbench.hookimpl
def chipbench_commands() -> list[chipbench.Command]:
    return [chipbench.Command("faster-gate", faster_gate, "Say what a faster gate is worth.", audience="planners")]
