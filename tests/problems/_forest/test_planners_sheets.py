"""Sheets as planners keep them: by month or by plant, in solid m³, with names for species and their own weeks."""

from datetime import date, datetime, time, timedelta

import pytest

from chipbench.problems._forest import geography
from chipbench.problems._forest.sheets.numerals import clock_hours
from chipbench.problems._forest.sheets.units import unit_of

MARCH = "date,demand\n2027-03-15,1\n2027-03-22,1\n2027-03-29,1\n2027-04-05,1\n"


@pytest.mark.parametrize(
    ("rows", "weeks"),
    [("2027-01-04,\n2027-01-11,1\n2027-01-18,2", [0, 1, 2]), ("4 Jan 2027,1\n11 Jan 2027,2\nJan 18 2027,", [1, 2, 0])],
)
def test_a_blank_demand_at_either_end_keeps_its_week(as_year, rows, weeks):
    result = as_year(demand=f"date,demand\n{rows}\n")
    assert result.of("weeks", "demand") == weeks and result.data["calendar"]["start_date"] == "2027-01-04"


@pytest.mark.parametrize(
    ("demand", "year"),
    [
        ("Month,Demand\nJanuary 2027,100\nFebruary 2027,100", None),
        ("Måned;Behov\njan-27;100\nfeb. 27;100", None),
        ("Month,Demand\n2027-01,100\n2027M02,100", None),
        ("Month,Demand\n1/2027,100\n2027 February,100", None),
        ("Year,Month,Demand\n2027,1,100\n2027,2,100", None),
        ("Month,Demand\nJanuary,100\nFebruary,100\nTotal,200", 2027),
        ("Date,Demand\n2026-12-01,5\n2027-01-01,100\n2027-02-01,100", 2027),
    ],
)
def test_a_month_is_read_as_its_first_day_is(as_year, demand, year):
    dated = as_year(demand="date,demand\n2027-01-01,100\n2027-02-01,100").of("weeks", "demand")
    assert as_year(demand=demand, year=year).of("weeks", "demand") == dated


def test_months_without_a_year_run_on_into_the_next(as_year):
    demand = "Month,Demand\nDecember,31\nJanuary,31"
    assert as_year(demand=demand).refused("row 2, column A", "--year")
    assert as_year(demand=demand, year=2025).of("weeks", "demand") == [7] * 8 + [6]


@pytest.mark.parametrize(
    "demand",
    [
        "Week,Plant North (m3),Plant South (m3)\n1,60,40\n2,70,30",
        "Week,Ry (m3),Give (litres),Total (m3),Stock (m3),Price\n1,60,40000,100,5,1\n2,70,30000,100,5,1",
        "Week,North (m3),South (m3),Both (m3)\n1,60,40,100\n2,70,30,100",
        "week,demand_north_m3,demand_south_m3\n1,60,40\n2,70,30",
        "Week,Demand (Billund),Demand (Vejle)\n1,60,40\n2,70,30",
        "Week,A,B\n,m3,m3\n1,60,40\n2,70,30",
        "Week,Plant,Demand,Hours\n52,A,60,40\n1,A,70,40\n52,B,40,40\n1,b,30,40",
        "Date,Plant,Demand\n2027-01-04,A,100\n2027-01-11,A,70\n2027-01-11,B,30",
    ],
)
def test_the_plants_of_a_yearly_plan_add_up(as_year, demand):
    result = as_year(demand=demand)
    assert result.of("weeks", "demand") == [100, 100] and result.of("weeks", "hours") == [40, 40]


@pytest.mark.parametrize(
    "header", ["Demand 2026,Demand 2027", "Demand (forecast),Demand (actual)", "Menge,Preis", "Chips (m3),Fuel (MWh)"]
)
def test_columns_that_may_not_be_plants_are_not_added_up(as_year, header):
    assert as_year(demand=f"Week,{header}\n1,1,1\n").refused("demand.csv: row 1", "--column demand=")


@pytest.mark.parametrize(
    "cell",
    ["37:30", "37:30:00", "37 h 30 min", "37t30", "PT37H30M00S", timedelta(hours=37.5), datetime(1900, 1, 1, 13, 30)],
)
def test_hours_may_be_written_as_a_time(cell):
    assert clock_hours(cell) == 37.5 and clock_hours(time(7, 30)) == 7.5 and clock_hours("37:75") is None


def test_whole_days_of_hours_are_not_taken_for_a_date():
    assert clock_hours(date(1900, 1, 2)) == 48 and clock_hours(date(2027, 1, 2)) is None


def test_a_column_of_hours_may_hold_times(as_year):
    result = as_year(demand="Week,Demand,Hours (hh:mm)\n1,1,37:00\n2,1,37:30\n3,1,8\n")
    assert result.of("weeks", "hours") == [37, 37.5, 8]


@pytest.mark.parametrize(
    "header",
    [
        "Volume (fm3)",
        "Volume (kfm)",
        "Volume (m3 solid)",
        "volume_solid_m3",
        "Volum (m³fub)",
        "Volume (solid)",
        "Volume (k-m³)",
        "Volume (m3 over bark)",
        "Mængde (fast m³)",
        "Solid volume (m3)",
        "Standing volume",
    ],
)
def test_solid_wood_becomes_loose_chips_and_that_is_said(as_year, header):
    result = as_year(stands=f"stand,{header},rate\nS1,100,50\n")
    assert result.of("stands", "volume") == [250] and "gives 2.5 m³ of loose chips" in result.data["origin"]


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Rate (fm3/h)", "solid m3/h"),
        ("Volume (m3sk/ha)", "solid m3/ha"),
        ("Volume (m3/ha, solid)", "solid m3/ha"),
        ("Demand (t, solid)", "t"),
        ("Volume (loose m3)", "m3"),
    ],
)
def test_solid_wood_is_seen_in_any_unit(header, unit):
    assert unit_of(header) == unit


def test_the_factor_converts_demand_and_says_that_bare_volumes_are_solid(as_year):
    result = as_year(demand="week,demand (fm3)\n1,10\n", solid_factor=2.8)
    assert result.of("weeks", "demand") == [28] and result.of("stands", "volume") == [280, 560]


def test_a_species_has_one_rate_by_any_name_and_each_is_printed(as_year):
    names = ["RGR", "Norway spruce", "gran", "Rodgran", "Rødgran", "Picea abies", "pine", "Beech (bøg)", "teak"]
    stands = "stand,volume,species\n" + "".join(f"{name},1,{name}\n" for name in names)
    result = as_year(stands=stands, rate=50.0)
    assert result.of("stands", "rate") == [517.02] * 6 + [600, 588.28, 50]
    for phrase in "517.02 m³ an hour for RGR", "species 'teak'", "several times those of field studies":
        assert phrase in result.output
    assert set(as_year(stands=stands, rate=50.0, no_species_rates=True).of("stands", "rate")) == {50}


def test_a_stand_that_fits_in_no_week_is_named(as_year):
    output = as_year(stands="stand,volume,rate\nSmall,100,50\nLarge,2500,50\n").output
    assert "1 stand (Large, 2,500 m³, 50 hours) fits in no week" in output and "only 100 of the 2,600 m³" in output


@pytest.mark.parametrize(
    ("demand", "settings", "calendar"),
    [
        ("week,demand\n52,1\n1,1", {}, {"week_numbers": [52, 1]}),
        ("week,demand\n1,1\n2,1", {"start_date": date(2027, 3, 3)}, {"start_date": "2027-03-01"}),
        ("week,demand\n9,1\n10,1", {"year": 2027}, {"start_date": "2027-03-01", "week_numbers": [9, 10]}),
        ("week,date,demand\n1,2027-03-01,1\n2,2027-03-08,1", {}, {"start_date": "2027-03-01"}),
        (MARCH, {"start_date": date(2027, 3, 29)}, {"start_date": "2027-03-29", "week_numbers": [13, 14]}),
        (MARCH, {"start_date": date(2028, 1, 3)}, {"start_date": "2028-01-03"}),
    ],
)
def test_the_instance_keeps_the_planners_dates_and_week_numbers(as_year, demand, settings, calendar):
    assert as_year(demand=demand, **settings).data["calendar"] == calendar


def test_holidays_are_taken_out_of_the_hours_once(as_year):
    result = as_year(demand=MARCH, country="DK")
    assert result.of("weeks", "hours") == [40, 24, 32, 40] and "2027-03-26" in result.data["calendar"]["holidays"]
    shortened = "date,demand,hours\n2027-03-15,1,37\n2027-03-22,1,20\n2027-03-29,1,37\n"
    assert as_year(demand=shortened, country="DK").of("weeks", "hours") == [37, 20, 29.6]


def test_holidays_need_dates(as_year):
    assert as_year(country="DK").refused("--start-date")


@pytest.mark.parametrize(
    ("due", "week"), [("2", 2), ("12", 2), ("2027-W12", 2), ("24.03.2027", 2), ("2028-01-01", None)]
)
def test_a_due_week_beside_dated_demand_keeps_its_count_or_follows_the_calendar(as_year, due, week):
    assert as_year(stands=f"stand,volume,rate,due week\nA,1,1,{due}\n", demand=MARCH).of("stands", "due_week") == [week]


def test_unused_columns_are_carried_as_text(as_year):
    result = as_year(stands="stand,volume,rate,Owner,Phone,Owner\nA,1,1,=Owner A,0012,x\nB,1,1,,,\n")
    assert result.of("stands", "details") == [{"Owner": "=Owner A", "Phone": "0012", "Owner (6)": "x"}, None]


def test_degrees_come_back_from_the_instance(as_year):
    result = as_year(stands="stand,volume,rate,lat,lon\nA,1,1,55.7,9.1\nB,1,1,56.2,10.3\n")
    longitude, latitude = geography.lon_lat(result.data["crs"], result.of("stands", "x"), result.of("stands", "y"))
    assert [*longitude, *latitude] == pytest.approx([9.1, 10.3, 55.7, 56.2], abs=1e-7)


@pytest.mark.parametrize(
    ("header", "flag", "crs"),
    [
        ("x_epsg25832,y_epsg25832", None, "EPSG:25832"),
        ("x,y", "EPSG:25832", "EPSG:25832"),
        ("x,y", None, None),
        ("Easting (UTM 32N),Northing (UTM 32N)", None, "EPSG:32632"),
    ],
)
def test_the_coordinate_system_comes_from_a_heading_or_the_flag(as_year, header, flag, crs):
    result = as_year(stands=f"stand,volume,rate,{header}\nA,1,1,500000,6200000\n", crs=flag)
    assert result.data.get("crs") == crs and result.of("stands", "y") == [6200]
