import numpy as np
import pytest

import chipbench
from chipbench.problems.pidrp import starter
from chipbench.problems.pidrp.checker import check
from chipbench.problems.pidrp.edge_cases import edge_cases
from chipbench.problems.pidrp.generator import generate, with_witness
from chipbench.problems.pidrp.infeasibility import infeasibility


@pytest.mark.parametrize("convention", ["thesis", "irp", "prp"])
def test_every_instance_has_a_witness_and_no_proof_against_it(convention):
    rng = np.random.default_rng(0)
    for seed in range(60):
        plants, periods, depots, stops = rng.integers(1, (14, 9, 5, 7)).tolist()
        options = {"plants": plants, "periods": periods, "depots": depots, "stops": stops, "convention": convention}
        instance, witness = with_witness(seed, **options)
        assert check(instance, witness).violations == []
        assert infeasibility(instance) == []


def test_the_seed_decides_the_instance():
    assert generate(1, "a") == generate(1, "a") != generate(2, "a")


def test_demand_peaks_in_the_middle():
    total = np.sum([plant.demand for plant in generate(periods=13).plants], axis=0)
    assert total[6] > 1.3 * max(total[0], total[-1])


def test_a_bundled_instance_is_what_its_name_says():
    assert chipbench.load_instance("chain-6x4x2") == generate(name="chain-6x4x2", plants=6, periods=4, depots=2)


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({"truck_capacity": 1.0}, "truck_capacity"),
        ({"depots": [{"id": "D", "x": 0, "y": 0, "trucks": 0}]}, "trucks"),
        ({"terminal": {"initial_stock": 0}}, "capacity"),
    ],
)
def test_a_plain_shortage_is_explained(changes, rule):
    instance = generate()
    changed = instance.model_validate(instance.model_dump() | changes)
    assert rule in {reason.rule for reason in infeasibility(changed)}


class Run(list):
    seed, submit = 0, list.append

    def remaining(self):
        return 1.0


@pytest.mark.parametrize("instance", [instance for instance, _ in edge_cases()], ids=lambda instance: instance.name)
def test_the_starter_solves_the_edge_cases(instance):
    starter.solve(instance, run := Run())
    assert check(instance, run[0]).feasible
