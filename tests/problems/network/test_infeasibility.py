import pytest

from chipbench.problems.network.infeasibility import infeasibility
from tests.support.odd_networks import odd_network
from tests.support.small_network import NETWORK, network
from tests.support.units import run_on

NO_BUYING = {"purchase_price": None}
BOTH_DUE = [stand | {"due_week": 1, "volume": 500} for stand in NETWORK["stands"]]
CASES = [
    ({"plants": {"capacity": 5, "safety_stock": [0, 6]}}, "must keep 6.00 MWh in week 2"),
    ({"plants": {"capacity": 5, "initial_stock": 200}}, "ends week 1 with at least 50.00 MWh"),
    ({"stands": {"due_week": 1}, "chippers": []}, "there is no chipper"),
    ({"stands": {"due_week": 1}, "districts": {"closed_weeks": [1]}}, "closed in every week"),
    ({"stands": {"due_week": 1}, "terminals": [], "plants": {"max_moisture": 45}}, "too wet for every"),
    ({"stands": {"due_week": 1, "volume": 901}}, "more than 900.00 of its 901.00 m³"),
    ({"stands": BOTH_DUE}, "take 24.00 hours at a rate factor of 1, but the chippers have 20.00"),
    ({"stands": {"due_week": 1}, "terminals": [], "plants": {"capacity": 50}}, "only 200.00 can be burnt or stored"),
    ({"plants": NO_BUYING | {"demand": 300}}, "In weeks 1 to 2, 600.00 MWh must be chipped for 'P', but the stands"),
    ({"plants": NO_BUYING | {"max_moisture": 39}}, "dry enough hold at most 0.00"),
    ({"plants": NO_BUYING, "chippers": {"hours": 0}}, "the chippers can make at most 146.44"),
    (
        {"plants": NO_BUYING | {"capacity": 99}, "terminals": [], "chippers": {"hours": [8, 0], "overtime_hours": 0}},
        "In week 2, 201.00 MWh must be chipped",
    ),
]


@pytest.mark.parametrize(("changes", "words"), CASES, ids=[words[:24] for _, words in CASES])
def test_the_reason_is_given_with_its_figures(changes, words):
    assert words in " ".join(reason.message for reason in infeasibility(network(**changes)))


def test_no_network_with_a_plan_is_called_infeasible():
    refused = [instance for seed in range(60) if infeasibility(instance := odd_network(seed))]
    assert 20 < len(refused) < 50
    assert not any(run_on("highs", instance).solutions for instance in refused)
