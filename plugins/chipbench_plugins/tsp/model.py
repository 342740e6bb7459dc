"""The model of Dantzig, Fulkerson and Johnson over some of the edges and some of the cuts, in HiGHS.

The first rows fix the degrees: one row a node for undirected edges, and else one to leave it and one to enter it. Each
further row allows a set of k nodes at most k − 1 edges within it.
"""

from collections.abc import Iterable
from typing import Any

import highspy
import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array, vstack

from chipbench_plugins.kernels import Flags, Floats, Ints


class Model:
    """``cost`` is infinite where there is no edge; an undirected one stands above the diagonal."""

    def __init__(self, cost: Floats, directed: bool, fixed: Flags) -> None:
        self.cost, self.fixed, self.size = cost, fixed, len(cost)
        self._entering = self.size if directed else 0
        self._degrees = np.ones(2 * self.size) if directed else np.full(self.size, 2.0)
        self.tails: Ints = np.zeros(0, np.int64)
        self.heads: Ints = np.zeros(0, np.int64)
        self.cuts: Flags = np.zeros((0, self.size), np.bool_)
        self.highs: Any = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.addRows(len(self._degrees), self._degrees, self._degrees, 0, [], [], [])

    def add_edges(self, chosen: Flags) -> None:
        tails, heads = np.nonzero(chosen)
        count = len(tails)
        ends = (np.concatenate([tails, heads + self._entering]), np.tile(np.arange(count), 2))
        degrees = coo_array((np.ones(2 * count), ends), (len(self._degrees), count))
        columns = csc_array(vstack([degrees, _within(self.cuts, tails, heads)]))
        self.highs.addCols(count, self.cost[chosen], self.fixed[chosen] * 1.0, np.ones(count), *_entries(columns))
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)

    def add_cuts(self, sets: Iterable[Flags]) -> None:
        """A set and its complement make the same cut, so the smaller one stands for both."""
        smaller = [~nodes if 2 * nodes.sum() + nodes[0] > self.size else nodes for nodes in sets]
        cuts = np.array(list({nodes.tobytes(): nodes for nodes in smaller}.values()), np.bool_).reshape(-1, self.size)
        rows = _within(cuts, self.tails, self.heads)
        self.highs.addRows(len(cuts), np.full(len(cuts), -np.inf), cuts.sum(axis=1) - 1.0, *_entries(rows))
        self.cuts = np.vstack([self.cuts, cuts])

    def run(self, **options: object) -> bool:
        """Returns whether HiGHS reached the optimum."""
        for name, value in options.items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refused {name}={value!r}")
        self.highs.run()
        return bool(self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def mip_bound(self) -> float:
        """HiGHS's own bound, or 0 if it has failed."""
        sound = self.highs.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit)
        return max(float(self.highs.getInfo().mip_dual_bound), 0.0) if sound else 0.0

    def binding_cuts(self) -> Flags:
        return self.cuts[np.array(self.highs.getSolution().row_dual)[len(self._degrees) :] < 0]

    def price(self) -> tuple[float, Floats]:
        """The Lagrangian bound of the LP's duals, over all edges and valid for any duals, and the reduced costs.

        A tour costs at least the bound plus the positive reduced cost of any one of its edges that is not fixed.
        """
        duals = np.array(self.highs.getSolution().row_dual)
        of_nodes, of_cuts = duals[: len(self._degrees)], np.minimum(duals[len(self._degrees) :], 0.0)
        cuts, of_cuts = self.cuts[of_cuts < 0] * 1.0, of_cuts[of_cuts < 0]
        reduced = self.cost - of_nodes[: self.size, None] - of_nodes[self._entering :] - (cuts.T * of_cuts) @ cuts
        taken = reduced[self.fixed | (reduced < 0)].sum()
        return float(of_nodes @ self._degrees + of_cuts @ (cuts.sum(axis=1) - 1) + taken), reduced


def _within(cuts: Flags, tails: Ints, heads: Ints) -> Any:
    """By cut and edge: 1 if both its ends are in the set."""
    members = csc_array(cuts, dtype=np.float64)
    return csr_array(members[:, tails].multiply(members[:, heads]))


def _entries(matrix: Any) -> tuple[Any, ...]:
    return matrix.nnz, matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
