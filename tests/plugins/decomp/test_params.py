"""Parameters are checked, and those given to the driver reach every part of the search."""

import dataclasses
import functools
import itertools
import math
import re
from pathlib import Path

import pytest
from pydantic import ValidationError

from chipbench.problems.planning import to_arrays
from chipbench.problems.planning.generator import generate
from chipbench_plugins import decomp
from chipbench_plugins._shared.params import Params
from chipbench_plugins.decomp import bound, driver, exact, params
from chipbench_plugins.decomp.params import DecompParams
from tests.support.recording_run import record
from tests.support.tiny_planning import tiny_instance

(DECOMP,) = decomp.chipbench_solvers()


def solved(instance, changes, options=None):
    solve = functools.partial(driver.solve, params=DecompParams(**changes))
    return record(dataclasses.replace(DECOMP, solve=solve, warm_up=None), instance, options)


def plans(**changes):
    return solved(
        generate(1, stands=200, districts=12, weeks=12, hours=22), {"heuristic": changes}, {"rounds": 2}
    ).solutions


def bounds(**changes):
    arrays = to_arrays(generate(1, stands=60, districts=5, weeks=8, hours=20, winter_hours=9))
    search = bound.BoundSearch(arrays, params.BoundParams(**changes), clock=itertools.count().__next__)
    return [search.advance(1, math.inf) for _ in range(150)]


def exact_bounds(**changes):
    arrays = to_arrays(generate(1, stands=20, districts=3, weeks=4))
    search, history = exact.ExactSearch(arrays, params.ExactParams(**changes)), []
    while not search.finished:
        search.advance(0, math.inf)
        history.append(search.bound)
    return history


@pytest.mark.parametrize(
    "changes",
    [
        {"beam_subsets": 1000},
        {"lots": {"unit_time_ratio": 2}},
        {"walks": {"p_reverse": 0.04, "p_reset": 0.22}},
        {"prices": {"soft_volume": 0.5}},
        {"beam": {"free_stands": 2}},
        {"tactics": {"noise_range": (1, 2)}},
    ],
    ids=str,
)
def test_other_parameters_give_other_plans(changes):
    assert plans(**changes) != plans() == plans()


@pytest.mark.parametrize(
    "changes",
    [
        {"enumeration": {"first_step": 0.1}},
        {"aggregation": {"tree_levels": 3}},
        {"tree": {"pivots_per_step": 5}},
    ],
    ids=str,
)
def test_other_parameters_give_other_bounds_on_the_way(changes):
    assert bounds(**changes) != bounds() == bounds()


def test_other_parameters_change_the_first_order_method():
    at_once = {"enumeration": {"max_districts": 0}, "aggregation": {"first_nodes": 1, "lps": [(8, 8, 0.01)]}}
    assert bounds(**at_once, pdhg={"first_iterations": 20}) != bounds(**at_once)


def test_other_parameters_lead_the_exact_search_another_way_to_the_optimum():
    usual, other = exact_bounds(), exact_bounds(first_step=50, tail_bits=2, table_bits=2)
    assert usual != other and usual[-1] == pytest.approx(other[-1])


def test_the_driver_hands_its_parameters_to_the_bound_and_the_exact_search(monkeypatch):
    given = {}
    for part, module, name in (("bound", bound, "BoundSearch"), ("exact", exact, "ExactSearch")):

        def spy(arrays, part_params, part=part, real=getattr(module, name)):  # noqa: B008
            given[part] = part_params
            return real(arrays, part_params)

        monkeypatch.setattr(module, name, spy)
    changes = {"bound": params.BoundParams(abandon_ratio=0.5), "exact": params.ExactParams(first_step=2)}
    for prove in (True, False):  # without the bound, only the exact search can end the run
        solved(tiny_instance(1, stands=6), changes, {"prove": prove})
    assert given == changes


def test_the_solver_reads_every_parameter():
    files = [file for file in Path(decomp.__file__).parent.rglob("*.py") if file.parent.name != "params"]
    paths = {path for file in files for path in re.findall(r"params\.([\w.]+)", file.read_text(encoding="utf-8"))}
    read = {name for path in paths for name in path.split(".")}
    parts = [part for part in Params.__subclasses__() if part.__module__.startswith(params.__name__)]
    declared = {name for part in parts for name in part.model_fields}
    assert declared - read == {"p_adjust", "p_one_for_many"}  # the last moves take what probability is left


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"time_slice": 0}, "time_slice"),
        ({"time_slice": math.nan}, "finite"),
        ({"time_slise": 1}, "time_slise"),
        ({"heuristic": {"walks": {"p_swap": 0.5}}}, "must add up to 1"),
        ({"heuristic": {"reheat_range": (2, 1)}}, "lower end first"),
        ({"heuristic": {"exchanges": {"min_pool": 21}}}, "min_pool"),
        ({"bound": {"enumeration": {"max_districts": 40}}}, "max_districts"),
    ],
)
def test_a_bad_parameter_is_refused_by_name(changes, message):
    with pytest.raises(ValidationError, match=message):
        DecompParams(**changes)


def test_parameters_are_frozen():
    with pytest.raises(ValidationError, match="frozen"):
        driver.DEFAULTS.heuristic.pool_size = 1
