"""`chipbench tune`. Most runs are made up in this process, since a worker for each would take minutes."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from chipbench.harness import local
from chipbench.harness.runner import case_for, new_record
from chipbench.studies.config import read_config
from chipbench.studies.tuning.plan import Plan
from chipbench.studies.tuning.space import Range

pytest.importorskip("optuna")

FAMILIES = '[family.seen]\nproblem = "toy"\nseeds = 2\n[family.unseen]\nproblem = "toy"\nseeds = [2, 3, 4, 5, 6, 7]\n'
TUNE = FAMILIES + '[tune]\nsolver = "says:value=50"\ntrain = "seen"\ntest = "unseen"\ntrials = 12\n'
VALUE = "space.value = { low = 10, high = 100 }\n"


@pytest.fixture
def tune(toy_cli):
    def run(text, *flags, code=0):
        Path("t.toml").write_text(text)
        result = toy_cli("tune", "t.toml", "--json", "t.json", *flags)
        assert result.exit_code == code, result.output
        return result, json.loads(Path("t.json").read_text()) if code < 2 else None

    return run


@pytest.fixture
def made_up(monkeypatch):
    """Stands in for `says`. ``twist(job, run)`` may change a run, and ``jobs`` lists those that were made."""

    def run_job(job, *_):
        value, fake.jobs = job.options["value"], [*fake.jobs, job]
        solution = {"problem": "toy", "version": 1, "instance": case_for(job).name, "value": value}
        run = replace(new_record(job), status="feasible", objective=value, solution=solution, seconds=1.0)
        return fake.twist(job, replace(run, trace=[(1.0, value, None)]))

    fake = run_job
    fake.jobs, fake.twist = [], lambda job, run: run
    monkeypatch.setattr(local, "run_job", run_job)
    return fake


def test_it_beats_a_detuned_solver_in_real_workers(tune, toy_cli):
    result, data = tune(TUNE.replace("seeds = 2", "seeds = 1") + "space.value = [20, 50]", "--jobs", 2)
    assert result.stdout.splitlines()[-1] == data["winner"] == "says:value=20"
    assert data["significant"] and (data["test"]["wins"], data["test"]["p"]) == (6, 1 / 32)
    assert [trial["solver"] for trial in data["trials"]] == ["says:value=20", "says:value=50"]
    assert toy_cli("verify", "t-results/tuning.sqlite").exit_code == 0


def test_the_search_homes_in_and_never_sees_the_test_instances(tune, made_up):
    _, data = tune(TUNE.replace("12", "25") + VALUE)
    assert data["significant"] and data["trials"][0]["settings"]["value"] < 13 and len(data["trials"]) == 26
    assert {job.solver for job in made_up.jobs if job.parameters["family"] == "unseen"} == {
        data["winner"],
        data["baseline"],
    }


def test_it_resumes_with_the_same_trials_and_another_seed_draws_others(tune, made_up):
    def interrupt(job, run):
        if len(made_up.jobs) == 21:
            raise KeyboardInterrupt
        return run

    _, whole = tune(TUNE + VALUE, "--store", "whole.db")
    total, made_up.jobs, made_up.twist = len(made_up.jobs), [], interrupt
    assert "The same command resumes" in tune(TUNE + VALUE, code=130)[0].stderr
    _, resumed = tune(TUNE + VALUE, "--jobs", 2)
    assert resumed["trials"] == whole["trials"] and len(made_up.jobs) == total + 1
    assert tune(TUNE + VALUE + "sampler_seed = 1\nbatch = 5")[1]["winner"] != whole["winner"]


def test_an_option_that_does_nothing_gains_nothing(tune, made_up):
    result, data = tune(TUNE + 'space.file = ["a", "b", "c"]')
    assert "No significant gain" in result.stdout and not data["significant"] and data["winner"] == "says:value=50"


def test_luck_in_training_is_no_gain(tune, made_up):
    def noise(job, run):
        lucky = job.parameters["seed"] in (0, 1, 2, 4, 6)
        return replace(run, trace=[(1.0 if not job.options["file"] else 0.5 if lucky else 1.6, run.objective, None)])

    made_up.twist = noise
    _, data = tune(TUNE + 'space.file = ["a"]')
    assert data["best_trial"] != data["winner"] == data["baseline"] and not data["significant"]


def test_exact_solvers_are_told_apart_by_their_time_to_proof(tune, made_up):
    def prove(job, run):
        return replace(run, status="optimal", bound=run.objective, gap=0.0, seconds=1.0 + job.options["bound"] % 9)

    made_up.twist = prove
    _, data = tune(TUNE.replace("=50", "=50:bound=8") + "space.bound = [1, 4, 7]")
    assert data["winner"] == "says:value=50:bound=1" and data["test"]["measure"] == "time_to_proof"
    assert data["significant"]


def test_a_chosen_measure_decides(tune, made_up):
    made_up.twist = lambda job, run: replace(run, trace=[(9.0 if run.objective < 21 else 1.0, run.objective, None)])
    text = TUNE + "space.value = [20, 21]\n"
    assert tune(text)[1]["winner"] == "says:value=20"
    _, data = tune(text + 'measure = "primal_integral"')
    assert (data["winner"], data["test"]["measure"]) == ("says:value=21", "primal_integral")


FAULTS = {
    "invalid": {"status": "invalid"},
    "crashed later": {"ended": "crashed"},
    "out of memory": {"ended": "memory_limit"},
    "skipped": {"status": "skipped", "ended": "skipped", "objective": None},
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize(("seed", "winner", "code"), [(1, "says:value=30", 0), (7, "says:value=50", 1)])
def test_one_faulty_run_in_training_or_testing_loses(tune, made_up, fault, seed, winner, code):
    def spoil(job, run):
        return replace(run, **FAULTS[fault]) if (run.objective, job.parameters["seed"]) == (20, seed) else run

    made_up.twist = spoil
    assert tune(TUNE + "space.value = [20, 30]", code=code)[1]["winner"] == winner


def test_a_proof_that_a_later_trial_refutes_loses(tune, made_up):
    made_up.twist = lambda job, run: replace(run, status="optimal", bound=50.0) if run.objective == 50 else run
    _, data = tune(TUNE + "space.value = [20]")
    assert data["winner"] == "says:value=20" and data["trials"][-1]["fault"].startswith("refuted")


def test_nothing_wins_if_all_fail(tune, made_up):
    made_up.twist = lambda job, run: replace(run, ended="crashed")
    assert tune(TUNE + "space.value = [20]", code=1)[1]["winner"] is None


def test_it_says_when_there_are_too_few_instances(tune, made_up):
    result, data = tune(TUNE.replace(", 7]", "]") + "space.value = [20]")
    assert "fewer than 6 instances" in result.stderr and "too few instances" in result.stdout
    assert data["too_few"] and not data["significant"]


def test_a_name_alone_takes_what_the_solver_declares(toy_registry, tmp_path):
    names = '["start_share", "relax", "param.branching/scorefac"]'
    text = f'[tune]\nsolver = "scip"\ntrain = "gen-3x12x3"\ntest = "gen-4x16x4"\nspace = {names}'
    (path := tmp_path / "t.toml").write_text(text)
    share = Range(0.0, 1.0)
    assert list(Plan(path, read_config(path), toy_registry).space.values()) == [share, (False, True), share]
    path.write_text(text.replace(names, "{ nodes = { low = 1, log = true }, param.'lp/presolving' = {} }"))
    space = Plan(path, read_config(path), toy_registry).space
    assert space == {"nodes": Range(1, 2 * 10**9, True, True), "param.lp/presolving": (False, True)}


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (TUNE.replace("[2,", "[1,") + VALUE, "tune.test: tune.train has the same content as unseen-s1"),
        (TUNE.replace('test = "unseen"', 'test = "quick"') + VALUE, "Tune on one problem at a time"),
        (TUNE.replace("says:value=50", "greedy") + VALUE, "tune.solver: greedy cannot take"),
        (TUNE, "tune.space: is missing"),
        (TUNE + 'space = "value"', "tune.space.value: needs two ends"),
        (TUNE + 'space = "file"', "tune.space.file: has no range of values"),
        (TUNE + 'space = "valeu"', "Did you mean 'value'?"),
        (TUNE + "space.valeu = [1]", "tune.space.valeu: says has no option 'valeu'"),
        (TUNE + VALUE.replace("high", "hihg"), "value: hihg: is an unknown key. Did you mean 'high'?"),
        (TUNE + VALUE.replace("100", "5"), "Give a high above the low"),
        (TUNE + VALUE.replace("100", "nan"), "value: high: Give a number"),
        (TUNE + VALUE.replace("10,", "0, log = true,"), "Give a low above 0"),
        (TUNE + VALUE + 'measure = "speed"', "tune.measure: is 'speed'"),
        (TUNE.replace("12", "10000") + VALUE + "seeds = 100", "tune: is more than 1,000,000 runs"),
        ('[entry]\ninstances = "ten.toy"\nsolvers = "says"', "tune: is missing. Add a table"),
    ],
    ids=lambda value: value[-40:],
)
def test_a_fault_is_named_with_its_place_before_any_run(tune, text, complaint):
    said = tune(text, code=2)[0].stderr
    assert "t.toml: " in said and complaint in said
    assert sorted(path.name for path in Path().iterdir()) == ["t.toml", "ten.toy"]
