import pytest

from chipbench import Skip
from chipbench.problems.routing.generator import generate
from chipbench_plugins import enumeration, highs, scip
from tests.support.tiny_routing import ENDS, brute_force, random_case, route


@pytest.mark.parametrize("engine", [highs, scip])
@pytest.mark.parametrize("ends", ENDS)
def test_engines_prove_the_optimum_of_brute_force(engine, ends):
    for size, kind in [
        (1, "asymmetric"),
        (2, "plane"),
        (3, "asymmetric"),
        (4, "plane"),
        (7, "coincident"),
        (7, "asymmetric"),
    ]:
        instance = random_case(size, ends, kind)
        run, optimum = route(engine, instance), brute_force(instance)
        assert run.objective == pytest.approx(optimum) == run.best_bound


@pytest.mark.parametrize("ends", ENDS)
def test_an_engine_takes_a_start(ends):
    instance = random_case(5, ends, "asymmetric")
    run = route(highs, instance, {"start": "enumeration"}, delegates=enumeration.chipbench_solvers())
    assert run.message == "Optimal"


def test_a_large_instance_is_skipped():
    with pytest.raises(Skip, match="up to 200 nodes"):
        route(highs, generate(nodes=201))
