"""The tables of a network's plan."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from chipbench.problems._forest.tables import Table, columns_of
from chipbench.problems.network.arrays import kilometres, mwh_per_tonne
from chipbench.problems.network.checker import TOLERANCE
from chipbench.problems.network.show.decisions import Account
from chipbench.problems.network.show.ledger import Ledger

_SAVING = "Saves against buying"


def _rows(*columns: Any) -> list[Sequence[Any]]:
    return list(zip(*(each.tolist() if isinstance(each, np.ndarray) else each for each in columns), strict=True))


def _use(account: Account) -> str:
    return "yes" if account.used else "ships only" if account.emptying else "no"


def _of_accounts(accounts: Sequence[Account], *own: Any) -> list[Sequence[Any]]:
    """The ``own`` columns go between the decision and the money."""
    return [
        (each.id, _use(each), each.energy, *middle, each.fixed_cost, each.cost, each.saving)
        for each, middle in zip(accounts, _rows(*own), strict=True)
    ]


def chippers(ledger: Ledger, accounts: Sequence[Account]) -> Table:
    columns = columns_of(
        ("text", "Chipper|Used"),
        ("whole", "MWh|Moves|Hours|Overtime h"),
        ("share", "Busy"),
        ("whole", f"Fixed cost|Cost with haulage|{_SAVING}"),
    )
    hours, moves = ledger.worked.sum(axis=1), ledger.by_chipper((ledger.plan.stand < 0).astype(np.float64))
    busy = hours / np.maximum(ledger.data.hours.sum(axis=1), np.maximum(hours * TOLERANCE, TOLERANCE))
    return Table(columns, _of_accounts(accounts, moves, hours, ledger.overtime.sum(axis=1), busy))


def terminals(ledger: Ledger, accounts: Sequence[Account]) -> Table:
    columns = columns_of(
        ("text", "Terminal|Used"),
        ("whole", f"MWh in|MWh out|Peak stock|Capacity|Fixed cost|Cost with haulage|{_SAVING}"),
    )
    peak, capacity = ledger.stock.max(axis=0)[: len(accounts)], [each.capacity for each in ledger.instance.terminals]
    return Table(columns, _of_accounts(accounts, ledger.plan.transfers.sum(axis=(0, 2)), peak, capacity))


def plants(ledger: Ledger) -> Table:
    data, plan, first = ledger.data, ledger.plan, ledger.data.terminals
    columns = columns_of(
        ("text", "Plant"), ("whole", "Demand MWh|From stands|From terminals|Bought|Peak stock|Capacity|Weeks full")
    )
    supply = ledger.delivered.sum(axis=0)[first:], plan.transfers.sum(axis=(0, 1)), plan.purchases.sum(axis=0)
    full = (ledger.stock >= data.capacity - TOLERANCE).sum(axis=0)[first:]
    stocks = ledger.stock.max(axis=0)[first:], [plant.capacity for plant in ledger.instance.plants], full
    return Table(columns, _rows(ledger.sites[first:], data.demand.sum(axis=1)[first:], *supply, *stocks))


def weeks(ledger: Ledger) -> Table:
    plan, first = ledger.plan, ledger.data.terminals
    flows = "Demand MWh|To plants|To terminals|From terminals|Bought|Plant stock|Terminal stock|Hours|Overtime h"
    rows = _rows(
        ledger.data.demand.sum(axis=0),
        *(ledger.delivered[:, first:].sum(axis=1), ledger.delivered[:, :first].sum(axis=1)),
        *(plan.transfers.sum(axis=(1, 2)), plan.purchases.sum(axis=1)),
        *(ledger.stock[:, first:].sum(axis=1), ledger.stock[:, :first].sum(axis=1)),
        *(ledger.worked.sum(axis=0), ledger.overtime.sum(axis=0)),
    )
    table = _dated(ledger, range(1, len(rows) + 1), Table(columns_of(("whole", flows)), rows))
    return table if first else table.without("To terminals", "From terminals", "Terminal stock")


def haulage(ledger: Ledger) -> Table:
    """What is hauled from each district or terminal to each site, by week."""
    instance, plan, first = ledger.instance, ledger.plan, ledger.data.terminals
    places, km = [*(district.id for district in instance.districts), *ledger.sites], kilometres(instance)
    offset, loads = len(instance.districts), dict[tuple[int, int, int], Any]()
    for step, site in np.argwhere(plan.volume > TOLERANCE).tolist():
        key = (int(plan.week[step]), int(ledger.district[step]), offset + site)
        loads[key] = loads.get(key, 0.0) + np.array([ledger.tonnes[step, site], ledger.energy[step, site]])
    for week, terminal, plant in np.argwhere(plan.transfers > TOLERANCE).tolist():
        energy, heat = (
            plan.transfers[week, terminal, plant],
            mwh_per_tonne(np.array(instance.terminals[terminal].moisture)),
        )
        loads[week, offset + terminal, offset + first + plant] = np.array([energy / heat, energy])
    rates = instance.haulage.per_tonne + instance.haulage.per_tonne_km * km
    rows: list[Sequence[Any]] = [
        (places[a], places[b], float(km[a, b]), *load.tolist(), float(load[0] * rates[a, b]))
        for (_, a, b), load in sorted(loads.items())
    ]
    table = Table(columns_of(("text", "From|To"), ("amount", "km|Tonnes|MWh|Cost")), rows)
    return _dated(ledger, [week + 1 for week, _, _ in sorted(loads)], table)


def stocks(ledger: Ledger) -> Table:
    """A row for each week and site."""
    plan, first, weeks = ledger.plan, ledger.data.terminals, ledger.instance.weeks
    passed = np.hstack([-plan.transfers.sum(axis=2), plan.transfers.sum(axis=1)]) + 0.0
    figures = ledger.delivered, passed, np.hstack([np.zeros((weeks, first)), plan.purchases]), ledger.data.demand.T
    before = np.vstack([ledger.data.initial_stock, ledger.stock[:-1]]) * (1 - ledger.data.loss)
    correction = (ledger.stock - before - sum(figures[:3]) + figures[3]).round(3) + 0.0
    headers = "From stands MWh|Transferred|Bought|Burnt|Correction|Closing stock"
    rows = _rows(ledger.sites * weeks, *(each.ravel() for each in (*figures, correction, ledger.stock)))
    table = Table(columns_of(("text", "Site"), ("amount", headers)), rows).without(*["Correction"] * (not ledger.done))
    return _dated(ledger, np.repeat(np.arange(1, weeks + 1), len(ledger.sites)).tolist(), table)


def _dated(ledger: Ledger, weeks: Sequence[int], table: Table) -> Table:
    """Each row begins with its week as the planner knows it."""
    calendar = ledger.calendar
    heads = ((calendar.number(week), calendar.monday(week), "done" * (week <= ledger.done)) for week in weeks)
    rows: list[Sequence[Any]] = [(*head, *row) for head, row in zip(heads, table.rows, strict=True)]
    dated = Table([*columns_of(("count", "Week"), ("date", "Monday"), ("text", "State")), *table.columns], rows)
    return dated.without(*["Monday"] * (not calendar.start_date), *["State"] * (not ledger.done))
