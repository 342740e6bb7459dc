import itertools
import math

import pytest

import chipbench
from chipbench.problems.network import to_arrays
from chipbench_plugins.decomp.network.bound import BoundSearch
from chipbench_plugins.decomp.network.bound_params import NetworkBoundParams, RelaxationParams
from tests.support.tiny_network import tiny_case

OPTIMA = {"net-tiny-1": 272_633.27, "net-tiny-2": 613_293.63, "net-tiny-3": 1_835_972.72}
COARSER = {
    "as it is": {},
    "one fleet, class and lot": {"max_moves": 32 * 16, "max_classes": 1, "lot_weeks": 1},
    "no walks": {"max_moves": 1},
    "no program": {"max_hauls": 1},
}


def searched(instance, steps, upper=math.inf, **sizes):
    params = NetworkBoundParams(relaxation=RelaxationParams(**sizes))
    search = BoundSearch(to_arrays(instance), params, itertools.count().__next__)
    return search, search.advance(steps, upper)


@pytest.mark.parametrize("sizes", COARSER.values(), ids=COARSER)
def test_no_plan_costs_less_than_the_bound(sizes):
    for seed in range(15):
        instance, optimum = tiny_case(seed)
        assert searched(instance, 80, **sizes)[1] <= optimum + 1e-9, seed


@pytest.mark.parametrize(("name", "share"), [("net-tiny-1", 0.99), ("net-tiny-2", 0.97), ("net-tiny-3", 0.83)])
def test_the_bound_is_near_the_known_optima_and_below_them(name, share):
    assert share * OPTIMA[name] < searched(chipbench.load_instance(name), 600)[1] <= OPTIMA[name]
