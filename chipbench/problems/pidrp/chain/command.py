"""`chipbench chain`"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import chipbench
from chipbench import InputError
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.settings import Settings, named_columns
from chipbench.problems.pidrp import Instance
from chipbench.problems.pidrp.chain.link import Fleet, link, loads_needed, trucks_that_suffice
from chipbench.problems.pidrp.chain.plants import PLANTS, read_network
from chipbench.toolkit import commands
from chipbench.toolkit.commands import Invocation

_Decimal = StrEnum("_Decimal", "point comma")
_Unit = StrEnum("_Unit", "m km degrees")
_LOAD, _COST_PER_KM, _TRIPS = 90.0, 10.0, 5
_MOST = 1_000_000


def chain(
    call: Invocation,
    instance: commands.InstanceArgument,
    solution: commands.SolutionArgument,
    plants: Annotated[Path, typer.Option(metavar="FILE", help="A sheet with name, x, y, share and storage.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Write the instance here; - is standard output.")],
    truck_load: Annotated[
        float | None, typer.Option(metavar="X", help="m³ in one truckload.", show_default=f"{_LOAD:g}")
    ] = None,
    cost_per_km: Annotated[
        float | None, typer.Option(metavar="X", help="The cost of a truck's km.", show_default=f"{_COST_PER_KM:g}")
    ] = None,
    trucks: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=_MOST, help="Trucks at each depot.", show_default="no limit")
    ] = None,
    trips: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            max=_MOST,
            help="How often a week a truck drives its route.",
            show_default=f"up to {_TRIPS}",
        ),
    ] = None,
    depot: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A row where trucks start. Repeatable.")
    ] = None,
    name: Annotated[str, typer.Option(metavar="TEXT", help="The instance's name.", show_default="from --out")] = "",
    column: Annotated[list[str] | None, typer.Option(metavar="FIELD=HEADER", help="Name a column. Repeatable.")] = None,
    decimal: Annotated[_Decimal | None, typer.Option(help="The decimal mark, where 1,234 is in doubt.")] = None,
    position_unit: Annotated[_Unit | None, typer.Option(help="The unit of x and y.")] = None,
) -> None:
    year = call.instance(instance, "planning")
    plan = call.solution(solution, year)
    call.will_write(out, inputs=[plants])
    if broken := chipbench.check(year, plan).violations:
        raise InputError(f"{solution}: is infeasible ({broken[0].message}). Mend it, or solve the instance again.")
    name = name or (f"{year.name[:194]}-chain" if out == commands.STDOUT else out.stem[:200])
    account = Account(
        Settings(name, 0.0, named_columns(column or [], PLANTS, "share"), decimal=decimal, position_unit=position_unit)
    )
    load = _amount(account, "--truck-load", truck_load, _LOAD, least=0.001)
    price = _amount(account, "--cost-per-km", cost_per_km, _COST_PER_KM, least=0)
    network = read_network(plants, depot or [], account)
    if trips is None:
        trips = min(_TRIPS, loads_needed(year, max(network.shares), load))
        account.assumed.append(f"--trips {trips} (how often a week a truck drives its route)")
    linked = link(year, plan, network, Fleet(load, trips, price, trucks), name)
    if (parts := len(linked.plants)) > len(network.plants):
        account.understood.append(
            f"Plants that need more than one truck a week are split into parts named #1, #2 and so on: {parts:,} in all"
        )
    account.warnings += _doubts(linked, trucks)
    written = call.write(out, linked)
    account.tell(call)
    depots = ", ".join(depot.id for depot in linked.depots)
    call.say(f"Weeks: {len(linked.periods):,}. Trucks start from: {depots}.")
    if written:
        call.say(f"Wrote {out}. Next: chipbench solve {out} --out routes.json")
        call.say(f"Then: chipbench show {out} routes.json")


def _amount(account: Account, flag: str, given: float | None, usual: float, least: float) -> float:
    if given is None:
        account.assumed.append(f"{flag} {usual:g}")
        return usual
    if not least <= given <= _MOST:
        raise InputError(f"{flag} cannot be {given:g}. Give a number from {least:g} to {_MOST:,}.")
    return given


def _doubts(linked: Instance, trucks: int | None) -> list[str]:

    if trucks is None or trucks >= (enough := trucks_that_suffice(linked)):
        return []
    risk = "There may be no solution, unless the plants can stock up ahead."
    return [f"--trucks {enough} is sure to be enough for the busiest week, and you gave {trucks}. {risk}"]
