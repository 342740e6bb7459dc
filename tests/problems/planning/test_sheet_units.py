import gzip

import pytest

from tests.support.sheets import EXAMPLES, STANDS

TWO_DISTRICTS = "stand,district,volume,rate\n1,A,100,50\n2,B,200,50\n"


@pytest.mark.parametrize(
    ("header", "volume"),
    [
        ("area (daa),volume (m3/ha)", 300),
        ("Areal daa,Volum m3/daa", 3000),
        ("area (ha),volume (m3/daa)", 30_000),
        ("area (acres),volume per acre (m³)", 3000),
        ("area [km²],volume (m³ ha⁻¹)", 300_000),
        ("area (sq m),volume_m3_ha", 0.3),
        ("Fläche (ha),Volumen (Srm/ha)", 3000),
        ("area,volume per hectare", 3000),
        ("area,volume (m3 loose/ha)", 3000),
        ("note,volume (cubic feet)", 4.247527),
        ("note,volume (estimated 2024/25)", 150),
        ("note,volume per stand (m3)", 150),
        ("area,volume\ndaa,m3/daa", 3000),
    ],
)
def test_a_volume_is_converted_from_its_units(imported, header, volume):
    header = header.replace("\n", "\n,,")
    assert imported(stands=f"stand,rate,{header}\nA,40,20,150\n").of("stands", "volume") == [pytest.approx(volume)]


@pytest.mark.parametrize(
    "header",
    [
        "area (Morgen),volume (m3/ha),rate",
        "area in tønder land,volume (m3/ha),rate",
        "area,volume (m3/Morgen),rate",
        "x1,volume (steres),rate",
        "x1,volume (m3 per tree),rate",
        "x1,volume (100 m3),rate",
        "x1,volume (10³ m³),rate",
        "x1,volume (mio. m3),rate",
        "x1,volume (Mm3),rate",
        "x1,volume (%),rate",
        "x1,volume,rate (loads)",
        "x1,volume,rate (m3/shift)",
        "x1,volume,rate (t/h)",
        "due (month),volume,rate",
    ],
)
def test_a_unit_of_stands_that_is_not_known_is_refused(imported, header):
    assert imported(stands=f"stand,{header}\nA,2,150,40\n").refused("stands.csv: row 1, column", "is in ")


@pytest.mark.parametrize(
    ("demand", "m3"),
    [
        ("week,demand (MJ)\n1,2636", 1),
        ("week,demand (Gcal)\n1,1", 4.1868 / 2.636),
        ("week,demand (t/day)\n1,1", 28),
        ("week,demand (MWh/h)\n1,1", 168 * 3.6 / 2.636),
        ("week,demand (m3/week)\n1,5", 5),
        ("week,demand (forecast)\n1,5", 5),
        ("week,demand,unit\n1,1,t", 4),
        (",t\nweek,demand\n1,1", 4),
        ("date,demand (m3/day)\n2025-01-06,2\n2025-01-07,3", 5),
    ],
)
def test_demand_is_converted_from_its_unit(imported, demand, m3):
    assert imported(demand=demand).of("weeks", "demand") == [pytest.approx(m3)]


@pytest.mark.parametrize("unit", ["loads", "therms", "dry tonnes", "t DM", "1000 t", "MWh/year", "m3/load", "€"])
def test_a_unit_of_demand_that_is_not_known_is_refused(imported, unit):
    assert imported(demand=f"week,demand ({unit})\n1,5\n").refused("row 1, column B", "is in ", "--demand-unit")
    assert imported(demand=f"week,demand,unit\n1,5,{unit}\n").refused("row 1, column B", "is in ")


def test_the_flag_names_the_unit_where_the_header_only_remarks(imported):
    assert imported("--demand-unit", "t", demand="week,demand (Billund)\n1,5\n").of("weeks", "demand") == [20]


def test_a_column_of_mixed_units_is_refused(imported):
    assert imported(demand="week,demand,unit\n1,5,t\n2,5,MWh\n").refused("row 3, column C", "in one unit")


@pytest.mark.parametrize(
    "distances",
    [
        "minutes,A,B\nA,0,5",
        "Distance (leagues),A,B\nA,0,5",
        "Hours\n,A,B\nA,0,5",
        "from,to,distance (mil)\nA,B,5",
    ],
)
def test_a_unit_of_distance_that_is_not_known_is_refused(imported, distances):
    assert imported(stands=TWO_DISTRICTS, distances=distances).refused("distances.csv: row 1", "is in ")


def test_positions_in_two_units_are_refused(imported):
    assert imported(stands="stand,volume,rate,x (m),y (km)\nA,1,9,2,3\n").refused("is in km, but x is in m")


def test_a_bare_volume_that_ignores_the_area_must_be_explained(imported):
    stands = "stand,area,volume,rate\nA,0.2,210,40\nB,6.0,190,40\nC,12.5,200,40\n"
    assert imported(stands=stands).refused("column C", "does not grow with the area", "m³/ha")
    assert sum(imported("--column", "volume_per_ha=volume", stands=stands).of("stands", "volume")) == 3682
    assert sum(imported("--column", "volume=volume", stands=stands).of("stands", "volume")) == 600
    assert "Look at" not in imported(stands="stand,area,volume,rate\nA,0.2,50,40\nB,6,900,40\nC,12,1500,40\n").output


@pytest.mark.parametrize(
    ("sheets", "warning"),
    [
        (
            {"stands": "stand,area (ha),volume (m3),rate\nA,2,300,40\nB,3,60000,40\n"},
            "row 3, column C (volume (m3)): 60,000 m³ on 3 ha is 20,000 m³/ha",
        ),
        ({"stands": "stand,area,m3/ha,rate\nA,2,20000,40\n"}, "row 2, column C (m3/ha): 40,000 m³ on 2 ha"),
        ({"stands": "stand,area,m3/ha,rate\nA,25000,200,40\n"}, "row 2, column B (area): 25,000 ha"),
        ({"stands": "stand,area (Morgen),volume,rate\nA,2,200,40\n"}, "row 1, column B (area (Morgen)): is in"),
        ({"stands": STANDS + "3,A,200000,50\n"}, "row 4, column C (volume): 200,000 m³"),
        ({"stands": STANDS + "3,A,200,50000\n"}, "row 4, column D (rate): no chipper"),
        (
            {"stands": "stand,volume,rate,lat,lon\nA,9,9,56,9\nB,9,9,57,9\nC,9,9,0,0\n"},
            "row 4, column E (lon): lies",
        ),
        ({"demand": "week,demand\n1,2\n2,1\n3,2000\n4,3\n"}, "row 4, column B (demand): 2,000 is far above"),
        ({"demand": "week,demand\n1,0\n"}, "is 0 in every week"),
        ({"demand": "All figures in MWh\nweek,demand\n1,5\n"}, "row 1: the title says MWh"),
        ({"stands": TWO_DISTRICTS, "distances": "m,A,B\nA,0,12"}, "the distances all round to 0"),
        ({"stands": TWO_DISTRICTS, "distances": ",A,B\nA,0,12000"}, "A and B (12,000 km)"),
        ({"stands": TWO_DISTRICTS, "distances": ",A,B\nA,0,12\nB,120,0"}, "one way is many times"),
    ],
)
def test_a_figure_that_cannot_be_right_is_named(imported, sheets, warning):
    result = imported(**sheets)
    assert result.data is not None and warning in result.output.partition("Look at")[2], result.output


@pytest.mark.parametrize("name", ["stands.csv", "thesis.xlsx", "thesis.xls", "thesis.ods"])
def test_a_gzipped_sheet_is_read_as_the_plain_one(imported, name):
    plain, distances = EXAMPLES / name, EXAMPLES / "distances.csv"
    packed = imported(stands=gzip.compress(plain.read_bytes()), distances=distances)
    assert packed.of("stands", "volume") == imported(stands=plain, distances=distances).of("stands", "volume")
    assert "Look at" not in packed.output


def test_reading_stops_at_very_many_faults(imported):
    assert imported(stands="stand,volume,rate\n" + "a,b,c\n" * 25_000).refused("At least 20,000 faults")
