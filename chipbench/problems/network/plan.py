"""Solutions as NumPy arrays, for solvers. Everything is an index from 0."""

from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.network.arrays import Floats, Ints
from chipbench.problems.network.schema import Instance, Solution


class Plan(NamedTuple):
    """A solution as numbers. Each chipper's steps are in working order; those of different chippers may be mixed."""

    chipper: Ints
    """By step."""
    week: Ints
    """By step."""
    stand: Ints
    """By step: the stand worked on, or -1 for a move."""
    move: Ints
    """By step: the district moved to, or -1 for a step on a stand."""
    volume: Floats
    """By step and site: the m³ delivered. The sites are the terminals, then the plants."""
    transfers: Floats
    """By week, terminal and plant, in MWh. Plants count from 0 here."""
    purchases: Floats
    """By week and plant, in MWh. Plants count from 0 here."""


def from_plan(instance: Instance, plan: Plan) -> Solution:
    """The solution that a plan stands for. Amounts that are not positive, such as an LP's round-off, are left out."""
    terminals, plants = [each.id for each in instance.terminals], [each.id for each in instance.plants]
    sites = terminals + plants
    loads: list[dict[str, float]] = [{} for _ in plan.week]
    for step, site, volume in _positive(plan.volume):
        loads[step][sites[site]] = volume
    chippers: dict[str, list[dict[str, Any]]] = {}
    columns = (np.asarray(column).tolist() for column in (plan.chipper, plan.week, plan.stand, plan.move))
    for chipper, week, stand, move, to in zip(*columns, loads, strict=True):
        if (stand < 0) == (move < 0):
            raise ValueError(f"a step has stand {stand} and move {move}; exactly one of the two must be -1")
        what = {"move": instance.districts[move].id} if stand < 0 else {"stand": instance.stands[stand].id, "to": to}
        chippers.setdefault(instance.chippers[chipper].id, []).append({"week": week + 1, **what})
    transfers = [
        {"week": week + 1, "terminal": terminals[terminal], "plant": plants[plant], "amount": amount}
        for week, terminal, plant, amount in _positive(plan.transfers)
    ]
    purchases = [
        {"week": week + 1, "plant": plants[plant], "amount": amount}
        for week, plant, amount in _positive(plan.purchases)
    ]
    return Solution.model_validate(
        {"instance": instance.name, "chippers": chippers, "transfers": transfers, "purchases": purchases}
    )


def to_plan(instance: Instance, solution: Solution) -> Plan:
    """The numbers of a solution whose ids and weeks are the instance's, with the steps sorted by chipper."""
    stands = {stand.id: number for number, stand in enumerate(instance.stands)}
    districts = {district.id: number for number, district in enumerate(instance.districts)}
    sites = {site.id: number for number, site in enumerate((*instance.terminals, *instance.plants))}
    terminals, plants = len(instance.terminals), len(instance.plants)
    steps = [(c, step) for c, chipper in enumerate(instance.chippers) for step in solution.chippers.get(chipper.id, ())]
    plan = Plan(
        chipper=np.array([chipper for chipper, _ in steps], np.int64),
        week=np.array([step.week - 1 for _, step in steps], np.int64),
        stand=np.array([-1 if step.stand is None else stands[step.stand] for _, step in steps], np.int64),
        move=np.array([-1 if step.move is None else districts[step.move] for _, step in steps], np.int64),
        volume=np.zeros((len(steps), len(sites))),
        transfers=np.zeros((instance.weeks, terminals, plants)),
        purchases=np.zeros((instance.weeks, plants)),
    )
    for row, (_, step) in zip(plan.volume, steps, strict=True):
        for site, volume in (step.to or {}).items():
            row[sites[site]] = volume
    for transfer in solution.transfers:
        plan.transfers[transfer.week - 1, sites[transfer.terminal], sites[transfer.plant] - terminals] += (
            transfer.amount
        )
    for purchase in solution.purchases:
        plan.purchases[purchase.week - 1, sites[purchase.plant] - terminals] += purchase.amount
    return plan


def _positive(table: Floats) -> list[tuple[Any, ...]]:
    """The indices and the value of each positive entry. NaN is kept, for the schema to refuse."""
    table = np.asarray(table, np.float64)
    where = np.nonzero(~(table <= 0))
    return list(zip(*(axis.tolist() for axis in where), table[where].tolist(), strict=True))
