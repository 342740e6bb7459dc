import math

import numpy as np
import pytest

from chipbench.problems.planning.show import wording
from chipbench.problems.planning.show.maps import district_places
from tests.support.shown import awkward_case, thesis_year, year_of
from tests.support.tiny_planning import tiny_instance


def test_the_weeks_are_the_thesis_table_7_3():
    weeks = thesis_year("thesis-h200").weeks
    assert [week.chipped for week in weeks] == pytest.approx([44.5, 97.51, 270.99, 284.21, 91.19, 41.63])
    assert [week.stock for week in weeks] == pytest.approx([0.5, 0.01, 0, 0.21, 0.4, 0.03], abs=1e-9)


@pytest.mark.parametrize("name", ["thesis-h0", "thesis-h10", "thesis-h200"])
def test_todays_policy_holds_the_thesis_figure(name):
    assert round(thesis_year(name).policy_stock, 2) == 27.67


def test_the_saving_is_the_policys_holding_cost_less_the_plans():
    assert "saves 32,970.00" in wording.saving(thesis_year("thesis-h200"))  # 200 × (166 − 1.15)


def test_a_plan_that_holds_more_than_the_policy_says_so():
    assert "pays 25.00 more" in wording.saving(year_of(*awkward_case(), policy_share=0.05))


def test_the_chance_of_running_short_agrees_with_sampling():
    weeks = thesis_year("thesis-h0", demand_noise=0.25).weeks
    errors = np.random.default_rng(0).normal(0, [0.25 * week.demand for week in weeks], (100_000, len(weeks)))
    sampled = (errors.cumsum(axis=1) > [week.stock for week in weeks]).mean(axis=0)
    assert [week.risk for week in weeks] == pytest.approx(sampled, abs=0.005)
    assert (errors.sum(axis=1) > weeks[-1].safe_stock).mean() == pytest.approx(0.05, abs=0.005)


def test_without_noise_a_feasible_plan_never_runs_short():
    assert {week.risk for week in thesis_year("thesis-h200", demand_noise=0).weeks} == {0}


def test_a_sketch_keeps_distances_that_fit_on_a_plane():
    instance = next(case for seed in range(9) if len((case := tiny_instance(seed)).districts) == 3)
    places, sketch = district_places(instance.model_copy(update={"district_km": [[0, 3, 4], [3, 0, 5], [4, 5, 0]]}))
    a, b, c = places.values()
    assert sketch and [math.dist(a, b), math.dist(a, c), math.dist(b, c)] == pytest.approx([3, 4, 5])
