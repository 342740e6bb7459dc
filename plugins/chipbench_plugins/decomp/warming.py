"""Compiles the kernels of each part of the solver, or loads them from the cache, on a year of one week and stand."""

import math

import numpy as np

from chipbench.problems import network
from chipbench.problems.planning import Arrays, Instance, to_arrays
from chipbench_plugins.decomp import bound, exact
from chipbench_plugins.decomp.driver import DEFAULTS
from chipbench_plugins.decomp.heuristic.search import Search
from chipbench_plugins.decomp.network import bound as network_bound
from chipbench_plugins.decomp.network import driver as network_driver
from chipbench_plugins.decomp.network.search import Search as NetworkSearch


def warm_heuristic() -> None:
    Search(_tiny_year(), DEFAULTS.heuristic, np.random.default_rng(0)).warm_up()


def warm_bound() -> None:
    bound.warm_up(_tiny_year(), DEFAULTS.bound)


def warm_exact() -> None:
    exact.ExactSearch(_tiny_year(), DEFAULTS.exact).advance(0, math.inf)


def warm_network() -> None:
    chipper = dict.fromkeys(("hours", "speed_kmh", "move_hours", "setup_hours", "cost_per_hour"), 9)
    place, stand = {"x": 0, "y": 0}, {"id": "a", "district": "A", "volume": 1, "rate": 1}
    parts = {"districts": [{"id": "A", **place}], "stands": [stand], "plants": [{"id": "P", "demand": 1, **place}]}
    year = {"name": "warm-up", "weeks": 1, "haulage": {"per_tonne": 1, "per_tonne_km": 1}, **parts}
    instance = network.Instance.model_validate(year | {"chippers": [{"id": "C", "start_district": "A", **chipper}]})
    arrays, params = network.to_arrays(instance), network_driver.DEFAULTS
    list(NetworkSearch(arrays, None, params.heuristic, params.stands, np.random.default_rng(0)).round(0.0))
    network_bound.warm_up(arrays, params.bound)


def _tiny_year() -> Arrays:
    chipper = dict.fromkeys(("speed_kmh", "cost_per_hour", "load_hours", "unload_hours", "stand_move_hours"), 1)
    forest = {"districts": [{"id": "A"}], "stands": [{"id": "a", "district": "A", "volume": 1, "rate": 1}]}
    year = {"holding_cost": 1, "initial_inventory": 0, "weeks": [{"demand": 1, "hours": 9}]}
    return to_arrays(Instance.model_validate({"name": "warm-up", "chipper": chipper, **forest, **year}))
