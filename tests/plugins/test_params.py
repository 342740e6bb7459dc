"""Every parameter is validated, and reaches the search from its solver's entry."""

import functools
import math
from unittest import mock

import numpy as np
import pytest
from pydantic import ValidationError

import chipbench
from chipbench.problems.pidrp import generator as networks
from chipbench.problems.pidrp import hooks as pidrp
from chipbench.problems.routing import generator as routes
from chipbench.problems.routing import hooks as routing
from chipbench_plugins import tabu, tsp
from chipbench_plugins._shared.paths import paths_of
from chipbench_plugins.driving_order import search as driving_order
from chipbench_plugins.driving_order.params import DrivingOrderParams
from chipbench_plugins.lk import driver as lk
from chipbench_plugins.lk import evolution
from chipbench_plugins.lk.params import LkParams
from chipbench_plugins.supply import annealer
from chipbench_plugins.supply import driver as supply
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.tabu import search as tabu_search
from chipbench_plugins.tabu.params import TabuParams
from chipbench_plugins.tsp.model import Model
from chipbench_plugins.tsp.params import TspParams
from tests.support.recording_run import RecordingRun


def solve(solver, hooks, instance, params, seconds=1.0, **options):
    """The clock stands still, so that nothing depends on it."""
    run = RecordingRun(instance, options, problem=hooks.chipbench_problems()[0], time_limit=seconds)
    run.remaining, run.delegate = lambda: seconds, mock.Mock(return_value=None)
    solver.solve(instance, run, params)
    return run


def spy(owner, name):
    return mock.patch.object(owner, name, side_effect=getattr(owner, name), autospec=owner is Model or None)


def trace_supply(case, params):
    sizes = [(20, 6, 4.0, 3000), (2, 2, 4.0, 40_000), (3, 2, 4.0, 20_000), (40, 6, 15.0, 4000), (8, 4, 3.0, 5000)]
    plants, periods, stops, moves = sizes[case]
    instance = networks.generate(plants=plants, periods=periods, stops=stops, convention="irp" if case == 4 else "prp")
    if case == 0:  # set-ups are dear, so layouts get trials, and there are several, so their spacing matters
        lot = sum(sum(plant.demand) for plant in instance.plants) / 4
        dear = [p.model_copy(update={"setup_cost": 10 * p.setup_cost, "capacity": lot}) for p in instance.periods]
        instance = instance.model_copy(update={"periods": dear})
    if case == 3:  # stock is dear too, so the fewest set-ups are only a rival to the best
        dear = [p.model_copy(update={"setup_cost": 3 * p.setup_cost}) for p in instance.periods]
        terminal = instance.terminal.model_copy(update={"holding_cost": 10 * instance.terminal.holding_cost})
        instance = instance.model_copy(update={"periods": dear, "terminal": terminal})
    if case == 2:  # it is infeasible, so the stock penalty rises
        periods = [period.model_copy(update={"capacity": 1e-3}) for period in instance.periods]
        instance = instance.model_copy(update={"periods": periods})
    with spy(annealer, "advance") as advance, spy(chipbench, "Submitter") as submitter:
        solve(supply, pidrp, instance, params, seconds=math.inf, iterations=moves)
    search = advance.call_args.args[1]
    counters = search.state, search.inserter.weights, search.flow.graph.counts
    return advance.call_count, submitter.call_args.kwargs, [counter.tolist() for counter in counters]


def trace_lk(case, params):
    """The last two cases run against a clock that counts the calls of the kernels."""
    instance = routes.generate(nodes=[450, 8, 450, 300, 410][case], ends="free", clusters=3)
    if case == 2:
        instance = instance.model_copy(update={"metric": "att"})
    if case == 4:
        instance = instance.model_copy(update={"distances": paths_of(instance).matrix[1:-1, 1:-1].tolist()})
    kicks, members, ticks = [(1000, 6, 0), (10**6, 0, 0), (1, 0, 0), (0, 0, 130), (0, 0, 600)][case]
    with spy(lk, "advance") as advance, spy(evolution, "breed") as breed:
        clock = mock.Mock(monotonic=lambda: advance.call_count + 3 * breed.call_count)
        with (
            mock.patch.object(lk, "time", clock),
            mock.patch.object(evolution, "time", clock),
            mock.patch.object(
                chipbench.Submitter, "remaining", lambda _: max(ticks - clock.monotonic(), 0) if ticks else math.inf
            ),
        ):
            solve(lk, routing, instance, params, iterations=kicks, population=members)
    graph, search = advance.call_args.args[:2]
    bred = [(call.args[3].tolist(), call.args[1].members.tolist()) for call in breed.mock_calls]
    return advance.call_count, graph.arrays.metric, search.state.tolist(), search.random.tolist(), bred


def trace_tabu(case, params):
    with spy(tabu_search, "iterate") as iterate:
        solve(tabu, routing, routes.generate(nodes=8 + case), params, iterations=5, tenure=3, start="greedy")
    return iterate.call_count


def trace_tsp(case, params):
    with spy(Model, "add_edges") as edges, spy(Model, "add_cuts") as cuts:
        run = solve(tsp, routing, routes.generate(case, nodes=40, ends="closed"), params, start="lk", dynamic=3)
    sizes = [call.args[1].sum() for call in edges.mock_calls], [len(call.args[1]) for call in cuts.mock_calls]
    return sizes, run.delegate.call_args


def trace_driving_order(case, params):
    with spy(driving_order, "_random_insertion") as built, spy(driving_order, "_local_search") as improved:
        path = driving_order.short_path(paths_of(routes.generate(nodes=[60, 200, 14, 5, 6][case])).matrix, params)
    return [call.args[1] for call in built.mock_calls], improved.call_count, path.tolist()


TRACES = {
    SupplyParams: trace_supply,
    LkParams: trace_lk,
    TabuParams: trace_tabu,
    TspParams: trace_tsp,
    DrivingOrderParams: trace_driving_order,
}
OTHER_VALUES = {
    "load_penalty_increase": 1.5,
    "stock_penalty_increase": 1.5,
    "closing_penalty_increase": 1.5,
    "round_growth": 2.0,
    "lot_growth": 2.0,
    "longest_round": 1,
    "longest_tournament": 20,
    "elimination": 3,
    "lk_depth": 3,
    "layout_draws": 1,
    "pool_thinning": 3,
    "trial_threshold": 1e6,
    "rival_margin": 1e6,
    "min_merged_nodes": 500,
    "min_population": 100,
    "min_pace": 1e-9,
    "max_lot_jitter": 1.0,
    "min_visit_cost": 1e6,
    "min_flow_gain": 1.0,
    "max_cuts_per_node": 0.0,
    "max_full_pool": 500,
    "max_tabulated": 500,
    "max_enumerated": 3,
    "batch_moves": 1,
    "start_share": 0.01,
    "handle_thresholds": (),
    "min_blossom_violation": 1.0,
    "max_exact_rows": 16,
}
"""Other floats become a tenth, and other counts 2, or 1 if they are 2."""


@functools.cache
def default_trace(kind, case):
    return TRACES[kind](case, kind())


@pytest.mark.parametrize(("kind", "name"), [(kind, name) for kind in TRACES for name in kind.model_fields])
def test_each_parameter_changes_the_search(kind, name):
    default = getattr(kind(), name)
    tenth = default / 10 if isinstance(default, float) else min(default - 1, 2) if isinstance(default, int) else None
    params = kind(**{name: OTHER_VALUES.get(name, tenth)})
    assert any(TRACES[kind](case, params) != default_trace(kind, case) for case in range(5))


@pytest.mark.parametrize("kind", TRACES)
def test_the_same_parameters_repeat_the_search(kind):
    assert all(TRACES[kind](case, kind()) == default_trace(kind, case) for case in range(5))


@pytest.mark.parametrize("kind", TRACES)
def test_a_bad_value_an_unknown_name_and_a_change_are_refused(kind):
    for name in kind.model_fields:
        for value in (-1, math.nan, math.inf):
            with pytest.raises(ValidationError, match=name):
                kind(**{name: value})
        with pytest.raises(ValidationError, match="frozen"):
            setattr(kind(), name, 1)
    with pytest.raises(ValidationError, match="misspelt"):
        kind(misspelt=1)


def test_the_rates_of_alternatives_cannot_exceed_certainty():
    with pytest.raises(ValidationError, match="route_copy, route_swap must add up to at most 1"):
        SupplyParams(route_copy_rate=0.6)


def test_other_values_have_the_type_that_the_kernels_were_compiled_for():
    record = LkParams(initial_temperature=1, max_depth=np.int32(3)).as_record()
    assert record.dtype == LkParams().as_record().dtype and record["max_depth"] == 3
