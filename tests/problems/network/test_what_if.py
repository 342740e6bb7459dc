import json

import pytest

from chipbench import InputError
from chipbench.problems._forest.what_if.change import Range, change
from chipbench.problems._forest.what_if.settings import grid
from chipbench.problems.network import to_arrays
from chipbench.problems.network.what_if import SUBJECT
from chipbench.problems.network.what_if.variations import committed, variables, varied
from tests.support.small_network import changed, network

ROADS = [[10 * row + column for column in range(4)] for row in range(4)]
BASE = network(km=ROADS, plants={"capacity": 100})


def settings(*options, base=BASE):
    return grid(options, variables(base))[0]


def under(*options, base=BASE):
    return varied(base, settings(*options, base=base))


def test_chippers_come_as_copies_and_go_from_the_end():
    assert [(each.id, each.fixed_cost) for each in under("chippers=+2").chippers] == [
        ("C", 700),
        ("C2", 700),
        ("C3", 700),
    ]
    assert under("chippers=-1").chippers == under("chippers=0").chippers == []
    assert [each.id for each in under("without=C", "chippers=2").chippers] == ["C2"]


def test_a_terminal_goes_and_comes_with_its_roads():
    assert under("without=T").km == [[0, 1, 3], [10, 11, 13], [30, 31, 33]]
    new = under("new_terminal=B")
    assert (new.terminals[1].id, new.terminals[1].x, new.km[3], new.km[4][3]) == ("T2", 30, [10, 11, 12, 11, 13], 31)
    assert [str(each) for [each] in grid(["without=each,none"], variables(BASE))] == [
        "without=C",
        "without=T",
        "without=none",
    ]


def test_what_is_opened_is_paid_for_whether_used_or_not():
    assert under("open=T+C").terminals[0].fixed_cost == 0
    assert committed(BASE, settings("open=T+C", "fixed_cost:T=200%")) == {"terminals": 1000, "chippers": 700}


def test_figures_change_for_one_part_or_for_all_that_have_them():
    assert under("storage:P=+50").plants[0].capacity == 150
    assert [site.capacity for each in [under("storage=200%")] for site in (*each.terminals, *each.plants)] == [
        None,
        200,
    ]
    assert under("purchase_price=none").plants[0].purchase_price is None
    assert under("purchase_price=+10").plants[0].purchase_price == [910, 210]
    assert under("haulage=+20%").haulage.per_tonne == pytest.approx(12)
    assert under("hours=+2", base=network(chippers={"hours": [8, 0]})).chippers[0].hours == [10, 0]


def test_the_seasons_are_found_from_the_demand():
    plant = {"demand": [9, 5, 1, 2, 5, 9], "purchase_price": 9}
    base = network(weeks=6, plants=plant, drying={"fresh": [50, 45, 40, 40, 79, 79]})
    assert under("cold_winter=2", base=base).plants[0].demand == [18, 5, 1, 2, 5, 18]
    moisture = to_arrays(under("wet_summer=+4", base=base)).moisture
    assert moisture.tolist() == [[50, 45, 42, 44, 80, 80], [40, 40, 42, 44, 44, 44]]


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("without=P", "'P' is none of the chippers or terminals"),
        ("storage:Q=5", "'Q' is none of the terminals or plants"),
        ("storage:T=+5", "has no storage:T to change"),
        ("haulage:P=2", "for the whole instance"),
        ("chippers=-2", "makes -1 chippers"),
        ("chippers=1e300", "Give 0 to 200"),
        ("new_terminal=each", "each stands for nothing"),
        ("chippers=1.5", "not a value"),
        ("wet_summer=5%", "points of moisture"),
        ("wetsummer=5", "Did you mean 'wet_summer'"),
    ],
)
def test_a_bad_variation_is_refused(option, words):
    with pytest.raises(InputError, match=words):
        under(option)


@pytest.mark.parametrize(
    ("base", "case", "spread", "expected"),
    [
        ((95, 100), (101, 110), 50, (10, 1, 15, "proven")),
        ((95, 100), (80, 94), 0, (-6, -20, -1, "proven")),
        ((95, 100), (99, 110), 1, (10, -1, 15, "not proven")),
        ((95, 100), (99, 110), 5, (10, -1, 15, "within noise")),
        ((None, 100), (None, 200), 0, (100, None, None, "not proven")),
        ((95, 100), (95, 100), 3, (0, -5, 5, "not proven")),
        ((100 - 1e-5, 100), (100, 100 + 1e-5), 0, (0, 0, 0, "proven")),
    ],
)
def test_a_change_is_proven_only_beyond_the_bounds(base, case, spread, expected):
    found = change(Range(*base), Range(*case), spread, 1.0)
    assert (found.amount, found.least, found.most, found.evidence) == expected
    finding = SUBJECT.finding(BASE, BASE, settings("without=T"), found)
    assert ("T pays for itself" in finding) == (found.evidence == "proven" and found.amount > 0)


def test_the_command_says_what_pays_and_what_room_is_worth(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = changed(plants={"capacity": 10, "demand": [50, 300]}, chippers={"hours": [8, 0], "overtime_hours": 0})
    data["terminals"] = [data["terminals"][0] | {"fixed_cost": 1e5}]
    (tmp_path / "small.json").write_text(json.dumps(data))
    varying = ["--vary", "without=each", "--vary", "storage:P=+100", "--separately"]
    result = cli(
        "whatif", "small.json", *varying, "--solver", "highs", "--json", "-", "--html", "a.html", "--csv", "a.csv"
    )
    assert result.exit_code == 0, result.output
    base, chipper, terminal, room = json.loads(result.stdout)["cases"]
    assert (base["settings"], base["used"], base["evidence"]) == ({}, ["C"], None)
    assert chipper["objective"] == pytest.approx(50 * 900 + 300 * 200) and "C pays for itself" in chipper["finding"]
    assert (terminal["change"], terminal["evidence"]) == (0, "proven") and "does not pay" in terminal["finding"]
    worth = 200 - 2 - (100 / 100 + 0.3 * 50) / (0.3 * 8.38 / 3.6)
    assert room["change"] == pytest.approx(-100 * worth) and f"is {worth:.2f} per MWh of room" in room["finding"]
    assert "C pays for itself" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert len((tmp_path / "a.csv").read_text(encoding="utf-8").splitlines()) == 5
