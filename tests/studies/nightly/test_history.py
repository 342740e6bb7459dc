import json
from dataclasses import asdict

from chipbench.results.store import Store
from chipbench.studies.nightly.history import dropped, histories, introduce, load_nights, save_night
from chipbench.studies.nightly.series import Night, Reading, series_key
from chipbench.studies.nightly.wording import changes
from tests.support.nights import Model, Simulation


def reading(solver, limit=10.0, **options):
    setting = {"time limit": limit}
    return Reading(series_key(solver, setting), solver, "case", setting, {"options": options})


def nights(*readings):
    return [Night(number, "", "", {}, tonight) for number, tonight in enumerate(readings, 1)]


def test_a_night_comes_back_as_it_was(tmp_path):
    simulation = Simulation({"s": Model("search")})
    simulation.night()
    simulation.change("s", worse=1.5)
    assert simulation.night()
    (night,) = nights(simulation.histories["s"])
    with Store(tmp_path / "s.db") as store:
        save_night(store, night)
        (loaded,) = load_nights(store)
    assert json.dumps(asdict(loaded)) == json.dumps(asdict(night))
    assert loaded.readings[0].seconds == night.readings[0].seconds


def test_another_limit_starts_a_new_series_and_says_so():
    earlier, tonight = nights([reading("s")]), reading("s", 20.0)
    assert histories([tonight], earlier) == {tonight.series: []}
    assert introduce(tonight, earlier).notes == ["starts a new series: time limit 10 → 20"]
    assert dropped([tonight], earlier) == []


def test_other_options_continue_the_series_that_they_replace():
    old, new = reading("s:kicks=9", kicks="9"), reading("s:kicks=5", kicks="5")
    assert histories([new], nights([old], [new])) == {new.series: [old, new]}
    assert changes(old, new) == ["options: kicks 9 → 5"]


def test_other_options_beside_the_old_ones_are_a_new_series():
    old, new = reading("s"), reading("s:kicks=5")
    assert histories([old, new], nights([old])) == {old.series: [old], new.series: []}


def test_what_no_longer_runs_is_named():
    assert dropped([reading("s")], nights([reading("s"), reading("t")])) == ["t on case"]
