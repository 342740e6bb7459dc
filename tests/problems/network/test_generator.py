import pytest

from chipbench import InputError
from chipbench.problems.network import from_plan, to_arrays
from chipbench.problems.network.checker import check
from chipbench.problems.network.generator import generate, generate_with_plan

ODD_SIZES = [
    {"weeks": 1},
    {"stands": 1},
    {"chippers": 0},
    {"terminals": 0, "plants": 1, "districts": 1},
    {"harvest": 0.0},
    {"weeks": 104, "season": 1.0, "harvest": 3.0},
]


@pytest.mark.parametrize("options", [{"kind": kind} for kind in ("tiny", "quarter", "fld", "wet")] + ODD_SIZES, ids=str)
def test_every_instance_comes_with_a_feasible_plan(options):
    for seed in range(20 if options.get("kind") == "tiny" else 2):
        instance, plan = generate_with_plan(seed, **{"kind": "quarter"} | options)
        assert not check(instance, from_plan(instance, plan)).violations


def test_a_seed_fixes_the_instance():
    assert generate(3) == generate(3)
    assert generate(3).stands != generate(4).stands


def test_a_kind_brings_its_sizes_and_its_rules():
    wet = generate(1, kind="wet", stands=600)
    assert wet.name == "net-wet-s1-stands=600"
    assert (len(wet.stands), len(wet.chippers), wet.weeks, len(wet.km)) == (600, 4, 52, 25 + 5 + 10)
    assert any(stand.due_week for stand in wet.stands)
    assert any(district.closed_weeks for district in wet.districts)


def test_demand_is_the_share_harvest_of_the_forest():
    arrays = to_arrays(generate(1, kind="quarter", harvest=0.5))
    assert arrays.demand.sum() / (arrays.volume @ arrays.energy.mean(axis=1)[arrays.drying]) == pytest.approx(0.5, 0.02)


def test_sizes_beyond_the_limits_are_refused_before_anything_is_drawn():
    with pytest.raises(InputError, match="stands × weeks is 200,000,000"):
        generate(stands=200_000, weeks=1_000)
