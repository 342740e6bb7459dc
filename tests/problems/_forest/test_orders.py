"""Work orders, on a network whose two weeks are those of Easter."""

import csv
import io
import json
import math
import random
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest
from icalendar import Calendar as Ics
from python_calamine import CalamineWorkbook

import chipbench
from chipbench import Violation
from chipbench.problems._forest.calendar import Clock, in_own_weeks
from chipbench.problems._forest.orders.timetable import Haul, Shipment, Task, shifts, spread
from chipbench.problems._forest.orders.wording import phone_link
from chipbench.problems._forest.real_world import Calendar
from chipbench.problems.network.show.ledger import Ledger
from chipbench.problems.network.show.orders import order_book
from tests.support.shown import EASTER, FLAGS, awkward_files, easter_files
from tests.support.small_network import DRY, PLAN


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows(cli, flag, *more, files=None):
    result = cli("show", *(files or easter_files(Path())), flag, "-", *more)
    return list(csv.DictReader(io.StringIO(result.stdout.removeprefix("\ufeff"))))


def events(path):
    return {str(event["uid"]): event for event in Ics.from_ical(Path(path).read_bytes()).walk("VEVENT")}


def test_the_work_list_has_days_times_destinations_and_loads_and_skips_the_holiday(cli):
    keys = "week", "date", "start", "end", "work", "stand", "m3", "to", "loads"
    assert [" ".join(row[key] for key in keys).split() for row in rows(cli, "--csv", "--truck-m3", 100)] == [
        ["12", "2027-03-22", "08:00", "12:00", "chip", "a", "300.0", "P", "3"],
        ["12", "2027-03-22", "12:00", "15:00", "chip", "a", "300.0", "T", "3"],
        ["12", "2027-03-22", "15:00", "16:00", "move"],
        ["12", "2027-03-23", "08:00", "09:00", "move"],
        ["13", "2027-03-30", "08:00", "11:00", "chip", "b", "200.0", "P", "2"],
    ]


def test_a_stands_position_and_details_follow_it_and_replace_no_column(cli):
    first = rows(cli, "--csv")[0]
    assert float(first["latitude"]) == pytest.approx(56 + 1 / 111.195) and first["map"].endswith("=56.00899,9.00000")
    assert (first["owner"], first["week"], first["stand's_week"]) == ("'=Owner <b>A</b>", "12", "late")


def test_deliveries_include_transfers_and_purchases(cli):
    second = [row for row in rows(cli, "--deliveries") if row["week"] == "13"]
    energy = {row["source"]: sum(float(r["mwh"]) for r in second if r["source"] == row["source"]) for row in second}
    assert energy == pytest.approx({"stand": 200 * DRY, "terminal": 100, "purchase": 20})
    assert {row["haulier"] for row in second} == {"H"} and min(row["date"] for row in second) == "2027-03-30"


def test_the_orders_of_a_larger_plan_keep_its_hours_and_wood():
    instance = chipbench.load_instance("net-tiny-3")
    plan = chipbench.load_solution(
        Path(chipbench.__file__).parents[1] / "instances/network/best/net-tiny-3.json", instance
    )
    book = order_book(ledger := Ledger(instance, plan), Clock(day_hours=None), FLAGS)
    assert sum(shift.hours for shift in book.shifts) == pytest.approx(ledger.worked.sum())
    moved = ledger.energy.sum() + ledger.plan.transfers.sum() + ledger.plan.purchases.sum()
    assert sum(each.haul.energy for each in book.deliveries) == pytest.approx(moved)


def test_any_weeks_shifts_are_in_order_lose_no_wood_and_miss_the_holidays():
    for rng in map(random.Random, range(100)):
        clock = Clock(Calendar(**EASTER), time(rng.choice([6, 14, 20]), 30), rng.choice([None, 8, 20]))
        hours = [rng.choice([0, 4, 8, rng.uniform(0, 12)]) for _ in range(rng.randint(1, 7))]
        tasks = [Task("C", 1, "chip", "A", each, "a", Haul("P", 50), lead=each * rng.random() / 2) for each in hours]
        found = list(shifts(tasks, clock.working_week(1, sum(hours)), 90))
        moments = [moment for shift in found for moment in (shift.start, shift.end)]
        assert moments == sorted(moments) and not {shift.start.date() for shift in found} & clock.holidays(1).keys()
        assert all(shift.end <= datetime.combine(shift.day + timedelta(1), time()) for shift in found)
        assert math.fsum(shift.haul.volume for shift in found if shift.haul) == pytest.approx(50 * len(tasks), abs=0.05)


@pytest.mark.parametrize(("hours", "end"), [(40, "Fri 16:00"), (50, "Fri 18:00"), (66, "Sat 14:00")])
def test_a_networks_days_grow_before_the_weekend_is_worked(hours, end):
    assert f"{Clock(day_hours=None).working_week(1, hours).moment(hours, ending=True):%a %H:%M}" == end


def test_a_transfer_goes_in_equal_loads_on_the_weekdays_that_are_open():
    days = spread(Shipment(1, "T", Haul("P", 400)), Clock(Calendar(**EASTER)), 90)
    assert [(each.day.day, each.loads, round(each.haul.volume)) for each in days] == [
        (22, 2, 160),
        (23, 2, 160),
        (24, 1, 80),
    ]


def test_a_new_plan_moves_its_events_and_cancels_those_that_are_gone(cli):
    cli("show", *easter_files(Path()), "--ics", "work.ics")
    before = events("work.ics")
    later = {"chippers": {"C": [step | {"week": 2} for step in PLAN["chippers"]["C"][:2]]}}
    cli("show", *easter_files(Path(), **later), "--ics", "work.ics")
    after = events("work.ics")
    assert after.keys() == before.keys() and len(after) == 5
    kept = [event for event in after.values() if event["status"] == "CONFIRMED"]
    assert [event.start.date() for event in kept] == [date(2027, 3, 30)] * 2
    assert "Chip a, 300 m³ in 4 loads to P" in kept[0]["summary"] and "=Owner <b>A</b>" in kept[0]["description"]


def test_a_chipper_that_is_no_longer_used_has_all_its_events_cancelled(cli):
    for changes in ({}, {"chippers": {}}, {"chippers": {}}):
        cli("show", *easter_files(Path(), **changes), "--only", "C", "--ics", "work.ics")
    assert [event["summary"].count("Cancelled") for event in events("work.ics").values()] == [1] * 5


def test_a_calendar_without_dates_is_refused_and_nothing_is_written(cli, tmp_path):
    result = cli("show", *awkward_files(tmp_path), "--csv", "a.csv", "--ics", "a.ics")
    assert result.exit_code == 2 and "Give --start-date" in result.stderr and not list(Path().glob("a.*"))


def test_the_map_is_in_longitude_and_latitude(cli):
    result = cli("show", *easter_files(Path()), "--geojson", "-")
    features = json.loads(result.stdout)["features"]
    assert {each["properties"]["kind"] for each in features} == {"stand", "route", "plant", "terminal", "haul"}
    assert features[0]["geometry"]["coordinates"] == pytest.approx([9, 56.008993]) and "Warning" not in result.stderr
    assert [each["properties"]["position"] for each in features[:2]] == ["own", "district"]


def test_a_map_with_no_coordinate_system_warns(cli, tmp_path):
    result = cli("show", *awkward_files(tmp_path), "--geojson", "-")
    assert "not longitude and latitude" in result.stderr and "--crs" in result.stderr
    assert json.loads(result.stdout)["features"][1]["geometry"]["coordinates"] == [1, 1]


def test_one_partys_files_hold_its_orders_and_no_cost(cli):
    outputs = ["--html", "h.html", "--xlsx", "h.xlsx", "--ics", "h.ics"]
    assert {row["to"] for row in rows(cli, "--deliveries", "--only", "H", *outputs)} == {"P"}
    assert CalamineWorkbook.from_path("h.xlsx").sheet_names == ["Deliveries"]
    assert "cost" not in Path("h.html").read_text(encoding="utf-8").split("<body>")[1]
    assert [event.start for event in events("h.ics").values()] == [
        date(2027, 3, 22),
        date(2027, 3, 30),
        date(2027, 4, 1),
    ]
    assert "Did you mean" in cli("show", *easter_files(Path()), "--only", "h").stderr


def test_the_workbook_follows_counted_stock_and_marks_the_weeks_that_are_done(cli):
    record = {"weeks": 1, "counts": [{"week": 1, "site": "P", "amount": 70}]}
    cli("show", *easter_files(Path(), record=record), "--xlsx", "a.xlsx")
    book = CalamineWorkbook.from_path("a.xlsx")
    stocks = [row for row in book.get_sheet_by_name("Stocks").to_python() if row[3] == "P"]
    assert [row[:3] for row in stocks] == [[12, date(2027, 3, 22), "done"], [13, date(2027, 3, 29), ""]]
    assert [row[-1] for row in stocks] == pytest.approx([70, 70 + 200 * DRY + 120 - 300])
    assert [row[2] for row in book.get_sheet_by_name("Work list").to_python()] == ["State", *["done"] * 4, ""]


@pytest.mark.parametrize(("start", "warns"), [("2027-03-22", False), ("2027-03-01", True)])
def test_a_start_date_that_contradicts_the_instance_warns(cli, start, warns):
    result = cli("show", *easter_files(Path()), "--start-date", start)
    assert start in result.stdout and ("demand starts on 2027-03-22" in result.stderr) == warns


def test_a_yearly_plan_is_shown_and_checked_in_the_planners_weeks(cli, tmp_path):
    files = awkward_files(tmp_path, calendar={"week_numbers": [52, 1]})
    assert list(dict.fromkeys(row["week"] for row in rows(cli, "--csv", files=files))) == ["52", "1"]
    assert "starts with week 52" in cli("show", *files, "--start-date", "2027-03-01").stderr
    twice = [{"visits": [{"district": "<b>$a$", "stands": ["007"]}]}] * 2
    result = cli("check", *awkward_files(tmp_path, calendar={"week_numbers": [52, 1]}, weeks=twice), "--json", "-")
    [found] = [each for each in json.loads(result.stdout)["violations"] if each["rule"] == "repeated_stand"]
    assert found["message"] == "week 1: stand '007' was already chipped in week 52" and found["where"]["week"] == 2


def test_a_reason_gets_the_planners_weeks_but_an_id_stays_as_it_is():
    reason = Violation("x", "A chipper's stand 'week 1' is due in weeks 1 to 2, not by week 3 of 3 weeks.")
    [said] = in_own_weeks(Calendar(week_numbers=[52, 1, 2]), [reason])
    assert said.message == "A chipper's stand 'week 1' is due in weeks 52 to 1, not by week 2 of 3 weeks."


def test_a_stand_that_fits_in_no_week_is_named_with_its_cure(cli, tmp_path):
    case, plan = awkward_files(tmp_path)
    data = json.loads(case.read_text())
    data["stands"][-1] |= {"id": "Large", "volume": 2500}
    case.write_text(json.dumps(data))
    assert "(Large, 2,500 m³, 50 hours) fits in no week" in cli("show", case, plan, "--xlsx", "a.xlsx").stdout
    assert (
        CalamineWorkbook.from_path("a.xlsx").get_sheet_by_name("Left standing").to_python()[1][-1].endswith("split it")
    )


@pytest.mark.parametrize(
    ("heading", "text", "link"),
    [("Tlf.", "+45 (0) 00-00 00", "tel:+45000000"), ("Phone", "ask at the gate", None), ("Parcel", "123456", None)],
)
def test_only_a_phone_number_can_be_rung(heading, text, link):
    assert phone_link(heading, text) == link
