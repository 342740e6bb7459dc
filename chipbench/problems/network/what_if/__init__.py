"""`chipbench whatif` for a network: ``variations`` makes the cases, and this says what their differences mean."""

from collections.abc import Sequence

from chipbench.problems._forest.what_if.change import Change
from chipbench.problems._forest.what_if.settings import Setting
from chipbench.problems._forest.what_if.subject import Subject
from chipbench.problems.network.checker import COSTS, check
from chipbench.problems.network.schema import Instance, Solution
from chipbench.problems.network.show.decisions import accounts
from chipbench.problems.network.show.ledger import Ledger
from chipbench.problems.network.units import cost_unit
from chipbench.problems.network.what_if.variations import committed, variables, varied
from chipbench.toolkit.tables import number


def _used(instance: Instance, plan: Solution) -> list[str]:
    return [account.id for group in accounts(Ledger(instance, plan)) for account in group if account.used]


def _finding(base: Instance, case: Instance, settings: Sequence[Setting], change: Change) -> str:
    said, [setting, *others] = f"{change}.", settings
    if others or change.evidence == "within noise" or setting.how == "remove":
        return said
    proven = change.evidence == "proven"
    if setting.name == "without" and change.amount <= 0:
        return f"{said} So {setting.text} " + ("does not pay for itself." if proven else "is not shown to pay.")
    if setting.name == "without" and proven:
        return f"{said} So {setting.text} pays for itself."
    if setting.name == "storage" and change.amount and (room := _room(case) - _room(base)):
        sites = zip((*base.terminals, *base.plants), (*case.terminals, *case.plants), strict=True)
        if all((before.capacity is None) == (after.capacity is None) for before, after in sites):
            return f"{said} That {'is' if proven else 'would be'} {number(-change.amount / room)} per MWh of room."
    return said


def _room(instance: Instance) -> float:
    return sum(site.capacity or 0.0 for site in (*instance.terminals, *instance.plants))


SUBJECT = Subject(
    variables=variables,
    varied=varied,
    check=check,
    cost_unit=cost_unit,
    parts=COSTS,
    stocks=lambda instance, plan: Ledger(instance, plan).stock.sum(axis=1).tolist(),
    stock_unit="MWh",
    committed=committed,
    used=_used,
    finding=_finding,
)
