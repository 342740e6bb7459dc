import pytest

from chipbench.problems._bundled import bundled_folder
from chipbench.problems.network import Instance, Solution, from_plan, to_plan
from chipbench.problems.network.checker import check

OPTIMA = {"net-tiny-1": 272_633.27, "net-tiny-2": 613_293.63, "net-tiny-3": 1_835_972.72}


@pytest.mark.parametrize(("name", "optimum"), OPTIMA.items())
def test_the_checker_gives_the_known_optima_also_by_way_of_arrays(name, optimum):
    instance = Instance.model_validate_json((bundled_folder("network") / f"{name}.json").read_text())
    solution = Solution.model_validate_json((bundled_folder("network") / f"best/{name}.json").read_text())
    for each in (solution, from_plan(instance, to_plan(instance, solution))):
        verdict = check(instance, each)
        assert verdict.feasible
        assert verdict.objective == pytest.approx(optimum, abs=0.005)
