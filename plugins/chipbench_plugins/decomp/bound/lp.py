"""A linear program in HiGHS, with rows that come and go. HiGHS only suggests duals; the bound is worked out here."""

import math
from collections.abc import Generator
from typing import Any, NamedTuple

import highspy
import numpy as np

from chipbench_plugins._shared.kernels import Floats
from chipbench_plugins._shared.simplex import new_simplex, run_simplex
from chipbench_plugins.decomp.bound.model import Cut, Model, dual_bound, stack_cuts, usable_duals
from chipbench_plugins.decomp.params import BranchAndCutParams

_VIOLATION = 1e-4
_STATUS = highspy.HighsModelStatus


class LpResult(NamedTuple):
    """What a solve found."""

    bound: float
    """Proven, however the solve ended; infinite if the LP is infeasible."""
    values: Floats | None
    """The optimal columns, if the solve got that far."""
    reduced_costs: Floats


class WarmStart(NamedTuple):
    """All that is needed to take up a solve again."""

    cuts: list[int]
    basis: Any


class LinearProgram:
    """A model in HiGHS. Lazy rows and cuts share one numbering; `active` lists those now in the LP."""

    def __init__(self, model: Model, params: BranchAndCutParams) -> None:
        self.params, width = params, len(model.cost)
        self.cost, self.lower, self.upper = model.cost, model.lower.copy(), model.upper.copy()
        self.row_lower, self.row_upper = np.array(model.rows.lower), np.array(model.rows.upper)
        rows = model.rows.matrix(width)
        self.transposed = rows.T.tocsr()
        self.lazy = model.lazy.matrix(width)
        self.cuts: dict[int, Cut] = {}
        self.cut_count = int(self.lazy.shape[0])
        self.active: list[int] = []
        self.active_rows: Any = None
        self.highs = new_simplex()
        self.highs.addCols(width, self.cost, self.lower, self.upper, 0, np.zeros(width), [], [])
        self._pass_rows(rows, self.row_lower, self.row_upper)

    def set_box(self, lower: Floats, upper: Floats) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper))
        self.lower, self.upper = lower.copy(), upper.copy()
        self.highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed])

    def solve(self, cutoff: float = math.inf, pivots: int | None = None) -> Generator[None, None, LpResult]:
        """Run the dual simplex method, pausing now and then, until it ends, passes `cutoff` or has used its pivots."""
        self.highs.setOptionValue("objective_bound", float(cutoff))
        status, pivots = _STATUS.kIterationLimit, self.params.max_pivots if pivots is None else pivots
        while status == _STATUS.kIterationLimit and pivots > 0:
            self.highs.setOptionValue("simplex_iteration_limit", min(pivots, self.params.pivots_per_step))
            run_simplex(self.highs)
            status, pivots = self.highs.getModelStatus(), pivots - self.params.pivots_per_step
            yield
        if status == _STATUS.kInfeasible and self._is_infeasible():
            return LpResult(math.inf, None, self.cost)
        solution = self.highs.getSolution()
        if not solution.dual_valid:
            return LpResult(-math.inf, None, self.cost)
        bound, reduced_costs = self._dual_bound(self.cost, np.array(solution.row_dual))
        if status == _STATUS.kObjectiveBound and bound < cutoff < math.inf:
            return (yield from self.solve(math.inf, pivots))
        return LpResult(bound, np.array(solution.col_value) if status == _STATUS.kOptimal else None, reduced_costs)

    def row_duals(self) -> Floats:
        return np.array(self.highs.getSolution().row_dual)

    def add_violated_rows(self, values: Floats) -> int:
        """Bring in the lazy rows that `values` breaks worst. Returns how many."""
        excess = self.lazy @ values
        excess[[cut for cut in self.active if cut < len(excess)]] = 0
        violated = np.flatnonzero(excess > _VIOLATION)
        chosen = violated[np.argsort(-excess[violated], kind="stable")[: self.params.rows_per_round]].tolist()
        for row in chosen:
            span = slice(self.lazy.indptr[row], self.lazy.indptr[row + 1])
            self.cuts[row] = (self.lazy.indices[span], self.lazy.data[span])
        self._activate(chosen)
        return len(chosen)

    def add_cuts(self, cuts: list[Cut]) -> None:
        numbers = list(range(self.cut_count, self.cut_count + len(cuts)))
        self.cut_count += len(cuts)
        self.cuts.update(zip(numbers, cuts, strict=True))
        self._activate(numbers)

    def drop_slack_cuts(self, values: Floats) -> None:
        slack = self._active_matrix() @ values < -_VIOLATION
        self.highs.deleteRows(int(slack.sum()), np.flatnonzero(slack) + len(self.row_lower))
        self.active = [cut for cut, drop in zip(self.active, slack.tolist(), strict=True) if not drop]
        self.active_rows = self.active_rows[~slack]

    def warm_start(self) -> WarmStart:
        return WarmStart(self.active, self.highs.getBasis())

    def restore(self, warm_start: WarmStart) -> None:
        if warm_start.cuts is not self.active:
            self.highs.deleteRows(len(self.active), np.arange(len(self.active)) + len(self.row_lower))
            self.active, self.active_rows = warm_start.cuts, None
            self._pass_cuts(self._active_matrix())
        self.highs.setBasis(warm_start.basis)

    def _activate(self, cuts: list[int]) -> None:
        if cuts:
            self._pass_cuts(self._matrix_of(cuts))
            self.active, self.active_rows = self.active + cuts, None

    def _pass_cuts(self, rows: Any) -> None:
        self._pass_rows(rows, np.full(rows.shape[0], -np.inf), np.zeros(rows.shape[0]))

    def _pass_rows(self, rows: Any, lower: Floats, upper: Floats) -> None:
        self.highs.addRows(len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)

    def _matrix_of(self, cuts: list[int]) -> Any:
        return stack_cuts([self.cuts[cut] for cut in cuts], len(self.cost))

    def _active_matrix(self) -> Any:
        if self.active_rows is None:
            self.active_rows = self._matrix_of(self.active)
        return self.active_rows

    def _is_infeasible(self) -> bool:
        """Whether HiGHS's ray proves that even a cost of nothing has a positive bound."""
        _, found, ray = self.highs.getDualRay()
        return bool(found) and self._dual_bound(np.zeros_like(self.cost), np.array(ray))[0] > 0

    def _dual_bound(self, cost: Floats, duals: Floats) -> tuple[float, Floats]:
        sides = (
            np.append(self.row_lower, [-np.inf] * len(self.active)),
            np.append(self.row_upper, [0] * len(self.active)),
        )
        duals = usable_duals(duals, *sides)
        fixed, of_cuts = np.split(duals, [len(self.row_lower)])
        reduced = cost - self.transposed @ fixed - of_cuts @ self._active_matrix()
        return dual_bound(duals, sides, reduced, (self.lower, self.upper)), reduced
