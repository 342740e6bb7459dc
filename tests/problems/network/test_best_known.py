import pytest

import chipbench
from chipbench.problems._bundled import bundled_folder

MOST = {"net-quarter": 1_310_615.24, "net-fld": 5_972_817.35, "net-wet": 10_736_179.89, "net-region": 39_357_092.73}
"""A best-known solution may be replaced by a cheaper one, never by a dearer one."""


@pytest.mark.parametrize(("name", "most"), MOST.items())
def test_each_large_network_has_a_feasible_best_known_solution(name, most):
    instance = chipbench.load_instance(name)
    verdict = chipbench.check(
        instance, chipbench.load_solution(bundled_folder("network") / f"best/{name}.json", instance)
    )
    assert verdict.feasible
    assert verdict.objective <= most + 1e-6
