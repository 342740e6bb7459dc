from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.support.sheets import write_workbook


def daily(header, values, stamp="{}", start=date(2025, 1, 6)):
    return f"{header}\n" + "".join(f"{stamp.format(start + timedelta(n))},{v}\n" for n, v in enumerate(values))


def test_readings_that_only_rise_are_doubted_until_a_flag_or_the_header_decides(imported):
    readings = range(48_200, 48_350, 10)
    bare = daily("date,Energy (MWh)", readings)
    assert "only rises, from 48,200 to 48,340" in imported(demand=bare).output
    assert "only rises" not in imported("--no-meter", demand=bare).output
    labelled = daily('date,"Energy (MWh, cumulative meter reading)"', readings)
    for result in imported("--meter", demand=bare), imported(demand=labelled):
        assert result.of("weeks", "demand") == pytest.approx([95.6, 95.6], abs=0.01)
    assert imported("--to", "2025-01-12", demand=labelled).of("weeks", "demand") == pytest.approx([95.6], abs=0.01)


@pytest.mark.parametrize(
    ("readings", "weeks", "said"),
    [
        ([500, 510, 520, 530, 10, 20, 30, 40], [70], "row 6: the reading falls from 530 to 10"),
        ([9965, 9975, 9985, 9995, 5, 15, 25, 35], [70], "rolled over at 10,000"),
        ([500, *[""] * 13, 640], [70, 70], "the demand is blank"),
        ([10, 20, 30, 40, 50, 60, 70], [70], "a running total from 0"),
        ([10, 8, 12, 9, 11, 10, 10], [70], "does not keep rising"),
    ],
)
def test_a_meter_gives_what_was_used(imported, readings, weeks, said):
    result = imported(demand=daily("date,Behov (m3 målerstand)", readings))
    assert result.of("weeks", "demand") == pytest.approx(weeks) and said in result.output


@pytest.mark.parametrize("readings", [[500, 510, 0, 530, 540], [500, 510, 520, 300, 310]])
def test_a_fall_that_is_no_reset_is_refused(imported, readings):
    assert imported("--meter", demand=daily("date,demand", readings)).refused("column B", "no reset to 0")


def test_weekly_readings_are_those_at_the_end_of_the_week(imported):
    assert imported(demand="week,demand (cumulative)\n1,10\n2,30\n3,35\n").of("weeks", "demand") == [10, 20, 5]
    assert imported("--meter", demand="week,demand\n0,900\n1,910\n2,930\n").of("weeks", "demand") == [10, 20]


@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("Timestamp,Heat\nEurope/Copenhagen,MWh", "{} 00:00"),
        ("dd/MM/yyyy,MWh\nDate,Heat", "{:%d/%m/%Y}"),
        ("Timestamp,Heat (MWh)", "{} 00:00 CET"),
        ("Timestamp,Heat (MWh)", "{} 00:00:00 GMT+0200 (EET)"),
        ("Timestamp,Heat (MWh)", "{}T00:00+01:00[Europe/Oslo]"),
        ("Timestamp,Heat (MWh)", "{} 00:00 America/New_York"),
        ("Timestamp,Heat (MWh)", "{}T00:00Z"),
    ],
)
def test_zones_and_rows_of_units_are_understood(imported, header, stamp):
    result = imported(demand=daily(header, [10] * 7, stamp))
    assert result.of("weeks", "demand") == pytest.approx([95.6], abs=0.01) and "Look at" not in result.output


@pytest.mark.parametrize(("header", "stamp"), [("Timestamp", "{}T23:00:00.000Z"), ("Timestamp UTC", "{} 23:00")])
def test_days_that_start_late_in_utc_need_the_local_zone(imported, header, stamp):
    demand = daily(f"{header},demand", [10] * 7, stamp, date(2025, 1, 5))
    assert imported(demand=demand).refused("in UTC and the days start at 23:00", "--time-zone")
    assert imported("--time-zone", "UTC", demand=demand).of("weeks", "demand") == [10, 60]
    for zone in "UTC+1", "europe/copenhagen", "CET":
        assert imported("--time-zone", zone, demand=demand).of("weeks", "demand") == [70]
    assert imported("--time-zone", "Mars/Olympus", demand=demand).refused("--time-zone cannot be")


@pytest.mark.parametrize(
    ("zone", "monday", "hours"),
    [
        ("Europe/Helsinki", (2025, 3, 24), 167),
        ("Europe/Oslo", (2025, 10, 20), 169),
        ("Pacific/Auckland", (2025, 3, 31), 169),
    ],
)
def test_a_week_in_which_the_clocks_change_has_its_true_hours(imported, zone, monday, hours):
    start = datetime(*monday, tzinfo=ZoneInfo(zone)).astimezone(UTC)
    stamps = [(start + timedelta(minutes=30 * n)).isoformat() for n in range(2 * hours + 1)]
    power = "time,demand (m3/h)\n" + "".join(f"{stamp},1\n" for stamp in stamps[:-1])
    meter = "time,demand (cumulative)\n" + "".join(f"{stamp},{900 + n / 2}\n" for n, stamp in enumerate(stamps))
    for demand in power, meter:
        assert imported("--time-zone", zone, demand=demand).of("weeks", "demand") == [hours]
    assert "the times are in UTC" in imported(demand=power).output


@pytest.mark.parametrize(
    "labels",
    [
        "2025,51 2025,52 2025,53 2026,1 2026,2",
        "2021,51 2021,52 2021,53 2022,1 2022,2",
        "2025,50 2025,51 2025,52 2026,0 2026,1",
        "2020,51 2020,52 2020,53 2021,53 2021,1",
        "2012,52 2012,53 2012,54 2013,1 2013,2",
        ",50 ,51 ,52 ,0 ,1",
    ],
)
def test_the_two_parts_of_the_week_at_new_year_are_joined(imported, labels):
    rows = list(zip(labels.split(), [100, 100, 40, 60, 100], strict=True))
    result = imported(demand="year,week,demand\n" + "".join(f"{label},{amount}\n" for label, amount in rows))
    assert result.of("weeks", "demand") == [100] * 4 and "was joined to week" in result.output
    result = imported(demand="year,week,demand (m3/day)\n" + "".join(f"{label},1\n" for label, _ in rows))
    assert result.of("weeks", "demand") == [7] * 4


def test_a_true_week_53_stays_and_a_false_one_is_refused(imported):
    assert imported(demand="year,week,demand\n2026,53,4\n2027,1,6\n").of("weeks", "demand") == [4, 6]
    assert imported(demand="year,week,demand\n2025,54,4\n").refused("2025 has no week 54")


def test_dates_that_span_centuries_are_refused_by_row(imported, tmp_path):
    assert imported(demand="date,demand\n2025-01-06,1\n2125-01-06,1\n").refused("row 3, column A", "weeks after")
    rows = [["date", "demand"], [datetime(2025, 1, 6), 1], [datetime(9999, 12, 31), 1]]
    assert imported(demand=write_workbook(tmp_path / "w.xlsx", {"D": rows})).refused("row 3, column A", "no date")
