import math

import pytest

HEAD = "stand;district;volume;rate\n"


def with_volumes(*volumes, rate="50"):
    return HEAD + "".join(f"{number};A;{volume};{rate}\n" for number, volume in enumerate(volumes))


@pytest.mark.parametrize(
    ("written", "read"),
    [
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1.234", "2,5"], [1234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1.234,5", "1\u00a0234,5", "1'234", "0,125", "1,5E+03"], [1234.5, 1234.5, 1234, 0.125, 1500]),
    ],
)
def test_the_column_settles_the_decimal_mark(imported, written, read):
    assert imported(stands=with_volumes(*written)).of("stands", "volume") == read


def test_another_column_settles_the_decimal_mark(imported):
    assert imported(stands=with_volumes("1.234", rate="50,5")).of("stands", "volume") == [1234]


@pytest.mark.parametrize("volumes", [["1.234", "7"], ["1.234", "2,5", "2.5"]])
def test_a_number_in_doubt_is_refused_until_a_flag_settles_it(imported, volumes):
    assert imported(stands=with_volumes(*volumes)).refused("row 2, column C", "--decimal")
    assert imported("--decimal", "comma", stands=with_volumes(*volumes)).of("stands", "volume")[0] == 1234


@pytest.mark.parametrize("volume", ["1,2,3", "12 34", "inf", "1e999", "5 t", "1_000", "#REF!"])
def test_what_is_no_number_is_refused(imported, volume):
    assert imported(stands=with_volumes(volume)).refused("row 2, column C")


def test_an_unquoted_decimal_comma_between_commas_is_refused(imported):
    assert imported(stands="stand,district,volume,rate\n1,A,50,78,200\n").refused("row 2", "more cells")


def test_blank_and_zero_volumes_are_reported_by_row(imported):
    result = imported(stands=with_volumes(5, "", "-", 0, 6))
    assert result.of("stands", "id") == ["0", "4"]
    assert "rows 3-4: the volume is blank" in result.output and "row 5: the volume is 0" in result.output


def test_subtotals_are_left_out_and_a_stand_named_total_is_kept(imported):
    result = imported(stands=HEAD + "1;A;10;5\n2;A;20;5\nSum;A;30;\nTotal;A;7;5\nSummit;A;7;5\nI alt;;99;\n")
    assert result.of("stands", "id") == ["1", "2", "Total", "Summit"]
    assert "rows 4, 7: a total" in result.output and "add up to 44.00" in result.output


def test_any_header_can_be_mapped(imported):
    stands = "stand,district,Menge (m3),volume,rate\n007,A,5,6,1\n"
    result = imported("--column", "volume=menge", stands=stands)
    assert result.of("stands", "volume") == [5] and result.of("stands", "id") == ["007"]
    assert imported("--column", "volume=Mange", stands=stands).refused("no column 'Mange'")


@pytest.mark.parametrize("header", ["volume 2024,volume 2025", "volume (t),x1", "volume (1000 m3),x1", "Menge,x1"])
def test_a_volume_column_in_doubt_is_refused(imported, header):
    assert imported(stands=f"stand,rate,{header}\n1,1,1,1\n").refused("stands.csv: row 1")


def test_volume_may_be_area_times_volume_per_hectare(imported):
    assert imported(stands="id,Areal (ha),Volume (m³/ha),rate\n1,2.5,100,9\n").of("stands", "volume") == [250]


def test_a_rate_comes_from_the_row_then_the_species_then_the_flag(imported):
    stands = "stand,volume,rate,species\n1,5,10,RGR\n2,5,,bøg\n3,5,,teak\n"
    assert imported("--rate", 77, stands=stands).of("stands", "rate") == [10, 588.28, 77]
    assert imported(stands=stands).refused("row 4, column D", "--rate")


def test_due_weeks_are_numbered_as_the_demand_is(imported):
    demand, stands = "week,demand\n51,1\n52,1\n1,1\n", "stand,volume,rate,earliest week,due week\n1,5,5,52,{}\n"
    result = imported(stands=stands.format(1), demand=demand)
    assert (result.of("stands", "earliest_week"), result.of("stands", "due_week")) == ([2], [3])
    assert imported(stands=stands.format(51), demand=demand).refused("before the earliest")
    assert imported(stands=stands.format(9), demand=demand).refused("51 to 1")


@pytest.mark.parametrize(
    ("header", "first", "second", "km"),
    [
        ("x,y", "500000,6200000", "503000,6204000", 5),
        ("x (m),y (m)", "0,0", "30,40", 0.05),
        ("x,y", "0,0", "30,40", 50),
        ("lat,lon", "55.6761,12.5683", "56.1629,10.2039", 156.9),
    ],
)
def test_positions_give_the_distance_between_districts(imported, header, first, second, km):
    result = imported(stands=f"stand,district,volume,rate,{header}\n1,A,1,1,{first}\n2,B,1,1,{second}\n")
    points = zip(result.of("districts", "x"), result.of("districts", "y"), strict=True)
    assert math.dist(*points) == pytest.approx(km, rel=1e-3)


def test_positions_that_may_be_degrees_are_refused(imported):
    stands = "stand,volume,rate,x,y\n1,1,1,9.1,55.7\n2,1,1,9.2,55.9\n"
    assert imported(stands=stands).refused("--position-unit")
    assert imported("--position-unit", "km", stands=stands).of("stands", "x") == [9.1, 9.2]


def test_clusters_become_districts_from_west_to_east(imported):
    stands = "stand,volume,rate,x,y\n" + "".join(f"{x},1,1,{x},0\n" for x in (90, 1, 50, 91, 2))
    assert imported("--districts", 3, stands=stands).of("stands", "district") == ["D3", "D1", "D2", "D3", "D1"]
