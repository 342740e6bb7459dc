from datetime import datetime, timedelta

import pytest

M3_PER_MWH = 3.6 / (19.2 - 0.2164 * 40) / 0.25


def powers(start, count, minutes=60):
    return [f"{start + timedelta(minutes=minutes * step)},2" for step in range(count)]


def in_mwh(result):
    return pytest.approx([demand / M3_PER_MWH for demand in result.of("weeks", "demand")])


def test_the_calorific_example_of_the_thesis(imported):
    result = imported("--moisture", 55, "--energy-price", 35, demand="week,demand (tonnes)\n1,15\n")
    assert "7.298 GJ/t" in result.output and "3,831.45" in result.output
    assert result.of("weeks", "demand") == [60]


@pytest.mark.parametrize(("unit", "gj"), [("GJ", 1), ("MWh", 3.6), ("MW", 3.6 * 168)])
def test_energy_is_converted_by_wood_moisture_and_density(imported, unit, gj):
    flags = "--wood", "hardwood", "--moisture", 30, "--density", 0.3, "--demand-unit", unit
    result = imported(*flags, demand="week,demand\n1,100\n")
    assert result.of("weeks", "demand") == pytest.approx([100 * gj / (19.0 - 0.2144 * 30) / 0.3])


def test_heat_without_a_unit_is_refused(imported):
    assert imported(demand="week,heat\n1,100\n").refused("--demand-unit")


@pytest.mark.parametrize(
    "demand",
    [
        "week,demand\n3E+00,30\n1.0,10\n2,20\nTotal,60",
        "Uge;Behov\nUge 52;10\nUge 1;20\nUge 2;30",
        "week,demand\n2021-W01,30\n2020-W52,10\n2020-W53,20",
        "year,week,demand\n2024,52,10\n2025,1,20\n2025,2,30",
        "date,demand\n2024-12-29,10\n2024-12-30,5\n2025-01-05T23:00:00+01:00,15\n2025-01-06,30",
        "dato;behov\n6.1.2025;10\n13.1.2025;20\n20.1.2025;30",
        "date,demand\n1/6/25,10\n1/13/25 2:00 PM,20\n20 Jan 2025,30",
        "week,demand\n2025-01-06,10\n2025-01-13,20\n2025-01-20,30",
    ],
)
def test_weeks_and_dates_in_each_form(imported, demand):
    assert imported(demand=demand).of("weeks", "demand") == [10, 20, 30]


@pytest.mark.parametrize("rows", ["1,5\n3,5", "1,5\n1,5", "1,5\n2,", "1,5\nsoon,5", "2025-W52,5\n2025-W53,5"])
def test_a_missing_repeated_or_unknown_week_is_refused(imported, rows):
    assert imported(demand=f"week,demand\n{rows}").refused("demand.csv: row 3")


def test_day_and_month_in_doubt_are_refused_until_a_flag_settles_them(imported):
    demand = "date,demand\n01/02/2025,1\n01/03/2025,2\n"
    assert imported(demand=demand).refused("row 2, column A", "--date-order")
    assert imported("--date-order", "mdy", demand=demand).of("weeks", "demand") == [3]


def test_power_counts_for_as_long_as_each_reading_lasts(imported):
    rows = powers(datetime(2025, 1, 6), 168) + powers(datetime(2025, 1, 13), 672, minutes=15)
    result = imported(demand="\n".join(["time,heat_mw", *rows]))
    assert in_mwh(result) == [336, 336] and "partial" not in result.output and "gaps" not in result.output


def test_gaps_partial_weeks_and_daylight_saving_are_reported(imported):
    rows = powers(datetime(2025, 10, 26), 48)
    rows[30:33] = ["2025-10-26 02:00,2"]
    result = imported(demand="\n".join(["time,heat_mw", *rows]))
    assert in_mwh(result) == [50, 42]
    for phrase in "3 h from 2025-10-27 06:00", "first week is partial", "last week is partial", "daylight saving":
        assert phrase in result.output


def test_two_powers_for_one_moment_are_refused(imported):
    assert imported(demand="\n".join(["time,MW", *powers(datetime(2025, 1, 6), 2) * 2])).refused("row 4", "row 2")


def test_a_month_is_spread_over_its_days(imported):
    result = imported(demand="date,demand\n2025-09-01,30\n2025-10-01,62\n")
    assert result.of("weeks", "demand") == [7, 7, 7, 7, 12, 14, 14, 14, 10]


@pytest.mark.parametrize("flags", ["--year 2025", "--from 2024-12-30 --to 2025-01-06"])
def test_dates_can_be_chosen(imported, flags):
    result = imported(
        *flags.split(), demand="date,demand\n2024-12-29,1\n2024-12-30,2\n2025-01-06 12:00,3\n2025-12-29,4"
    )
    assert result.of("weeks", "demand") == [2, 3] and "rows 2, 5: outside" in result.output


def test_demand_is_scaled_and_too_much_is_reported(imported):
    assert imported("--demand-share", 0.5).of("weeks", "demand") == [25, 50, 75]
    result = imported("--demand-scale", 10)
    assert result.of("weeks", "demand") == [100, 200, 300] and "No plan exists" in result.output
