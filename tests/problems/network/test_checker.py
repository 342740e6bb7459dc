import numpy as np
import pytest

from chipbench.problems._bundled import bundled_folder
from chipbench.problems.network import Instance, Solution, from_plan, to_arrays, to_plan
from chipbench.problems.network.checker import check
from chipbench.problems.network.infeasibility import infeasibility
from chipbench.problems.network.show.ledger import Ledger
from chipbench.problems.network.show.views import views
from tests.support.odd_networks import odd_network
from tests.support.shown import FLAGS
from tests.support.small_network import AT_40, DRY, NETWORK, PLAN, WET, network, verdict_of
from tests.support.units import run_on

OPTIMA = {"net-tiny-1": 272_633.27, "net-tiny-2": 613_293.63, "net-tiny-3": 1_835_972.72}


@pytest.mark.parametrize(("name", "optimum"), OPTIMA.items())
def test_the_checker_gives_the_known_optima_also_by_way_of_arrays(name, optimum):
    instance = Instance.model_validate_json((bundled_folder("network") / f"{name}.json").read_text())
    solution = Solution.model_validate_json((bundled_folder("network") / f"best/{name}.json").read_text())
    for each in (solution, from_plan(instance, to_plan(instance, solution))):
        verdict = check(instance, each)
        assert verdict.feasible
        assert verdict.objective == pytest.approx(optimum, abs=0.005)


def test_each_kind_of_cost_is_what_a_pencil_gives():
    verdict = verdict_of()
    assert verdict.feasible
    assert verdict.costs == pytest.approx(
        {
            "chipping": 100 * (1 + 600 / 100 + 1 + 200 / 100),
            "moves": 100 * (1 + 30 / 30) + 2 * 30,
            "overtime": 50 * 1,
            "haulage": 300 * 0.3 * (10 + 40) + 300 * 0.3 * 10 + 200 * 0.25 * (10 + 50) + 100 / AT_40 * (10 + 40),
            "handling": 3 * 300 * WET,
            "holding": 300 * WET + (270 * WET - 100) + 2 * (300 * WET - 150) + 2 * (300 * WET + 200 * DRY - 330),
            "purchases": 200 * 20,
            "chippers": 700,
            "terminals": 500,
        }
    )


def test_what_is_not_used_has_no_fixed_cost():
    bought = [{"week": week, "plant": "P", "amount": 300} for week in (1, 2)]
    costs = verdict_of(plan={"chippers": {"C": []}, "transfers": [], "purchases": bought}).costs
    assert costs["chippers"] == costs["terminals"] == 0


def steps(*own):
    return {"chippers": {"C": list(own)}}


FIRST, REST, MOVE, SECOND = PLAN["chippers"]["C"]
BACK = {"week": 2, "move": "A"}
BROKEN = [
    ("order", {}, steps(FIRST, REST, MOVE | {"week": 2}, SECOND | {"week": 1})),
    ("week", {}, steps(FIRST, REST, MOVE, SECOND, BACK | {"week": 3})),
    ("repeated_district", {"chippers": {"hours": 20}}, steps(FIRST, REST, MOVE, BACK | {"week": 1}, MOVE, SECOND)),
    ("repeated_district", {"chippers": {"hours": 20}}, steps(FIRST, REST, MOVE, SECOND, MOVE | {"week": 2})),
    ("wrong_district", {}, steps(FIRST, REST, SECOND)),
    ("unfinished", {"stands": {"volume": 601}}, {}),
    ("volume", {"stands": {"volume": 599}}, {}),
    ("repeated_stand", {}, steps(FIRST, REST, MOVE, SECOND, BACK, {"week": 2, "stand": "a"})),
    ("earliest_week", {"stands": {"earliest_week": 2}}, {}),
    ("closed_week", {"stands": {"closed_weeks": [1]}}, {}),
    ("closed_week", {"districts": {"closed_weeks": [1]}}, {}),
    ("hours", {"chippers": {"overtime_hours": 0.99}}, {}),
    ("max_moisture", {"plants": {"max_moisture": 49}}, {}),
    ("max_moisture", {"plants": {"max_moisture": 50}, "terminals": {"moisture": 51}}, {}),
    ("max_moisture", {"terminals": {"max_moisture": 49}}, {}),
    ("capacity", {"terminals": {"capacity": 200}}, {}),
    ("safety_stock", {"plants": {"safety_stock": [0, 40]}}, {}),
    ("shortage", {"terminals": {"loss": 0.6}}, {}),
    ("shortage", {"plants": {"demand": [150, 400]}}, {}),
    ("purchase", {"plants": {"purchase_price": None}}, {}),
    ("unknown_chipper", {}, {"chippers": PLAN["chippers"] | {"X": []}}),
    ("unknown_stand", {}, steps(FIRST, REST, MOVE, {"week": 2, "stand": "x"}, SECOND)),
    ("unknown_district", {}, steps(FIRST, REST, MOVE, {"week": 2, "move": "P"}, SECOND)),
    ("unknown_site", {}, steps(FIRST, REST, MOVE, SECOND, SECOND | {"to": {"A": 0}})),
    ("unknown_site", {}, {"purchases": [*PLAN["purchases"], {"week": 1, "plant": "T", "amount": 1}]}),
    ("unknown_site", {}, {"transfers": [*PLAN["transfers"], {"week": 1, "terminal": "P", "plant": "P", "amount": 1}]}),
]


@pytest.mark.parametrize(("rule", "changes", "plan"), BROKEN)
def test_a_broken_rule_is_named_and_the_plan_can_still_be_shown(rule, changes, plan):
    verdict = verdict_of(plan, **changes)
    assert {violation.rule for violation in verdict.violations} - ({"hours"} if rule == "order" else set()) == {rule}
    shown = views(network(**changes), Solution.model_validate(PLAN | plan), verdict, "", FLAGS)
    assert "Chipper" in shown["text"]() and "chip" in shown["csv"]()


@pytest.mark.parametrize(
    ("due", "volume", "late"), [(2, 200, False), (1, 200, True), (2, 201, True), (None, 201, False)]
)
def test_only_a_last_stand_that_is_not_due_may_be_unfinished(due, volume, late):
    stands = [NETWORK["stands"][0], NETWORK["stands"][1] | {"due_week": due, "volume": volume}]
    verdict = check(Instance.model_validate(NETWORK | {"stands": stands}), Solution.model_validate(PLAN))
    assert [violation.rule for violation in verdict.violations] == ["due_week"] * late


def test_a_chipper_may_return_in_a_later_week_and_round_off_is_forgiven():
    assert verdict_of(steps(FIRST, REST, MOVE, SECOND, BACK), stands={"volume": 600 + 9e-7}).feasible


def test_the_arrays_price_a_plan_as_the_checker_does():
    for seed in range(40):
        instance = odd_network(seed)
        if not infeasibility(instance) and (solution := run_on("greedy", instance).best):
            ledger, verdict = Ledger(instance, solution), check(instance, solution)
            data, plan, costs = ledger.data, ledger.plan, verdict.costs
            passed = plan.transfers * np.nan_to_num(data.transfer_cost, posinf=0.0)
            assert ledger.haulage.sum() + passed.sum() == pytest.approx(costs["haulage"])
            assert ledger.running.sum() == pytest.approx(costs["chipping"] + costs["moves"])
            assert ledger.stock.sum(axis=0) @ data.holding_cost == pytest.approx(costs["holding"], abs=1e-3)
            assert data.open[plan.stand, plan.week][plan.stand >= 0].all()


def test_equal_curves_are_one_curve():
    stands = [
        NETWORK["stands"][0] | {"id": str(s), "moisture": m} for s, m in enumerate([40, "flat", "up", 41, "twin"])
    ]
    drying = {"flat": [40, 40], "up": [40, 45], "twin": [40, 45], "unused": [1, 2]}
    data = to_arrays(Instance.model_validate(NETWORK | {"stands": stands, "drying": drying}))
    assert data.drying.tolist() == [0, 0, 1, 2, 1] and data.moisture.tolist() == [[40, 40], [40, 45], [41, 41]]
