import json
import os
import re
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import chipbench
from chipbench.problems import planning
from chipbench.problems.network import Solution, from_planning, to_arrays
from chipbench.problems.network.edge_cases import edge_cases
from chipbench.problems.network.show.charts import picture
from chipbench.problems.network.show.decisions import accounts, remarks
from chipbench.problems.network.show.ledger import Ledger
from tests.support import small_year
from tests.support.small_network import AT_40, DRY, NETWORK, PLAN, WET, network, verdict_of


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_chipper_and_a_terminal_save_the_price_of_what_they_bring_less_their_costs():
    [chipper], [terminal] = accounts(Ledger(network(), Solution.model_validate(PLAN)))
    costs = verdict_of().costs
    keeping = costs["handling"] + (570 * WET - 100) + 100 / AT_40 * 50
    assert terminal.saving == pytest.approx(100 * 200 - keeping - 500 - 300 * 0.3 * 10 - 100 * 3)
    sold = 300 * WET * 900 + 200 * DRY * 200 + 100 * 200 - keeping
    assert chipper.saving == pytest.approx(sold - chipper.cost)
    assert chipper.cost + terminal.cost == pytest.approx(
        verdict_of().objective - 4000 - 2 * (600 * WET + 200 * DRY - 480)
    )


def test_every_view_keeps_a_users_text_as_text(cli):
    hostile = "=<img src=x>$a$"
    for name, document in (("small.json", NETWORK), ("plan.json", PLAN)):
        Path(name).write_text(re.sub('"[CT]"', lambda id_: f'"{hostile}{id_[0][1]}"', json.dumps(document)))
    result = cli("show", "small.json", "plan.json", "--html", "a.html", "--xlsx", "a.xlsx", "--csv", "a.csv")
    assert result.exit_code == 0 and f"Chippers used: {hostile}C (saves" in result.output
    page = Path("a.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 5 and "<img src=x>" not in page and "&lt;img src=x&gt;$a$T" in page
    assert f'"\'{hostile}C",1,"","Monday","","15:00","16:00","move","B"' in Path("a.csv").read_text(encoding="utf-8")
    book = CalamineWorkbook.from_path("a.xlsx")
    hauls = book.get_sheet_by_name("Haulage").to_python()[1:]
    assert hauls[0][2] == f"{hostile}T" and sum(row[-1] for row in hauls) == pytest.approx(
        verdict_of().costs["haulage"]
    )


def test_odd_plans_have_a_picture():
    for instance, solution in list(edge_cases())[:4:3]:
        assert picture(instance, solution).startswith("<svg")


def test_a_stand_of_several_weeks_has_a_plan_once_the_year_is_a_network(cli):
    year = chipbench.load_instance("thesis-h10").model_dump(exclude_none=True)
    year["stands"] = [year["stands"][0] | {"volume": 1e4, "rate": 20}]
    Path("year.json").write_text(json.dumps(year))
    assert cli("solve", "year.json", "--solver", "greedy").exit_code == 1
    assert (
        "--cost-per-hour, --fixed-cost" in cli("convert", "year.json", "--out", "net.json", "--per-tonne", "9").output
    )
    run = json.loads(cli("solve", "net.json", "--solver", "greedy", "--json", "-").stdout)
    assert run["status"] == "feasible" and run["remarks"][0] == "Chippers used: C1 (for a plant that cannot buy)."


@pytest.mark.skipif(not os.environ.get("CHIPBENCH_PUBLIC_DATA"), reason="CHIPBENCH_PUBLIC_DATA is not set")
def test_finnish_stands_with_billund_heat_have_a_plan_only_as_a_network(cli):
    forest = Path(os.environ["CHIPBENCH_PUBLIC_DATA"], "forest")
    sheets = ["--stands", forest / "finland_stands_225.csv", "--demand", forest / "billund_heat_hourly.csv"]
    cli("import", *sheets, "--holding-cost", 1, "--rate", 40, "--demand-share", 0.9, "--out", "year.json")
    assert "No solution exists" in cli("solve", "year.json", "--solver", "greedy").output
    cli("convert", "year.json", "--out", "net.json")
    assert cli("solve", "net.json", "--solver", "greedy").exit_code == 0


@pytest.mark.parametrize("name", ["hard-yard", "hard-ferries"])
def test_a_converted_year_keeps_its_amounts_and_costs(name):
    year = chipbench.load_instance(name)
    before, after = planning.to_arrays(year), to_arrays(from_planning(year, plant_district="D2", per_tonne_km=1))
    assert after.demand[0] / DRY == pytest.approx(before.demand)
    assert after.capacity[0] / DRY == pytest.approx(before.storage_capacity)
    assert after.safety_stock[0] / DRY == pytest.approx(before.safety_stock)
    assert after.purchase_price[0, 0] * DRY == pytest.approx(before.purchase_price)
    assert after.holding_cost[0] * DRY == pytest.approx(before.holding_cost)
    assert after.move_hours[0] == pytest.approx(before.move_hours)
    assert after.move_km * after.cost_per_km[0] == pytest.approx(before.move_cost)
    assert after.haul_cost[:, 0] == pytest.approx(after.move_km[:, 1])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["net-tiny-1"], "Give one of 'planning'"),
        (["thesis-h0", "--moisture", "nan"], "from 0 to 80"),
        (["thesis-h0", "--per-tonne", "-1"], "--per-tonne cannot be -1"),
        (["thesis-h0", "--plant-district", "Q"], "has no district 'Q'"),
    ],
)
def test_convert_refuses_bad_input_and_writes_nothing(cli, arguments, words):
    result = cli("convert", *arguments, "--out", "net.json")
    assert result.exit_code == 2 and words in result.output and not Path("net.json").exists()


def test_a_terminal_that_only_ships_its_opening_stock_is_not_called_unused():
    shipping = small_year.PLAN.model_copy(update={"chippers": {}})
    assert "Terminals used: T (only ships its opening stock)." in remarks(
        small_year.year(T={"initial_stock": 100}), shipping
    )
