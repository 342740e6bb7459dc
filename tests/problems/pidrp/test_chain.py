import json
import re
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter

import chipbench
from chipbench.io.documents import to_data
from chipbench.problems._bundled import bundled_folder
from chipbench.problems.pidrp import Plan, from_plan, to_arrays
from chipbench.problems.pidrp.loading import first_fit

PAGE = Path(__file__).parents[3] / "docs/problems/pidrp.md"
SHEET = re.search(r"(?s)```csv\n(.*?)```", PAGE.read_text(encoding="utf-8"))[1]
YEAR = {
    "problem": "planning",
    "version": 1,
    "name": "year",
    "holding_cost": 1,
    "initial_inventory": 0,
    "storage_capacity": 300,
    "purchase_price": 4,
    "safety_stock": 10,
    "chipper": {"speed_kmh": 30, "cost_per_hour": 300, "load_hours": 1, "unload_hours": 1, "stand_move_hours": 1},
    "weeks": [{"demand": demand, "hours": 40} for demand in (400, 200, 500)],
    "districts": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 30, "y": 0}],
    "stands": [{"id": id_, "district": id_, "volume": volume, "rate": 50} for id_, volume in (("a", 700), ("b", 300))],
}
WEEKS = [
    {"visits": [{"district": "a", "stands": ["a"]}]},
    {"visits": [{"district": "a"}, {"district": "b"}]},
    {"visits": [{"district": "b", "stands": ["b"]}], "purchase": 110},
]


@pytest.fixture
def chain(cli, tmp_path, monkeypatch):
    """Returns the command's result, and the instance if one was written."""
    monkeypatch.chdir(tmp_path)
    Path("year.json").write_text(json.dumps(YEAR))

    def chain(*flags, sheet=SHEET, weeks=WEEKS, given=("year.json", "plan.json")):
        Path("plan.json").write_text(
            json.dumps({"problem": "planning", "version": 1, "instance": "year", "weeks": weeks})
        )
        Path("plants").write_bytes(sheet if isinstance(sheet, bytes) else sheet.encode())
        result = cli("chain", *given, "--plants", "plants", "--out", "net.json", *flags)
        return result, chipbench.load_instance("net.json") if Path("net.json").exists() else None

    return chain


def just_in_time(instance):
    data = to_arrays(instance)
    routes = [[(0, stops) for stops in first_fit(week, data.truck_capacity)] for week in data.demand]
    return chipbench.check(instance, from_plan(instance, Plan(data.production_max, data.demand, routes)))


@pytest.mark.parametrize("name", ["year", "thesis-h10", "gen-8x120x12"])
def test_following_the_plan_is_feasible_and_costs_the_plan_plus_the_trucks(chain, name):
    given = ("year.json", "plan.json") if name == "year" else (name, bundled_folder("planning") / f"best/{name}.json")
    verdict = just_in_time(chain(given=given)[1])
    year = chipbench.load_instance(given[0])
    planned = chipbench.check(year, chipbench.load_solution(given[1], year))
    assert verdict.violations == []
    assert verdict.objective - verdict.costs["routing"] == pytest.approx(planned.objective)


def test_the_plan_gives_capacities_set_ups_and_stock_limits(chain):
    data = to_arrays(chain()[1])
    assert (data.production_max.tolist(), data.setup_cost.tolist()) == ([700, 0, 410], [0, 0, 300])
    assert (data.terminal_min.tolist(), data.terminal_max.tolist()) == ([10] * 3, [300] * 3)
    assert data.demand[0] == pytest.approx([200, 120, 80])
    assert data.plant_max[0].tolist() == [900, 600, 0]


def test_trips_multiply_a_trucks_capacity_and_cost(chain):
    result, instance = chain("--truck-load", 100, "--cost-per-km", 7)
    assert (instance.truck_capacity, instance.cost_per_distance) == (300, 21)
    assert "--trips 3" in result.stdout


def test_the_fleet_that_is_said_to_suffice_does(chain):
    enough = re.search(r"--trucks (\d+) is sure", chain("--trucks", 1)[0].stdout)[1]
    result, instance = chain("--trucks", enough)
    assert (just_in_time(instance).feasible, "Look at" in result.stdout) == (True, False)


def test_a_plant_that_needs_several_trucks_is_split(chain):
    instance = chain("--trips", 1, "--truck-load", 140)[1]
    parts = {"Northtown #1": 450, "Northtown #2": 450, "Eastby #1": 300, "Eastby #2": 300, "Southwick": 0}
    assert {plant.id: plant.max_stock for plant in instance.plants} == parts
    assert just_in_time(instance).feasible


def test_a_danish_sheet_with_a_title_and_a_total_reads_the_same(chain):
    danish = "Værker;;;;\nNavn;Øst (km);Nord (km);Andel;Lager (m3)\nTerminal;40;35;;\nNorthtown;32;70;0,5;900\n"
    danish += "Eastby;75;30;0,3;600\nSouthwick;38;4;0,2;0\nI alt;;;1;1500\n"
    assert to_data(chain(sheet=danish.encode("cp1252"))[1]) == to_data(chain()[1])


def test_the_plants_are_found_in_a_workbook_in_degrees(chain):
    with xlsxwriter.Workbook("book.xlsx") as book:
        book.add_worksheet("notes").write_row(0, 0, ["name", "remark"])
        sheet = book.add_worksheet()
        for row, cells in enumerate(
            [["plant", "lat", "lon", "share", "storage"], ["A", 55, 9, 1, 5], ["B", 56, 9, 3, 5]]
        ):
            sheet.write_row(row, 0, cells)
    result, instance = chain(sheet=Path("book.xlsx").read_bytes())
    kilometres = to_arrays(instance).cost[0] / instance.cost_per_distance
    assert kilometres == pytest.approx(np.array([0, 0.75, 0.25]) * 111.2, abs=0.1)
    assert ("centre of the demand" in result.stdout, "add up to 4" in result.stdout) == (True, True)


def test_a_plant_can_be_a_depot_too(chain):
    instance = chain("--depot", "eastby")[1]
    assert ([depot.id for depot in instance.depots], len(instance.plants)) == (["Terminal", "Eastby"], 3)


@pytest.mark.parametrize(
    ("flags", "changes", "complaint"),
    [
        ((), {"sheet": SHEET.replace("30%", "")}, "row 4, column D (share): is blank"),
        ((), {"sheet": SHEET.replace("30%", "many")}, "row 4, column D (share)"),
        ((), {"sheet": SHEET.replace("600", "")}, "row 4, column E (storage): is blank"),
        ((), {"sheet": SHEET.replace("75,30", ",")}, "row 4, column B (x (km)): is blank"),
        ((), {"sheet": SHEET.replace("Eastby", "Northtown")}, "is also in row 3"),
        ((), {"sheet": SHEET.replace("storage", "room")}, "has no storage column"),
        ((), {"sheet": SHEET.split("Northtown")[0]}, "no plant has a share"),
        ((), {"sheet": ""}, "empty"),
        ((), {"weeks": WEEKS[:2]}, "plan.json: is infeasible"),
        ((), {"given": ("chain-4x3x1", "plan.json")}, "Give one of 'planning'"),
        (("--depot", "Eastbi"), {}, "Did you mean 'Eastby'?"),
        (("--truck-load", "nan"), {}, "--truck-load cannot be nan"),
        (("--truck-load", "0.001"), {}, "Raise --trips or --truck-load"),
        (("--column", "shar=x"), {}, "Did you mean 'share'?"),
        (("--out", "plants"), {}, "is also an input"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(chain, flags, changes, complaint):
    result, instance = chain(*flags, **changes)
    assert (result.exit_code, instance) == (2, None)
    assert complaint in result.stderr


def test_storage_in_a_unit_that_is_not_known_is_refused(chain):
    result, instance = chain(sheet="name,x (km),y (km),share,storage (loads)\nA,1,2,1,50\n")
    assert instance is None and "column E (storage (loads)): is in 'loads'" in result.output
