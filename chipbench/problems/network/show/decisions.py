"""Which chippers and terminals a plan uses, and whether each pays for itself.

What one saves is the price of buying the MWh that it brings to the plants, less all that it costs to bring them. That
is a fact about this plan. Whether the others could do its work for less takes another plan, which ``whatif`` makes.
"""

from typing import NamedTuple

import numpy as np

from chipbench.problems.network.arrays import Flags, Floats
from chipbench.problems.network.checker import TOLERANCE
from chipbench.problems.network.schema import Instance, Solution
from chipbench.problems.network.show.ledger import Ledger
from chipbench.toolkit.tables import one_line, some

_MOST_NAMED = 12


class Account(NamedTuple):
    """Of a chipper or a terminal."""

    id: str
    used: bool
    energy: float
    """The MWh that it chips or receives."""
    fixed_cost: float
    cost: float
    """With the fixed cost, and the haulage of what it sends out."""
    saving: float | None
    """Against buying. None if it is not used, or supplies a plant that cannot buy."""
    emptying: bool = False
    """A terminal that receives nothing, and so pays no fixed cost, but ships its opening stock."""


def accounts(ledger: Ledger) -> tuple[list[Account], list[Account]]:
    """Those of the chippers, and those of the terminals."""
    data, plan, first = ledger.data, ledger.plan, ledger.data.terminals
    price, received = data.purchase_price.T, ledger.delivered.sum(axis=0)[:first]
    keeping = (
        received * data.handling_cost[:first] + ledger.stock.clip(0).sum(axis=0)[:first] * data.holding_cost[:first]
    )
    keeping += _priced(plan.transfers, np.nan_to_num(data.transfer_cost, posinf=0.0)).sum(axis=(0, 2))
    sold = _priced(plan.transfers, price[:, None, first:]).sum(axis=(0, 2))
    worth = (sold - keeping) / np.maximum(received + data.initial_stock[:first], TOLERANCE)
    prices = np.hstack([np.broadcast_to(worth, (len(price), first)), price[:, first:]])
    revenue = _priced(ledger.energy, prices[plan.week])
    costs = ledger.by_chipper(ledger.running + ledger.haulage.sum(axis=1))
    costs += ledger.overtime.sum(axis=1) * data.overtime_cost
    chippers = _accounts(
        [chipper.id for chipper in ledger.instance.chippers],
        used=np.isin(np.arange(len(costs)), plan.chipper),
        energy=ledger.by_chipper(ledger.energy.sum(axis=1)),
        fixed=data.chipper_fixed_cost,
        running=costs,
        margin=ledger.by_chipper(revenue.sum(axis=1)) - costs,
    )
    shares = plan.volume / np.maximum(plan.volume.sum(axis=1, keepdims=True), TOLERANCE)
    wood = (ledger.haulage + shares * ledger.running[:, None]).sum(axis=0)[:first]
    terminals = _accounts(
        ledger.sites[:first],
        used=plan.volume.sum(axis=0)[:first] > TOLERANCE,
        energy=received,
        fixed=data.site_fixed_cost[:first],
        running=keeping,
        margin=revenue.sum(axis=0)[:first] - wood,
    )
    shipping = (plan.transfers.sum(axis=(0, 2)) > TOLERANCE).tolist()
    return chippers, [t._replace(emptying=ships and not t.used) for t, ships in zip(terminals, shipping, strict=True)]


def sentences(chippers: list[Account], terminals: list[Account]) -> list[str]:
    def verdict(account: Account) -> str:
        if account.emptying:
            return f"{account.id} (only ships its opening stock)"
        if account.saving is None:
            return f"{account.id} (for a plant that cannot buy)"
        return f"{account.id} ({'saves' if account.saving >= 0 else 'loses'} {abs(account.saving):,.0f})"

    said = []
    for noun, group in (("Chippers", chippers), ("Terminals", terminals)):
        used = some(map(verdict, (each for each in group if each.used or each.emptying)), _MOST_NAMED) or "none"
        idle = some((each.id for each in group if not (each.used or each.emptying)), _MOST_NAMED)
        said += [one_line(f"{noun} used: {used}." + f" Not used: {idle}." * bool(idle))] * bool(group)
    if any(each.used for each in chippers + terminals):
        basis = "Savings are against buying the same MWh, after fixed costs. "
        priced = any(each.saving is not None for each in chippers + terminals)
        said.append(
            basis * priced + "To see whether the others could do one's work, run whatif with --vary without=each."
        )
    return said


def remarks(instance: Instance, solution: Solution) -> list[str]:
    return sentences(*accounts(Ledger(instance, solution)))


def _priced(amounts: Floats, prices: Floats) -> Floats:
    """Nothing is worth nothing, even at an infinite price."""
    return amounts * np.where(amounts > TOLERANCE, prices, 0.0)


def _accounts(
    ids: list[str], used: Flags, energy: Floats, fixed: Floats, running: Floats, margin: Floats
) -> list[Account]:
    paid = fixed * used
    savings = [float(saving) if np.isfinite(saving) else None for saving in np.where(used, margin - paid, np.inf)]
    columns = (used.tolist(), energy.tolist(), fixed.tolist(), (running + paid).tolist())
    return [Account(*row) for row in zip(ids, *columns, savings, strict=True)]
