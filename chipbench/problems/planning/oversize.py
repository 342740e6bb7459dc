"""Stands that no plan can chip, because a stand is chipped whole and no week that is open to them is long enough."""

import numpy as np

from chipbench.problems.planning.infeasibility.year import Year
from chipbench.problems.planning.schema import Instance, Stand
from chipbench.toolkit.tables import count, some


def oversize_stands(instance: Instance) -> list[Stand]:
    """A stand whose earliest week is after the plan is not among them."""
    year = Year(instance, 1)
    never = (year.fits == year.length) & (year.data.earliest < year.length)
    return [instance.stands[index] for index in np.flatnonzero(never)]


def oversize_finding(instance: Instance) -> str | None:
    """The sentences that tell a planner of them, if there are any."""
    if not (stands := oversize_stands(instance)):
        return None
    named = some((f"{s.id}, {s.volume:,.0f} m³, {s.volume / s.rate:,.4g} hours" for s in stands), 10)
    named = named.replace(" hours, ", " hours; ")
    wood, lost = (sum(stand.volume for stand in group) for group in (instance.stands, stands))
    fits, it = ("fits", "it") if len(stands) == 1 else ("fit", "them")
    return (
        f"{count(len(stands), 'stand')} ({named}) {fits} in no week and can never be chipped, so only "
        f"{wood - lost:,.0f} of the {wood:,.0f} m³ can be used. Split {it} into smaller stands, or import with "
        "--problem network, where a stand may take several weeks."
    )
