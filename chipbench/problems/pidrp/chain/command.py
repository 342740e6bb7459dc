"""`chipbench chain`"""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipbench.cli import common
from chipbench.errors import InputError, did_you_mean

if TYPE_CHECKING:
    from chipbench.problems._forest.sheets.account import Account
    from chipbench.problems.pidrp import Instance

_Decimal = StrEnum("_Decimal", "point comma")
_Unit = StrEnum("_Unit", "m km degrees")
_LOAD, _COST_PER_KM, _TRIPS = 90.0, 10.0, 5
_MOST = 1_000_000


def chain(
    instance: common.InstanceArgument,
    solution: common.SolutionArgument,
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
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Make an instance for truck routes from a yearly plan and a sheet of heating plants."""
    from chipbench.io.documents import to_data, to_text
    from chipbench.problems._forest.sheets.account import Account
    from chipbench.problems._forest.sheets.settings import Settings
    from chipbench.problems.pidrp.chain.link import Fleet, link, loads_needed
    from chipbench.problems.pidrp.chain.plants import read_network

    case = common.planning_case(common.load_plugins(plugins_dirs), instance)
    common.check_outputs([out], [case.path, solution, plants])
    plan = case.read_solution(solution)
    if broken := case.check(plan).violations:
        raise InputError(f"{solution}: is infeasible ({broken[0].message}). Mend it, or solve the instance again.")
    name = name or (f"{case.name[:194]}-chain" if out == common.STDOUT else out.stem[:200])
    account = Account(Settings(name, 0.0, _columns(column or []), decimal=decimal, position_unit=position_unit))
    load = _amount(account, "--truck-load", truck_load, _LOAD, least=0.001)
    price = _amount(account, "--cost-per-km", cost_per_km, _COST_PER_KM, least=0)
    network = read_network(plants, depot or [], account)
    if trips is None:
        trips = min(_TRIPS, loads_needed(case.instance, max(network.shares), load))
        account.assumed.append(f"--trips {trips} (how often a week a truck drives its route)")
    linked = link(case.instance, plan, network, Fleet(load, trips, price, trucks), name)
    if (parts := len(linked.plants)) > len(network.plants):
        account.understood.append(
            f"Plants that need more than one truck a week are split into parts named #1, #2 and so on: {parts:,} in all"
        )
    account.warnings += _doubts(linked, trucks)
    common.write_text(out, to_text(to_data(linked)))
    _tell(linked, account, out)


def _columns(pairs: list[str]) -> dict[str, str]:
    from chipbench.problems.pidrp.chain.plants import PLANTS

    columns = {}
    for pair in pairs:
        key, _, header = (part.strip() for part in pair.partition("="))
        if not header:
            raise InputError(f"--column {pair}: names no header. Write it as --column share=HEADER.")
        if key.lower() not in PLANTS:
            raise InputError(f"--column {pair}: there is no field {key!r}. {did_you_mean(key, PLANTS)}")
        columns[key.lower()] = header
    return columns


def _amount(account: "Account", flag: str, given: float | None, usual: float, least: float) -> float:
    if given is None:
        account.assumed.append(f"{flag} {usual:g}")
        return usual
    if not least <= given <= _MOST:
        raise InputError(f"{flag} cannot be {given:g}. Give a number from {least:g} to {_MOST:,}.")
    return given


def _doubts(linked: "Instance", trucks: int | None) -> list[str]:
    from chipbench.problems.pidrp.chain.link import trucks_that_suffice

    if trucks is None or trucks >= (enough := trucks_that_suffice(linked)):
        return []
    risk = "There may be no solution, unless the plants can stock up ahead."
    return [f"--trucks {enough} is sure to be enough for the busiest week, and you gave {trucks}. {risk}"]


def _tell(linked: "Instance", account: "Account", out: Path) -> None:
    from chipbench.report.terminal import plain, say

    console = common.results_console(out)
    sections = {"Understood": account.understood, "Assumed": account.assumed, "Look at": account.warnings}
    for title, lines in ((title, lines) for title, lines in sections.items() if lines):
        say(console, title, "bold")
        for line in lines:
            console.print(plain(f"  {line}", "yellow" if lines is account.warnings else ""), soft_wrap=True)
    depots = ", ".join(depot.id for depot in linked.depots)
    say(console, f"Weeks: {len(linked.periods):,}. Trucks start from: {depots}.")
    if out != common.STDOUT:
        say(console, f"Wrote {out}. Next: chipbench solve {out} --out routes.json")
        say(console, f"Then: chipbench show {out} routes.json")
