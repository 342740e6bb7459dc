"""The model of Dantzig, Fulkerson and Johnson over some of the edges and some of the cuts, in HiGHS.

The first rows fix the degrees: one row a node for undirected edges, and else one to leave it and one to enter it. Each
further row is a cut.
"""

from collections.abc import Iterable
from typing import Any

import highspy
import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array, vstack

from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins.tsp.cuts import Cut


class Model:
    """``cost`` is infinite where there is no edge; an undirected one stands above the diagonal."""

    def __init__(self, cost: Floats, directed: bool, fixed: Flags) -> None:
        self.cost, self.fixed, self.size = cost, fixed, len(cost)
        self._entering = self.size if directed else 0
        self._degrees = np.ones(2 * self.size) if directed else np.full(self.size, 2.0)
        self.tails: Ints = np.zeros(0, np.int64)
        self.heads: Ints = np.zeros(0, np.int64)
        self.cuts: list[Cut] = []
        self.highs: Any = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.addRows(len(self._degrees), self._degrees, self._degrees, 0, [], [], [])

    def add_edges(self, chosen: Flags) -> None:
        tails, heads = np.nonzero(chosen)
        count = len(tails)
        ends = (np.concatenate([tails, heads + self._entering]), np.tile(np.arange(count), 2))
        degrees = coo_array((np.ones(2 * count), ends), (len(self._degrees), count))
        columns = csc_array(vstack([degrees, self._coefficients(self.cuts, tails, heads)]))
        self.highs.addCols(count, self.cost[chosen], self.fixed[chosen] * 1.0, np.ones(count), *_entries(columns))
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)

    def add_cuts(self, cuts: Iterable[Cut]) -> None:
        new = list({cut.sets.tobytes(): cut for cut in cuts}.values())
        limits = np.array([cut.limit for cut in new], np.float64)
        rows = self._coefficients(new, self.tails, self.heads)
        self.highs.addRows(len(new), np.full(len(new), -np.inf), limits, *_entries(rows))
        self.cuts += new

    def run(self, **options: object) -> bool:
        """Returns whether HiGHS reached the optimum."""
        for name, value in options.items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refused {name}={value!r}")
        highspy.Highs.resetGlobalScheduler(True)  # or an earlier use of HiGHS would have fixed the thread count
        self.highs.run()
        return bool(self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def mip_bound(self) -> float:
        """HiGHS's own bound, or 0 if it has failed."""
        sound = self.highs.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit)
        return max(float(self.highs.getInfo().mip_dual_bound), 0.0) if sound else 0.0

    def binding_cuts(self) -> list[Cut]:
        duals = self.highs.getSolution().row_dual[len(self._degrees) :]
        return [cut for cut, dual in zip(self.cuts, duals, strict=True) if dual < 0]

    def price(self) -> tuple[float, Floats]:
        """The Lagrangian bound of the LP's duals, over all edges and valid for any duals, and the reduced costs.

        A tour costs at least the bound plus the positive reduced cost of any one of its edges that is not fixed.
        """
        duals = np.array(self.highs.getSolution().row_dual)
        of_nodes, of_cuts = duals[: len(self._degrees)], np.minimum(duals[len(self._degrees) :], 0.0)
        cuts, of_cuts = self.binding_cuts(), of_cuts[of_cuts < 0]
        sets, owner = self._sets(cuts)
        reduced = (
            self.cost - of_nodes[: self.size, None] - of_nodes[self._entering :] - (sets.T * of_cuts[owner]) @ sets
        )
        taken = reduced[self.fixed | (reduced < 0)].sum()
        return float(of_nodes @ self._degrees + of_cuts @ [cut.limit for cut in cuts] + taken), reduced

    def _sets(self, cuts: list[Cut]) -> tuple[Floats, Ints]:
        """The sets of all these cuts, by set and node, and the cut that each belongs to."""
        sets = np.vstack([np.zeros((0, self.size)), *(cut.sets for cut in cuts)])
        return sets, np.array([row for row, cut in enumerate(cuts) for _ in cut.sets], np.int64)

    def _coefficients(self, cuts: list[Cut], tails: Ints, heads: Ints) -> Any:
        """By cut and edge: how many of the cut's sets hold both ends."""
        sets, owner = self._sets(cuts)
        members = csc_array(sets)
        adding = csr_array((np.ones(len(owner)), (owner, np.arange(len(owner)))), (len(cuts), len(owner)))
        return csr_array(adding @ members[:, tails].multiply(members[:, heads]))


def _entries(matrix: Any) -> tuple[Any, ...]:
    return matrix.nnz, matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
