import json

import pytest

import chipbench
from chipbench import InputError
from chipbench.problems.network.doubts import doubts
from tests.support.small_network import NETWORK, PLAN, changed, network

REFUSED = [
    ({"stands": {"id": "b"}}, "stands[1].id: 'b' is also the id of stands[0]"),
    ({"plants": {"id": "A"}}, "plants[0].id: 'A' is also the id of districts[0]"),
    ({"chippers": NETWORK["chippers"] * 2}, "chippers[1].id: 'C' is also the id of chippers[0]"),
    ({"stands": {"district": "T"}}, "stands[0].district: 'T' is not in districts"),
    ({"chippers": {"start_district": "Z"}}, "chippers[0].start_district: 'Z' is not in districts"),
    ({"stands": {"moisture": "frsh"}}, "stands[0].moisture: 'frsh' is not in drying. Did you mean 'fresh'?"),
    ({"stands": {"moisture": 81}}, "stands[0].moisture: is 81. Give a number of at most 80."),
    ({"drying": {"fresh": [50, -1]}}, "drying.fresh[1]: is -1"),
    ({"drying": {"fresh": [50]}}, "the curve 'fresh' has 1 numbers. Give 2"),
    ({"plants": {"demand": [1, 2, 3]}}, "plants[0].demand: has 3 numbers. Give 2"),
    ({"chippers": {"hours": [8, "8"]}}, "chippers[0].hours[1]: is '8'. Give a number"),
    ({"chippers": {"hours": float("nan")}}, "chippers[0].hours: is NaN"),
    ({"km": [[0] * 4] * 3}, "km: has 3 rows. Give 4"),
    ({"km": [[0] * 4] * 3 + [[0]]}, "km[3]: has 1 numbers. Give 4"),
    ({"plants": {"x": None, "y": None}}, "plants[0]: has no position"),
    ({"districts": {"closed_weeks": [3]}}, "districts[0].closed_weeks: has week 3"),
    ({"stands": {"due_week": 1, "earliest_week": 2}}, "before its earliest_week"),
    ({"terminals": {"los": 0}}, "terminals[0].los: is an unknown key. Did you mean 'loss'?"),
    ({"districts": NETWORK["districts"] * 1000, "chippers": NETWORK["chippers"] * 6}, "districts² is 24,000,000"),
]


@pytest.mark.parametrize(("changes", "words"), REFUSED, ids=[words[:24] for _, words in REFUSED])
def test_a_fault_draws_one_complaint_with_its_file_and_place(changes, words, tmp_path):
    (path := tmp_path / "bad.json").write_text(json.dumps(changed(**changes)))
    with pytest.raises(InputError) as refusal:
        chipbench.load_instance(path)
    [line] = str(refusal.value).splitlines()
    assert "bad.json" in line and words in line


@pytest.mark.parametrize("step", [{}, {"stand": "a", "move": "B"}, {"move": "B", "to": {"P": 1}}])
def test_a_step_is_on_a_stand_or_a_move(step):
    with pytest.raises(InputError, match=r"chippers.C\[0\]: a (step|move)"):
        chipbench.check(NETWORK, PLAN | {"chippers": {"C": [{"week": 1} | step]}})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"stands": {"moisture": 0.45}}, "Write 45 for 45%"),
        ({"drying": {"fresh": [0.5, 0.4]}}, "drying['fresh']"),
        ({"plants": {"max_moisture": 0.5}}, "plants[0].max_moisture"),
        ({"terminals": {"loss": 0.5}}, "write 0.005 for 0.5%"),
        ({"dry_density": 150}, "tonnes per m³"),
    ],
)
def test_a_figure_in_the_wrong_unit_is_doubted(changes, words):
    [doubt] = doubts(network(**changes))
    assert words in doubt and not list(doubts(network()))
