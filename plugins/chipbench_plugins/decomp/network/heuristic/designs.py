"""Which chippers and terminals to try."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.kernels import Flags
from chipbench_plugins.decomp.network.heuristic.routes import idle_weeks
from chipbench_plugins.decomp.network.heuristic.routing import Design
from chipbench_plugins.decomp.network.heuristic.wood import Wood


def first_design(arrays: Arrays, wood: Wood, peak_weeks: int) -> Design:
    """The cheapest chippers whose hours cover the busiest weeks, and the terminals that are free or hold stock."""
    pace = wood.offers(wood.first_market()).hours[:, -1]
    output = (arrays.hours + arrays.overtime_hours / 2) / pace[:, None]
    order = np.argsort(arrays.chipper_fixed_cost / (output.sum(axis=1) / 2 + 1e-9) + arrays.cost_per_hour * pace)
    window = np.ones(min(peak_weeks, output.shape[1]))
    need = np.convolve(arrays.demand.sum(axis=0), window, "valid")
    covers = [bool((np.convolve(fleet, window, "valid") >= need).all()) for fleet in np.cumsum(output[order], axis=0)]
    used = arrays.chipper_fixed_cost == 0
    used[order[: covers.index(True) + 1 if any(covers) else None]] = True
    opened = (arrays.site_fixed_cost == 0) | (arrays.safety_stock.max(axis=1) > 0)
    return Design(used, opened[: arrays.terminals])


def indispensable(arrays: Arrays) -> Flags:
    """The chippers that have begun a stand, and for each due stand that only some may chip the cheapest of those."""
    needed = arrays.begun >= 0
    for allowed in arrays.allowed[arrays.required & ~arrays.allowed.all(axis=1)]:
        if allowed.any() and not (allowed & needed).any():
            needed[np.where(allowed, arrays.chipper_fixed_cost, np.inf).argmin()] = True
    return np.asarray(needed)


def design_of(arrays: Arrays, plan: Plan) -> Design:
    """What a plan uses, and what is free or indispensable."""
    used = (
        (arrays.chipper_fixed_cost == 0) | indispensable(arrays) | np.isin(np.arange(len(arrays.hours)), plan.chipper)
    )
    opened = (arrays.site_fixed_cost == 0) | (arrays.safety_stock.max(axis=1) > 0) | plan.volume.any(axis=0)
    return Design(used, opened[: arrays.terminals])


def other_fleets(design: Design, rng: np.random.Generator) -> Iterator[Design]:
    """One chipper less, more, or in another's place; each kind of change in turn, and else at random."""
    kinds = _changes(design.used, rng)
    while kinds := [kind for kind in kinds if kind]:
        yield from (Design(kind.pop(), design.opened) for kind in kinds)


def other_terminals(design: Design, rng: np.random.Generator) -> list[Design]:
    """One less, more, or in another's place."""
    return [Design(design.used, opened) for kind in _changes(design.opened, rng) for opened in kind]


def _changes(flags: Flags, rng: np.random.Generator) -> list[list[Flags]]:
    on, off = (rng.permutation(np.flatnonzero(flags == value)).tolist() for value in (True, False))
    swaps = rng.permutation([[one, other] for one in on for other in off]).tolist()
    kinds = [[one] for one in on], [[one] for one in off], swaps
    return [[flags ^ np.isin(np.arange(len(flags)), flipped) for flipped in kind] for kind in kinds]


def handed_over(arrays: Arrays, weeks: Any, old: Design, new: Design) -> Any:
    """The routes for another design. A chipper that joins takes over the route of one that leaves."""
    weeks, idle = weeks.copy(), idle_weeks(arrays)
    leaving = np.flatnonzero(old.used & ~new.used)
    for left, joined in zip(leaving, np.flatnonzero(new.used & ~old.used), strict=False):
        for name in ("path", "weight", "moves"):
            weeks[name][joined] = weeks[name][left]
        first = weeks[joined, 0]
        first["path"][1:], first["path"][0] = first["path"][:-1].copy(), arrays.start_district[joined]
        first["moves"] = min(first["moves"] + 1, len(first["path"]) - 1)
    weeks[leaving] = idle[leaving]
    return weeks
