"""The decisions, driven by simulated nights with measured noise."""

from dataclasses import replace

import pytest

from chipbench.studies.nightly.detect import conclude
from chipbench.studies.nightly.reference import Pace
from chipbench.studies.nightly.series import Reading, Trial, trial_of
from tests.support.made_up_runs import run
from tests.support.nights import QUIET, Model, Simulation

SUITE = {
    "exact": Model("exact", 0.5),
    "exact near its limit": Model("exact", 4.5),
    "heuristic": Model("heuristic", 0.3),
    "seeded heuristic": Model("heuristic", seeds=3),
    "sleeper": Model("sleeper", 0.3),
    "search": Model("search"),
    "scattered search": Model("search", seeds=3, scatter=0.003),
    "annealer": Model("annealer", seeds=3, scatter=0.003),
    "benchmark": Model("benchmark", 0.01),
}
NIGHTS = 200
TRIES = 5


@pytest.fixture(scope="module")
def year():
    """Nights on which nothing got worse, though all code was edited on every fifth."""
    simulation = Simulation(SUITE)
    for night in range(1, NIGHTS + 1):
        for name in SUITE if night % 5 == 0 else ():
            simulation.change(name)
        simulation.night()
    return simulation


def caught(simulation, name, seed, **changes):
    fork = simulation.fork([name], seed)
    fork.change(name, **changes)
    return bool(fork.night())


def test_200_nights_raise_few_false_alarms_and_miss_no_regression(year):
    alarms = {reading.night for history in year.histories.values() for reading in history if reading.findings}
    assert len(alarms) <= NIGHTS / 50
    roomy = SUITE.keys() - {"exact near its limit"}  # on a crowded night it runs out of time even unchanged
    slower, worse = roomy, roomy - {"benchmark"}
    assert not [name for name in slower for seed in range(TRIES) if not caught(year, name, seed, slower=1.3)]
    assert not [name for name in worse for seed in range(TRIES) if not caught(year, name, seed, worse=1.02)]
    for machine in ({"cpu": 1.3}, {"crowding": 1.3}, {"cpu": 1 / 1.3}):
        assert not [finding for seed in range(TRIES) for finding in year.fork(SUITE, seed).night(**machine)]


def test_one_good_run_does_not_clear_a_changed_solver():
    simulation = settled("heuristic", 12)
    simulation.change("heuristic")
    assert not simulation.night()
    assert [len(reading.samples) for reading in simulation.histories["heuristic"][-2:]] == [1, 3]


def settled(name, nights=1, **settings):
    simulation = Simulation({name: SUITE[name]}, **{"moments": QUIET} | settings)
    assert not [finding for _ in range(nights) for finding in simulation.night()]
    return simulation


@pytest.mark.parametrize(
    ("name", "change", "measure"),
    [
        ("exact", {"slower": 1.3}, "time"),
        ("sleeper", {"slower": 1.3}, "time"),
        ("benchmark", {"slower": 1.3}, "time"),
        ("search", {"slower": 1.3}, "time_to_target"),
        ("annealer", {"slower": 1.3}, "moves_per_second"),
        ("search", {"worse": 1.02}, "objective"),
    ],
)
@pytest.mark.parametrize("cpu", [1.0, 1.3])
def test_one_good_night_is_enough_on_a_steady_machine_even_if_it_has_slowed(name, change, measure, cpu):
    simulation = settled(name)
    simulation.change(name, **change)
    assert [finding.measure for finding in simulation.night(cpu=cpu)] == [measure]


def test_one_good_night_is_mostly_enough_on_a_noisy_machine():
    hits = 0
    for seed in range(50):
        simulation = Simulation({"s": SUITE["heuristic"]}, seed=seed)
        simulation.night()
        assert not caught(simulation, "s", seed)
        hits += caught(simulation, "s", seed, slower=1.3)
    assert hits >= 40


def test_a_regression_stays_flagged_until_it_is_fixed():
    simulation = settled("heuristic")
    simulation.change("heuristic", slower=1.3)
    assert all(simulation.night() for _ in range(15))
    simulation.change("heuristic", slower=1.13)
    assert simulation.night()
    simulation.change("heuristic", slower=1.0)
    assert not simulation.night()


def test_accepting_moves_the_baseline_for_good():
    simulation = settled("heuristic", nights=12)
    simulation.change("heuristic", worse=1.02)
    assert [finding.accepted for finding in simulation.night(accept=True)] == [True]
    assert not any(simulation.night() for _ in range(12))
    assert caught(simulation, "heuristic", 0, worse=1.04)


@pytest.mark.parametrize(("part", "step"), [("slower", 1.01), ("worse", 1.0007)])
def test_slow_drift_is_caught_even_after_an_improvement_and_an_idle_accept(part, step):
    simulation = settled("heuristic", nights=10)
    findings = []
    for night in range(30):
        simulation.change("heuristic", **{part: 0.7 * step**night})
        findings += simulation.night(accept=night == 15)
    assert (findings[0].kind, findings[0].accepted) == ("drift", False)
    assert simulation.night()


GOOD = Trial("optimal", 1.0, 1.0, Pace(0.1, 1.0), 10.0, [(1.0, 100.0)], [(1.0, 100.0)])
NOTHING = {"objectives": [], "bounds": []}


def judged(*trials, before=GOOD, accept=False):
    history = [Reading("s", "s", samples=[[before]] * 3)]
    return conclude(history, Reading("s", "s", samples=[[trial] for trial in trials]), accept)


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        ({"status": "skipped", "failure": "no licence", **NOTHING}, "regression", "is now skipped: no licence"),
        ({"status": "error", "failure": "KeyError", **NOTHING}, "error", "KeyError"),
        ({"status": "invalid", "failure": "too long"}, "wrong", "too long"),
        ({"failure": "KeyError"}, "regression", "now fails after finding a solution"),
        ({"status": "feasible", "bounds": []}, "regression", "without proving"),
        ({"status": "no_solution", **NOTHING}, "regression", "finds no solution"),
    ],
)
def test_a_worse_status_is_a_finding_and_only_a_regression_can_be_accepted(change, kind, words):
    (finding,) = judged(*[replace(GOOD, **change)] * 3, accept=True).findings
    assert (finding.kind, finding.accepted) == (kind, kind == "regression") and words in finding.message


def test_a_weaker_bound_is_a_regression():
    before, after = (replace(GOOD, status="feasible", bounds=[(1.0, bound)]) for bound in (90.0, 88.0))
    assert [finding.measure for finding in judged(after, after, after, before=before).findings] == ["bound"]


def test_a_proof_that_just_misses_the_limit_gets_a_note():
    before = replace(GOOD, wall=9.8, cpu=9.8, bounds=[(1.0, 90.0), (9.8, 100.0)])
    after = replace(GOOD, status="feasible", wall=10.0, cpu=10.0, bounds=[(1.0, 90.0)])
    reading = judged(after, after, after, before=before)
    assert not reading.findings and "Raise time_limit" in reading.notes[0]


def test_a_slow_run_that_does_not_repeat_is_not_accused():
    slow = replace(GOOD, wall=2.0, cpu=2.0)
    assert not judged(slow).findings and not judged(slow, GOOD, GOOD).findings
    assert judged(slow, slow, slow).findings


def kernels(first, second, cpu=0.1):
    rates = {"first_per_second": first, "second_per_second": second}
    return replace(GOOD, pace=Pace(cpu, 1.0), rates=rates)


def measures_found(then, now):
    history = [Reading("s", "s", night=1, samples=[[then]] * 3, provenance={"source hash": 0})]
    tonight = Reading("s", "s", night=2, samples=[[now]] * 3, provenance={"source hash": 1})
    return [finding.measure for finding in conclude(history, tonight).findings]


def test_a_slower_kernel_shows_beside_the_others_when_the_reference_job_overstates_the_machine():
    assert measures_found(kernels(100, 100), kernels(70, 91, cpu=0.14)) == ["first_per_second"]
    assert measures_found(kernels(100, 100), kernels(91, 91, cpu=0.14)) == []


def test_all_kernels_slower_is_a_finding_and_one_faster_is_none():
    assert measures_found(kernels(100, 100), kernels(75, 75)) == ["first_per_second"]
    assert measures_found(kernels(100, 100), kernels(100, 150)) == []


def test_the_wait_of_a_starved_run_is_not_taken_for_sleep():
    starved = run(seconds=10, cpu_seconds=4, disturbed="it got only 40% of a core")
    assert trial_of(starved, Pace(0.1, 1.5)).own_seconds() == pytest.approx(4)
