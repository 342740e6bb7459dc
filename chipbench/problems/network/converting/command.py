"""`chipbench convert`"""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from chipbench import InputError
from chipbench.problems.network.converting import from_planning
from chipbench.problems.network.schema import MAX_CHIPPERS
from chipbench.toolkit import commands
from chipbench.toolkit.commands import Invocation
from chipbench.toolkit.documents import LARGEST
from chipbench.toolkit.tables import count, one_line


def _cost(help_: str) -> Any:
    return typer.Option(metavar="X", help=help_)


def convert(
    call: Invocation,
    instance: commands.InstanceArgument,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Write the network here; - is standard output.")],
    plant_district: Annotated[
        str, typer.Option(metavar="ID", help="Where the plant lies.", show_default="the most central district")
    ] = "",
    chippers: Annotated[int, typer.Option(metavar="N", min=1, max=MAX_CHIPPERS, help="Chippers to choose from.")] = 1,
    moisture: Annotated[float, typer.Option(metavar="P", help="Of every stand, in per cent.")] = 40.0,
    per_tonne: Annotated[float, _cost("The cost of hauling a tonne, whatever the distance.")] = 0.0,
    per_tonne_km: Annotated[float, _cost("The cost of hauling a tonne one km.")] = 0.0,
    cost_per_hour: Annotated[float, _cost("The cost of a chipper's hour, on top of its driving.")] = 0.0,
    fixed_cost: Annotated[float, _cost("The cost of using a chipper at all.")] = 0.0,
    name: Annotated[str, typer.Option(metavar="TEXT", help="The network's name.", show_default="from --out")] = "",
) -> None:
    costs = {"per_tonne": per_tonne, "per_tonne_km": per_tonne_km}
    costs |= {"cost_per_hour": cost_per_hour, "fixed_cost": fixed_cost}
    flags = {f"--{key.replace('_', '-')}": cost for key, cost in costs.items()}
    for flag, cost in flags.items():
        if math.isnan(cost) or not 0 <= cost <= LARGEST:
            raise InputError(f"{flag} cannot be {cost:g}. Give a number from 0 to {LARGEST:g}.")
    year = call.instance(instance, "planning")
    call.will_write(out)
    name = name or ("" if out == commands.STDOUT else out.stem[:200])
    network = from_planning(
        year, name=name, plant_district=plant_district, chippers=chippers, moisture=moisture, **costs
    )
    written = call.write(out, network)
    start = network.chippers[0].start_district
    call.say(one_line(f"{count(len(network.stands), 'stand')} at {moisture:g}% moisture supply one plant."))
    call.say(one_line(f"It has {count(chippers, 'chipper')}, starting in district {start}."))
    if free := [flag for flag, cost in flags.items() if not cost]:
        call.say(f"These costs are 0, as in the yearly plan: {', '.join(free)}.")
    if written:
        call.say(
            f"Wrote {out}. Add plants, terminals and drying there, or go on: chipbench solve {out} --out plan.json"
        )
