import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import chipbench
from chipbench.problems.network import to_arrays
from chipbench_plugins.decomp.network.bound.first_order import FirstOrder
from chipbench_plugins.decomp.network.bound.relaxation import Relaxation
from chipbench_plugins.decomp.network.bound.series import SeriesModel, compress, product
from chipbench_plugins.decomp.network.bound_params import FirstOrderParams, RelaxationParams


def written_out(model):
    """By row, its week, column and its week."""
    dense = np.zeros((model.row_axis.count, model.weeks, model.column_axis.count, model.weeks))
    patterns = model.patterns.reshape(-1, model.width)
    for row, column, lag, factor, pattern in zip(*model.entries, strict=True):
        for week in range(max(lag, 0), model.weeks + min(lag, 0)):
            dense[row, week, column, week - lag] += factor * patterns[pattern, week]
    return dense


@pytest.mark.parametrize("weeks", [1, 29, 30])
def test_products_with_series_are_those_with_the_matrix_written_out(weeks):
    rng, model = np.random.default_rng(weeks), SeriesModel(weeks, 3)
    rows, columns = model.rows(4), model.columns(5, upper=1)
    pattern = rng.choice([0, *model.weekly(rng.random((2, weeks)))], 30)
    model.enter(rng.choice(rows, 30), rng.choice(columns, 30), rng.normal(size=30), rng.integers(-1, 4, 30), pattern)
    model.close()
    for transposed, lines, others, sum_ in [
        (False, model.row_axis, model.column_axis, "rtcu,cu->rt"),
        (True, model.column_axis, model.row_axis, "rtcu,rt->cu"),
    ]:
        table = np.zeros_like(others.cost)
        table[1:-1, :weeks] = rng.random((others.count - 2, weeks))
        matrix = compress(model.entries, model.patterns, lines.count, model.width, transposed)
        expected = np.einsum(sum_, written_out(model), table[:, :weeks])
        assert product(matrix, table, lines.yearly, weeks)[:, :weeks] == pytest.approx(expected)


def simplex_optimum(model):
    weeks, rows, columns = model.weeks, model.row_axis, model.column_axis
    dense = written_out(model)
    dense[rows.yearly] = dense[rows.yearly].mean(axis=1, keepdims=True)
    dense[:, :, columns.yearly, 0] = dense[:, :, columns.yearly].sum(axis=3)
    dense[:, :, columns.yearly, 1:] = 0
    cost = columns.cost[:, :weeks].copy()
    cost[columns.yearly] *= weeks * (np.arange(weeks) == 0)
    sides, box = ([axis.lower[:, :weeks].ravel(), axis.upper[:, :weeks].ravel()] for axis in (rows, columns))
    return milp(
        cost.ravel(), constraints=LinearConstraint(dense.reshape(-1, cost.size), *sides), bounds=Bounds(*box)
    ).fun


def test_the_proven_bound_approaches_the_optimum_of_the_linear_program():
    relaxation = Relaxation(to_arrays(chipbench.load_instance("net-tiny-2")), RelaxationParams())
    list(relaxation.build())
    method, columns, results = FirstOrder(relaxation, FirstOrderParams()), relaxation.model.column_axis, []

    def rounds(point):
        for _ in range(20):
            point, bound, _ = yield from method.round(point, (columns.lower, columns.upper), 300)
            results.append(bound)

    list(rounds(method.start()))
    optimum = simplex_optimum(relaxation.model) + relaxation.constant
    assert 0.9999 * optimum < max(results) <= optimum
