import json
import os
import shutil
import subprocess
from datetime import date
from pathlib import Path

import pytest

from chipbench.problems import network
from chipbench.problems.network.infeasibility import infeasibility

MWH_PER_M3 = 0.25 * (19.2 - 0.2164 * 40) / 3.6
STANDS = "stand,district,volume,rate,x (km),y (km)\nA,N,100,50,0,30\nB,S,300,50,0,0\n"
DEMAND = "week,Town (MWh),Port (MWh)\n2027-W11,1,5\n2027-W12,2,6\n2027-W13,3,7\n2027-W14,4,8\n"
PLANTS = "plant,x (km),y (km)\nTown,40,0\nPort,0,-10\n"
CHIPPERS = "chipper,hours,overtime\nBig,40,10\nSmall,30:00,\n"


@pytest.fixture
def full(as_network):
    sheets = {"stands": STANDS, "demand": DEMAND, "plants": PLANTS, "chippers": CHIPPERS}
    return lambda **given: as_network(**sheets | given)


def with_column(title, first, second=""):
    return "".join(f"{line},{cell}\n" for line, cell in zip(STANDS.split("\n"), (title, first, second), strict=False))


def test_stands_and_demand_are_enough_and_the_rest_is_said_to_be_assumed(as_network):
    result = as_network(stands=STANDS)
    assert result.of("plants", "y") == [7.5] and result.of("chippers", "start_district") == ["S"]
    assert result.of("plants", "demand") == [pytest.approx([10 * MWH_PER_M3, 20 * MWH_PER_M3, 30 * MWH_PER_M3])]
    for phrase in "One chipper", "in the middle", "--per-tonne", "--cost-per-hour":
        assert phrase in result.output and phrase.lstrip("-") in result.data["origin"]


@pytest.mark.parametrize(
    "demand",
    [
        DEMAND,
        "week,town,PORT,Total\n" + "".join(f"{w},{w},{w + 4},{2 * w + 4}\n" for w in range(1, 5)),
        "week,plant,demand\n" + "".join(f"{w},Town,{w}\n{w},Port plant,{w + 4}\n" for w in range(1, 5)),
    ],
)
def test_each_plant_gets_its_own_demand(full, demand):
    assert full(demand=demand, demand_unit="MWh").of("plants", "demand") == [[1, 2, 3, 4], [5, 6, 7, 8]]


def test_a_chippers_own_rate_becomes_a_factor_on_the_stands_mean(full):
    stands = STANDS.replace("A,N,100,50", "A,N,300,150")  # 600 m³ in 8 hours
    result = full(stands=stands, chippers="Flishugger;Ydelse (m³/time)\nStor;112,5\nLille;\n")
    assert result.of("chippers", "rate_factor") == [1.5, 1] and "mean of 75 m³ an hour" in result.output


def test_a_demand_that_names_no_plant_is_split_by_shares(full):
    result = full(demand="week,demand (GJ)\n1,36\n", plants="plant,share\nTown,70%\nPort,30%\n")
    assert result.of("plants", "demand") == [[7], [3]]


def test_stocks_prices_and_percentages_follow_their_units(full):
    terminals = "Terminal,Capacity (m3),Handling cost (DKK/GJ),Loss,Moisture,Haulier\nYard,1000,10 kr.,0.5%,0.35,H\n"
    (yard,) = full(terminals=terminals).data["terminals"]
    figures = [yard[key] for key in ("capacity", "handling_cost", "loss", "moisture")]
    assert figures == pytest.approx([1000 * MWH_PER_M3, 36, 0.005, 35]) and yard["haulier"] == "H"


def test_columns_that_are_left_empty_count_as_absent(as_network):
    result = as_network(stands="stand,district,volume,rate,felled\nA,,1,,\n", chippers="chipper,hours\n")
    assert result.of("stands", "district") == ["D1"] and result.of("stands", "rate") == [100]


def test_a_row_of_units_may_name_a_currency(full):
    result = full(chippers="chipper,cost per hour\n,€\nBig,200\n", drying="week,Pile\n11,3.45E+01\n")
    assert result.of("chippers", "cost_per_hour") == [200] and result.data["drying"] == {"Pile": [34.5] * 4}


def test_missing_distances_are_straight_lines_with_the_detour_of_the_given_ones(full):
    km = full(distances="from,to,km\nS,Town,60\n").data["km"]
    assert km[0] == [0, 45, 75, 60] and km[2][1] == 60


def test_distances_alone_place_everything(full):
    sheets = {"stands": "stand,district,volume\nA,N,1\nB,S,1\n", "plants": "plant\nTown\nPort\n"}
    assert full(**sheets, distances=",S,Town,Port\nN,5,6,7\nS,,8,9\n").data["km"][3] == [7, 9, 0, 0]
    assert full(**sheets, distances=",S,Town,Port\nN,5,6,7\nS,,8,\n").refused("no distance between S and Port")


def test_positions_with_no_unit_are_in_that_of_the_stands(as_network):
    assert as_network(stands=STANDS, plants="plant,x,y\nP,31,42\n").of("plants", "x") == [31]


def test_plants_beside_their_total_are_kept_apart(as_network):
    assert as_network(demand="week,Demand (MWh),X (MWh),Y (MWh)\n1,7,3,4\n").of("plants", "demand") == [[3], [4]]


def test_a_plant_may_be_named_after_its_district(as_network):
    result = as_network(stands=STANDS, plants="plant\nN\n")
    assert result.of("plants", "id") == ["N (plant)"] and result.data["km"][2] == [0, 30, 0]


def test_holidays_shorten_hours_and_overtime(full):
    result = full(country="DK")
    assert result.of("chippers", "hours") == [[40, 24, 32, 40], [30, 18, 24, 30]]
    assert result.of("chippers", "overtime_hours") == [[10, 6, 8, 10], 0]


@pytest.mark.parametrize(
    "closures",
    [
        "district,from,to\nN,12,13",
        "district,from,to\nn,26.03.2027,2027-W13",
        'what,weeks\nN,"12, 13"',
        "district,weeks\nN,uge 12-13",
        "district,weeks\nN,2027-03-22 to 2027-04-02",
        "district,week\nN,12\nN,2027-03-30\nS,40",
    ],
)
def test_closures_are_in_the_planners_weeks_or_dates(full, closures):
    assert full(closures=closures).of("districts", "closed_weeks") == [[2, 3], None]


def test_a_chipper_loses_the_days_that_it_is_closed(full):
    result = full(closures="chipper,from,to,hours\nBig,2027-03-18,2027-03-26,\nSmall,14,,10\n")
    assert result.of("chippers", "hours") == [[24, 0, 40, 40], [30, 30, 30, 10]]


def test_a_stand_has_its_own_weeks_and_chippers(full):
    stands = with_column("due week,closed weeks,chippers", "13,9-11,small", ',,"Big, Small"')
    first, second = full(stands=stands).data["stands"]
    assert (first["due_week"], first["closed_weeks"], first["chippers"]) == (3, [1], ["Small"])
    assert "chippers" not in second


def test_felled_wood_dries_by_an_assumed_curve_and_is_not_chipped_before(full):
    result = full(stands=with_column("Felling date", "2026-04-01", "2027-03-24"))
    old, fresh = (result.data["drying"][name] for name in result.of("stands", "moisture"))
    assert 28 < old[0] < 35 < 50 < fresh[-1] <= 55 and result.of("stands", "earliest_week") == [None, 3]
    assert "an assumption" in result.data["origin"] and all("assumed" in name for name in result.data["drying"])


@pytest.mark.parametrize(
    ("column", "drying"),
    [
        (("drying", "pile"), "Week,Pile (%),Other\n11,46,1\n14,40,1"),
        (("moisture", "Pile"), "curve,week,moisture\nPile,9,0.5\nPile,14,0.4"),
        (("felled", "2027-03-01"), "Weeks since felling,Moisture\n0,50\n10,30"),
    ],
)
def test_the_planners_own_curve_is_filled_in_between_its_points(full, column, drying):
    result = full(stands=with_column(*column), drying=drying)
    assert result.data["drying"][result.of("stands", "moisture")[0]] == [46, 44, 42, 40]


def test_an_inventory_is_standing_volume(as_network):
    result = as_network(stands="stand,area_ha,volume_m3_ha,stem_biomass_t_ha\nA,2,100,40\n")
    assert result.of("stands", "volume") == [500] and "standing volume" in result.data["origin"]


@pytest.mark.parametrize(
    ("role", "sheet", "place", "cure"),
    [
        ("plants", PLANTS + "Mill,1,1\n", "row 4, column A", "Give it one"),
        ("plants", PLANTS.replace("40,0", ","), "row 2, column B", "Give a position"),
        ("demand", DEMAND.replace("Port", "Prot"), "row 1, column C", "'Port'"),
        ("demand", "week,plant,demand\n1,Town,1\n1,Port,1\n1,Prot,1", "row 4, column B", "'Port'"),
        ("terminals", "terminal,capacity (ha)\nYard,1", "row 1, column B", "Give it by the MWh"),
        ("demand", "date,Town (t),Port (t)\n2027-01-04,1,", "row 1, column C", "Give one, or 0"),
        ("terminals", "terminal,moisture\nYard,95", "row 2, column B", "0 to 80"),
        ("terminals", "terminal,capacity,safety stock\nYard,1,2", "row 2, column C", "Change one"),
        ("chippers", "chipper,start\nBig,West", "row 2, column B", "no district 'West'"),
        ("chippers", "chipper,hours\nBig,400\nBig,1", "row 3, column A", "at most 168"),
        ("distances", "from,to,km\nN,Twon,1", "row 2, column B", "'Town'"),
        ("closures", "stand,from\nZ,12", "row 2, column A", "no stand 'Z'"),
        ("closures", "stand,from,to\nA,14,12", "row 2, column C", "Swap"),
        ("closures", "stand,from\nA,soon", "row 2, column B", "weeks 11 to 14"),
        ("drying", "week,Pile\n11,wet\n12,40\n13,41", "row 2, column B", "Give one number"),
        ("stands", with_column("chippers", "Huge"), "row 2, column G", "no chipper 'Huge'"),
        ("stands", with_column("drying", "Pile"), "row 2, column G", "no drying curve"),
        ("stands", with_column("due week", "3"), "row 2, column G", "weeks 11 to 14"),
        ("stands", with_column("felled", "2027-02-30"), "row 2, column G", "Write it as"),
        ("settings", "setting,value\nCountry,Denmork", "row 2, column B", "ISO code"),
    ],
)
def test_a_fault_names_its_place_and_its_cure(full, role, sheet, place, cure):
    assert full(**{role: sheet}).refused(f"{role}.csv: {place}", cure)


def test_a_flag_takes_the_place_of_a_setting(full):
    result = full(settings="setting,value\nHaulage per tonne,7\nStart date,2027-03-22\n", start_date=date(2027, 3, 29))
    assert result.data["haulage"]["per_tonne"] == 7 and result.data["weeks"] == 2


def import_workbook(cli, path):
    result = cli("import", path, "--problem", "network", "--out", "-")
    assert result.exit_code == 0 and "Look at" not in result.stderr, result.output
    return json.loads(result.stdout)


def test_the_template_imports_as_it_is_and_uses_every_sheet(cli, tmp_path):
    assert cli("import", "--problem", "network", "--template", tmp_path / "year.xlsx").exit_code == 0
    year = network.Instance.model_validate(import_workbook(cli, tmp_path / "year.xlsx"))
    assert year.terminals and year.drying and year.km and year.calendar.holidays and not infeasibility(year)
    assert year.stands[0].details["Owner"] and year.chippers[0].hours[6] == 0 and year.plants[0].haulier


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_template_is_the_same_after_libreoffice_has_saved_it(cli, tmp_path):
    cli("import", "--problem", "network", "--template", book := tmp_path / "year.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved", book]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    assert import_workbook(cli, tmp_path / "saved/year.xlsx") == import_workbook(cli, book)


@pytest.mark.skipif(not os.environ.get("CHIPBENCH_PUBLIC_DATA"), reason="CHIPBENCH_PUBLIC_DATA is not set")
def test_finnish_stands_and_billund_heat_make_a_network(as_network):
    forest = Path(os.environ["CHIPBENCH_PUBLIC_DATA"], "forest")
    files = {"stands": forest / "finland_stands_225.csv", "demand": forest / "billund_heat_hourly.csv"}
    result = as_network(**files, rate=70.0, demand_share=0.7)
    assert sum(result.of("plants", "demand")[0]) == pytest.approx(0.7 * sum(result.of("stands", "volume")) * MWH_PER_M3)
    assert result.data["crs"] == "EPSG:3067" and "standing volume" in result.data["origin"]
    assert "No plan exists" not in result.output
