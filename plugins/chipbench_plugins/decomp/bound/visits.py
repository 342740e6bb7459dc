"""The visits that due stands ask for, and a walk's progress through them.

A due stand needs a visit to its district within its window. Windows that hold another of their district add nothing,
so those left are served in order, and a walk's progress is a count of windows served for each district. A district
with no due stand has one window, which is never due. The counts are the digits of one number, the state.

A walk loses nothing by staying in each district until a window elsewhere falls due, so dates need no search.
"""

import math
from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Ints, inlined
from chipbench_plugins.decomp.bound.yield_classes import allowed_weeks

Window = tuple[int, int]
"""Its first and last week."""


class Windows(NamedTuple):
    """The windows of all districts. The number of weeks stands for never."""

    due: Ints
    """By district and count of windows served: the last week of the next."""
    opened: Ints
    """By district and week: the count of windows open by then."""
    strides: Ints
    """By district: the value of its digit in a state. One entry more holds the number of states."""


def due_windows(arrays: Arrays) -> list[list[Window]]:
    """By district: the windows of its due stands that hold no other, in order."""
    due = np.flatnonzero(arrays.required)
    allowed = allowed_weeks(arrays)[due]
    first, last = allowed.argmax(axis=1), allowed.shape[1] - 1 - allowed[:, ::-1].argmax(axis=1)
    windows: list[list[Window]] = [[] for _ in arrays.move_cost]
    for stand in np.lexsort((-first, last)):
        chain = windows[arrays.district[due[stand]]]
        if not chain or first[stand] > chain[-1][0]:
            chain.append((int(first[stand]), int(last[stand])))
    return windows


def new_windows(chains: list[list[Window]], weeks: int, max_states: int) -> Windows:
    """Leaves out windows, the least telling first, until the states are few enough or each district has one."""
    ends = np.unique([last for chain in chains for _, last in chain] + [weeks])
    chains = [_distinct(chain, ends) or [(0, weeks)] for chain in chains]
    while math.prod(len(chain) + 1 for chain in chains) > max(max_states, 2 ** len(chains)):
        _, district, k = max((_slack(c, k), d, k) for d, c in enumerate(chains) if len(c) > 1 for k in range(len(c)))
        del chains[district][k]
    due = np.full((len(chains), max(map(len, chains)) + 1), weeks)
    opened = np.zeros((len(chains), weeks + 1), np.int64)
    for district, chain in enumerate(chains):
        for k, (first, last) in enumerate(chain):
            due[district, k] = last
            opened[district, first:] += 1
    return Windows(due=due, opened=opened, strides=np.cumprod([1, *(len(chain) + 1 for chain in chains)]))


def _distinct(chain: list[Window], ends: Ints) -> list[Window]:
    """A walk moves on only in weeks at which windows end. Of those that open by the same such week, one serves all."""
    moves_on = np.searchsorted(ends, [first for first, _ in chain])
    return [window for k, window in enumerate(chain) if k == 0 or moves_on[k] > moves_on[k - 1]]


def _slack(chain: list[Window], k: int) -> float:
    """The largest share of another window of the district that lies in this one, and so may serve it too."""
    first, last = chain[k]
    return max((min(last, b) - max(first, a) + 1) / (b - a + 1) for a, b in chain[:k] + chain[k + 1 :])


def due_districts(chains: list[list[Window]], weeks: int) -> Ints:
    """By weeks `t` and `u`: the set of districts with a window that lies from week `t` to just before week `u`."""
    due = np.zeros((weeks + 1, weeks + 1), np.int64)
    for district, chain in enumerate(chains):
        for first, last in chain:
            due[: first + 1, last + 1 :] |= 1 << district
    return due


@inlined
def deadlines(windows: Windows, served: Ints) -> tuple[int, int]:
    """The last weeks of the two districts' windows that fall due soonest."""
    soonest = second = windows.opened.shape[1] - 1
    for district in range(len(served)):
        due = windows.due[district, served[district]]
        soonest, second = min(soonest, due), min(second, max(soonest, due))
    return soonest, second


@inlined
def newly_served(windows: Windows, served: Ints, district: int, soonest: int, second: int) -> int:
    """The windows that a visit serves, given the `deadlines`. Negative in a state that no walk reaches."""
    leaving = second if windows.due[district, served[district]] == soonest else soonest
    return int(windows.opened[district, leaving] - served[district])
