"""Compiles the kernels of each part of the solver, or loads them from the cache, on a year of one week and stand."""

import math

import numpy as np

from chipbench.problems.planning import Arrays, Instance, to_arrays
from chipbench_plugins.decomp import bound, exact
from chipbench_plugins.decomp.driver import DEFAULTS
from chipbench_plugins.decomp.heuristic.search import Search


def warm_heuristic() -> None:
    Search(_tiny_year(), DEFAULTS.heuristic, np.random.default_rng(0)).warm_up()


def warm_bound() -> None:
    bound.warm_up(_tiny_year(), DEFAULTS.bound)


def warm_exact() -> None:
    exact.ExactSearch(_tiny_year(), DEFAULTS.exact).advance(0, math.inf)


def _tiny_year() -> Arrays:
    chipper = dict.fromkeys(("speed_kmh", "cost_per_hour", "load_hours", "unload_hours", "stand_move_hours"), 1)
    forest = {"districts": [{"id": "A"}], "stands": [{"id": "a", "district": "A", "volume": 1, "rate": 1}]}
    year = {"holding_cost": 1, "initial_inventory": 0, "weeks": [{"demand": 1, "hours": 9}]}
    return to_arrays(Instance.model_validate({"name": "warm-up", "chipper": chipper, **forest, **year}))
