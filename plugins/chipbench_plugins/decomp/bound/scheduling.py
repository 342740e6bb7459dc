"""A mixed-integer program for the dates of one walk's moves. Its only relaxation is that wood can be split."""

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins.decomp.bound.model import Cut, Model, Term
from chipbench_plugins.decomp.bound.stock import add_stock
from chipbench_plugins.decomp.bound.yield_classes import YieldClasses


class WalkScheduling:
    """Holding and purchases along `walk`, when week `t` begins in a visit from `first[t]` to `last[t]`.

    `classes` has a phase for each week, and `moving` is the hours of the move into each visit. Chipping earns
    a little at random, `reward` at most in all: with no costs to choose by, the simplex method stalls.
    """

    def __init__(
        self, arrays: Arrays, classes: YieldClasses, walk: Ints, moving: Floats, first: Ints, last: Ints, reward: float
    ) -> None:
        self.model, self.classes = Model(), classes
        visit = np.arange(len(walk) + 1)
        sure, possible = visit <= first[:, None], visit <= last[:, None]
        self.reached = self.model.columns(len(first), len(visit), lower=sure, upper=possible)
        """By week and visit: whether the week begins in that visit or a later one."""
        undecided = possible & ~sure
        self.binaries = [self.reached[undecided]]
        self._add_order(self.reached[:-1], self.reached[1:], undecided[:-1] & undecided[1:])
        self._add_order(self.reached[:, 1:], self.reached[:, :-1], undecided[:, 1:] & undecided[:, :-1])
        self.week, self.visit = np.nonzero(possible[1:, :-1] & ~sure[:-1, 1:])
        """The slots: each week with each visit that may touch it."""
        self.slot, self.kind = np.nonzero((walk[self.visit, None] == classes.district) & classes.allowed.T[self.week])
        rewards = np.random.default_rng(0).uniform(0, reward / max(len(classes.work), 1), len(self.slot))
        self.share = self.model.columns(len(self.slot), cost=-rewards)
        """The share of a class of wood, `kind`, that is chipped in a `slot`."""
        add_stock(self.model, arrays, (self.week[self.slot], self.share, classes.volume[self.kind]))
        self._add_hours(moving)
        self._add_supply()

    def cuts(self, values: Floats) -> list[Cut]:
        return []

    def _add_order(self, lesser: Ints, greater: Ints, where: Flags) -> None:
        row = np.arange(np.count_nonzero(where))
        self.model.rows.add(len(row), [(row, lesser[where], 1), (row, greater[where], -1)], upper=0)

    def _add_hours(self, moving: Floats) -> None:
        """Work and moves fit in the week, and a visit is worked only in the weeks that it touches."""
        hours, work, reached = self.classes.hours, self.classes.work[self.kind], self.reached
        week, slot = np.arange(len(hours))[:, None], np.arange(len(self.week))
        moves: list[Term] = [(week, reached[1:, :-1], moving), (week, reached[:-1, :-1], -moving)]
        self.model.rows.add(len(hours), [(self.week[self.slot], self.share, work), *moves], upper=hours)
        begun, over = reached[self.week + 1, self.visit], reached[self.week, self.visit + 1]
        busy = (self.slot, self.share, work / hours[self.week[self.slot]])
        self.model.rows.add(len(slot), [busy, (slot, begun, -1), (slot, over, 1)], upper=0)

    def _add_supply(self) -> None:
        """No class is chipped more than once, and a required one in full."""
        kinds = np.union1d(self.kind, np.flatnonzero(self.classes.required))
        least = np.where(self.classes.required[kinds], 1, -np.inf)
        self.model.rows.add(len(kinds), [(np.searchsorted(kinds, self.kind), self.share, 1)], least, 1)
