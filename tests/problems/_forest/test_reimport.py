import json
from pathlib import Path

import pytest

STANDS = "stand,volume,rate,x (km),y (km)\nS1,100,50,3,4\nS2,100,50,1,11\nS3,100,50,6,7\nS4,100,50,2,1\n"
ONE_MORE = STANDS + "S5,100,50,1,0\n"


@pytest.fixture
def again(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("demand.csv").write_text("week,demand\n1,200\n2,200\n")

    def run(stands, *flags, out="year.json"):
        Path("stands.csv").write_text(stands)
        result = cli(
            "import", "--stands", "stands.csv", "--demand", "demand.csv", "--holding-cost", 1, "--out", out, *flags
        )
        assert result.exit_code == 0, result.output
        data = json.loads(Path(out).read_text())
        return data | {"said": result.output, "of": [stand["district"] for stand in data["stands"]]}

    return run


@pytest.mark.parametrize(
    ("flags", "out"), [([], "year.json"), (["--earlier", "year.json"], "new.json"), (["--name", "year"], "new.json")]
)
def test_a_new_stand_joins_the_nearest_of_the_earlier_districts(again, flags, out):
    old, new = again(STANDS, "--districts", 2), again(ONE_MORE, "--districts", 2, *flags, out=out)
    assert new["of"] == [*old["of"], old["of"][3]] and new["districts"] == old["districts"]


@pytest.mark.parametrize(("flags", "out"), [(["--regroup"], "year.json"), ([], "new.json")])
def test_new_districts_get_a_warning(again, flags, out):
    again(STANDS, "--districts", 2)
    said = again(ONE_MORE, "--districts", 2, *flags, out=out)["said"]
    assert "3 stands (S1, S2, S4) had another district in year.json" in said and "--earlier year.json" in said


def test_another_number_of_districts_makes_new_ones(again):
    again(STANDS, "--districts", 2)
    assert len(again(STANDS, "--districts", 3)["districts"]) == 3


def test_another_forest_with_the_same_names_is_grouped_afresh(again):
    stands = "stand,volume,rate,lat,lon\nA,1,1,{0}.0,9\nB,1,1,{0}.{1},9\nC,1,1,{0}.9,9\n"
    again(stands.format(45, 1), "--districts", 2)
    first, second, third = again(stands.format(60, 8), "--districts", 2)["of"]
    assert first != second == third


def test_a_stand_far_from_all_gets_a_district_of_its_own(again):
    old = again(STANDS, "--districts", 2)
    assert again(STANDS + "S5,100,50,90,0\n")["of"] == [*old["of"], "D3"]


def test_a_network_keeps_its_plane_and_its_assumed_plant(again):
    stands = "stand,volume,rate,lat,lon\nA,100,50,56.0,9.0\nB,100,50,56.1,9.1\n"
    old, new = (again(text, "--problem", "network") for text in (stands, stands + "C,900,50,56.1,9.0\n"))
    assert new["crs"] == old["crs"] and new["stands"][:2] == old["stands"] and new["plants"] == old["plants"]


@pytest.mark.parametrize("problem", ["planning", "network"])
def test_a_district_whose_stands_are_all_gone_is_kept(again, problem):
    stands = "stand,district,volume,rate,x (km),y (km)\nA,N,300,50,0,30\nB,N,300,50,0,32\n"
    old, new = (again(text, "--problem", problem) for text in (stands + "C,S,300,50,0,0\n", stands))
    assert new["districts"] == old["districts"]


def test_a_chippers_own_rate_keeps_its_factor_when_the_stands_change(again):
    Path("chippers.csv").write_text("chipper,rate\nBig,75\n")
    flags = "--problem", "network", "--chippers", "chippers.csv"
    old, new = again(STANDS, *flags), again(STANDS + "S5,100,70,1,0\n", *flags)
    assert old["chippers"][0]["rate_factor"] == new["chippers"][0]["rate_factor"] == 1.5


def test_the_last_lines_point_to_the_assumptions_and_warnings(again):
    assert "under 'Assumed' and 1 warning under 'Look at'" in again(STANDS + "S5,,50,1,0\n")["said"].splitlines()[-2]


def test_out_never_replaces_a_sheet(cli, again):
    again(STANDS)
    Path("mine.csv").write_text("my entries")
    result = cli(
        "import", "--problem", "network", "--stands", "stands.csv", "--demand", "demand.csv", "--out", "mine.csv"
    )
    assert result.exit_code == 2 and Path("mine.csv").read_text() == "my entries"
