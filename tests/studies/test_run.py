"""`chipbench run`, on the toy problem."""

import csv
import json
from pathlib import Path

import pytest

import chipbench
from chipbench.harness.disturbance import Disturbance
from chipbench.results.store import Store
from tests.support.toys import TOY_PLUGINS, solver_plugin

ROOT = Path(__file__).parents[2]
FAMILY = '[family.low]\nproblem = "toy"\ngrid = { lowest_value = [1, 5] }\n'
ENTRY = '[[entry]]\ninstances = "low"\nsolvers = "says"\n'
ONE = '[[entry]]\ninstances = "ten.toy"\nsolvers = "says"\n'
STORE = "s-results/runs.sqlite"


@pytest.fixture
def study(toy_cli):
    def run(text, *flags, code=0):
        Path("s.toml").write_text(text)
        result = toy_cli("run", "s.toml", *flags)
        assert result.exit_code == code, result.output
        return result

    return run


def runs(result):
    return json.loads(result.stdout)["runs"]


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_a_sweep_over_a_family_gives_labelled_runs_with_their_parameters(study, toy_cli):
    labels = '[labels]\n"says:value=1e1" = "Ten"\n[report]\ncsv = "tables/runs.csv"\n'
    made = runs(study(FAMILY + ENTRY + "sweep.value = [10, 12]\n" + labels, "--json", "-", "--jobs", 2))
    assert [(run["instance"], run["solver"], run["objective"]) for run in made] == [
        (f"low-s0-lowest_value={floor}", solver, value)
        for floor in (1.0, 5.0)
        for solver, value in [("Ten", 10), ("says:value=12", 12)]
    ]
    assert made[-1]["parameters"] == {"family": "low", "lowest_value": 5, "seed": 0}
    with Path("s-results/tables/runs.csv").open(encoding="utf-8-sig") as file:
        assert [row["solver"] for row in csv.DictReader(file)] == ["Ten", "says:value=12"] * 2
    assert toy_cli("verify", STORE).exit_code == 0
    later = runs(toy_cli("report", STORE, "--json", "-"))
    assert sorted((run["id"], run["solver"], run["parameters"]) for run in later) == sorted(
        (run["id"], run["solver"], run["parameters"]) for run in made
    )


def test_new_labels_and_parameters_reach_the_runs_that_the_store_has(study, toy_cli):
    (first,) = runs(toy_cli("compare", "ten.toy", "--solvers", "says", "--store", "r.db", "--json", "-"))
    text = '[suites]\nmine = ["ten.toy"]\n' + ONE.replace('"ten.toy"', '"mine"')
    for label in ("Old", "New", "New", "Old"):
        (run,) = runs(study(text + f'[labels]\nsays = "{label}"', "--store", "r.db", "--json", "-"))
        (reported,) = runs(toy_cli("report", "r.db", "--json", "-"))
        for each in (run, reported):
            assert (each["solver"], each["parameters"], each["started"]) == (label, {"suite": "mine"}, first["started"])
    assert toy_cli("verify", "r.db").exit_code == 0
    (row,) = chipbench.compare("ten.toy", "says", store="r.db")
    assert row["parameter_suite"] == "mine" and "parameters" not in row


def test_a_disturbed_try_under_an_old_label_is_no_solver_of_its_own(study, toy_cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Disturbance, "reason", lambda self: "it got only half a core")
        study(ONE)
    study(ONE + '[labels]\nsays = "New"')
    assert {run["solver"] for run in runs(toy_cli("report", STORE, "--json", "-"))} == {"New"}


def test_a_dry_run_lists_what_is_left_and_writes_nothing(study):
    more = ONE + 'seeds = 3\n[[entry]]\ninstances = "ten.toy"\nsolvers = ["says:value=11", "greedy"]\ntime_limit = 60\n'
    assert "5 runs: 0 in the store already, 1 skipped, 4 to run." in study(more, "--dry-run").stdout
    assert sorted(path.name for path in Path().iterdir()) == ["s.toml", "ten.toy"]
    study(ONE)
    Path("s.toml").write_text(more)
    before = files()
    said = study(more, "--dry-run", "--jobs", 2, "--json", "plan.json").stdout
    assert files() == before
    assert said.splitlines()[1].split() == ["ten", "says", "10", "s", "3", "1", "2"]
    assert "it does not solve toy" in said and "With 2 at a time, that takes at most 71 s" in said


def test_a_job_that_two_entries_spell_differently_runs_once(study):
    assert [run["solver"] for run in runs(study(ONE + ONE + "sweep.value = 10", "--json", "-"))] == ["says"]


def test_settings_that_change_together_and_an_engines_own_parameters(study):
    family = (
        "[family.f]\ngrid = [{ stands = 4, weeks = 2 }, { stands = 5, weeks = 3, season = [0.6, 0.9] }]\nseeds = [7]\n"
    )
    entry = '[[entry]]\ninstances = "f"\nsolvers = "highs"\n'
    entry += 'sweep = { param.mip_detect_symmetry = false, start = "decomp:rounds=1" }'
    listed = [line.split()[:2] for line in study(family + entry, "--dry-run").stdout.splitlines()[1:4]]
    solver = "highs:param.mip_detect_symmetry=false:start=(decomp:rounds=1)"
    assert listed == [[name, solver] for name in ("gen-8x4x2-s7", "gen-8x5x3-s7", "gen-8x5x3-s7-season=0.9")]


def test_paths_are_relative_to_the_file(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("paper/plugins").mkdir(parents=True)
    Path("paper/plugins/toy.py").write_text((TOY_PLUGINS / "toy.py").read_text())
    body = "run.submit({'instance': instance.name, 'value': 12})"
    Path("paper/plugins/mine.py").write_text(solver_plugin("mine", body))
    Path("paper/ten.toy").write_text("10")
    Path("paper/best.csv").write_text("instance,value\nten,11\n")
    top = 'plugins_dirs = "plugins"\nbest_known = "best.csv"\noutput = "out"\nstore = "db/r.db"\n'
    Path("paper/s.toml").write_text(top + ONE.replace("says", "mine") + '[report]\nmarkdown = "t.md"')
    data = json.loads(cli("run", "paper/s.toml", "--json", "-").stdout)
    assert data["summary"]["table_values"] == {"ten": 11} and data["runs"][0]["instance_file"] == "paper/ten.toy"
    assert Path("paper/db/r.db").exists() and "mine" in Path("paper/out/t.md").read_text()
    Path("paper/highs.set").write_text("mip_heuristic_effort = 0.3")
    Path("paper/s.toml").write_text('[entry]\ninstances = "thesis-h0"\nsolvers = "highs:param_file=highs.set"')
    assert cli("run", "paper/s.toml", "--dry-run").exit_code == 0


def test_it_runs_on_a_cluster(study):
    pytest.importorskip("distributed")
    (run,) = runs(study(ONE + '[labels]\nsays = "Mine: A"', "--cluster", "local", "--json", "-"))
    assert (run["solver"], run["objective"]) == ("Mine: A", 10)


def test_a_wrong_run_is_a_finding_and_the_reports_are_written(study):
    study(ONE + 'sweep.value = 3\n[report]\nmarkdown = "t.md"', code=1)
    assert "wrong answer" in Path("s-results/t.md").read_text()


def test_a_metric_that_never_comes_costs_only_its_own_report(study):
    reports = '[[report]]\nlatex = "a.tex"\ncolumns = "metric.mine"\n[[report]]\nmarkdown = "b.md"\ngroup_by = "family"'
    result = study(FAMILY + ENTRY + reports, code=2)
    assert "s.toml: report[0]: columns: no run has a figure" in result.stderr
    assert "low" in Path("s-results/b.md").read_text() and "a.tex" not in result.stdout


def test_a_nightly_is_a_study_and_running_it_leaves_its_history_alone(study, toy_cli):
    Path("s.toml").write_text(text := 'store = "h.db"\n' + ONE + "sweep.value = 11\n")
    assert toy_cli("nightly", "--config", "s.toml").exit_code == 0
    Path("s.toml").write_text(text := text + '[labels]\n"says:value=11" = "Eleven"\n[report]\nmarkdown = "t.md"')
    assert toy_cli("nightly", "--config", "s.toml").exit_code == 0
    with Store(Path("h.db")) as store:
        series = [[reading["series"] for reading in json.loads(night)["readings"]] for night in store.nights()]
    assert series[0] == series[1] and "Eleven" in Path("latest/t.md").read_text()
    history = Path("h.db").read_bytes()
    assert "nightly's history" in study(text).stderr
    assert Path("h.db").read_bytes() == history and Path(STORE).exists()


@pytest.mark.parametrize("name", ["nightly", "formulations"])
def test_the_shipped_studies_name_only_what_exists(cli, name):
    result = cli("run", ROOT / f"reports/{name}.toml", "--dry-run")
    assert result.exit_code == 0 and " 0 skipped" in result.stdout


MANY = str(list(range(200)))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (FAMILY.replace("toy", "tay") + ENTRY, "family.low.problem: There is no problem 'tay'. Did you mean 'toy'?"),
        (FAMILY.replace("lowest_", "low_") + ONE, "family.low.grid: the generator of toy has no option 'low_value'"),
        (FAMILY + "seeds = 0\n" + ENTRY, "family.low.seeds: Give a count from 1"),
        (FAMILY + "seed = 1\n" + ENTRY, "family.low.seed: is an unknown key. Did you mean 'seeds'?"),
        (FAMILY + "seeds = 10000\n" + ENTRY, "family.low.grid: With its seeds, that is more than 10,000 instances"),
        (FAMILY + 'output = "o"\n' + ENTRY, "family.low.output: belongs to no table"),
        (FAMILY + ENTRY.replace("low", "lows"), "entry[0].instances: lows: there is no such file, instance, suite or"),
        (FAMILY + ENTRY + '[suites]\nlow = "ten.toy"', "suites.low: is also the name of a family"),
        (ENTRY + '[suites]\nlow = "b"\nb = "low"', "suites.b: the suite low contains itself"),
        (ENTRY + '[suites]\nlow = "gone.toy"', "suites.low: gone.toy: there is no such file"),
        (ENTRY + "[suites]\nlow = []", "suites.low: has too few entries"),
        (ONE + "sweep.valeu = 1", "entry[0].sweep: says has no option 'valeu'. Did you mean 'value'?"),
        (ONE + 'sweep.value = [1, "x"]', "entry[0].sweep: says: option value must be a number"),
        (ONE + "sweep.value = []", "entry[0].sweep: value: Give a number"),
        (ONE + "sweep.value = 2020-01-01", "entry[0].sweep: value: Give a number"),
        (ONE + "sweep = 3", "entry[0].sweep: Give a table"),
        (ONE + "".join(f"sweep.o{n} = {MANY}\n" for n in range(200)), "entry[0].sweep: has more than 10,000"),
        (ONE + f"seeds = 10000\nsweep.value = {MANY}", "entry[0]: brings the study to more than 1,000,000 runs"),
        (ONE + '[labels]\n"says:value=11" = "A"', 'labels."says:value=11": no entry runs it. Choose from says.'),
        (ONE + '[labels]\nsays = "A\\u001b"', 'labels."says": Give a label of one line'),
        (ONE + 'sweep.value = [10, 11]\n[labels]\nsays = "says:value=11"', "would both be called"),
        ('best_known = "gone.csv"\n' + ONE, "best_known: gone.csv"),
        ('plugins_dirs = "gone"\n' + ONE, "plugins_dirs: there is no folder gone"),
        ('output = "ten.toy"\n' + ONE, "cannot be made a folder"),
        (ONE + '[report]\nhtlm = "a"', "report[0].htlm: is an unknown key. Did you mean 'html'?"),
        (ONE + "[report]\nshift = 1", "report[0]: names nothing to write"),
        (ONE + '[report]\nhtml = "a\\u0000"', "report[0]: html: is empty, or has a null character"),
        (ONE + '[report]\nhtml = "a"\ninstances = "x"', "use only_instance"),
        ('output = "."\n' + ONE + '[report]\ncsv = "ten.toy"', "is also an input"),
        (ONE + '[[report]]\nsvg = "a"\n[[report]]\nsvg = "a"', "report[1]: s-results/a: takes an earlier report's"),
        (FAMILY + ENTRY + '[report]\ncsv = "a"\ngroup_by = "lowest_valeu"', "report[0]: group_by: no run has a"),
        (ONE + '[report]\ncsv = "a"\nbaseline = "sais"', "report[0]: baseline: 'sais' is not among the solvers"),
        (ONE + '[report]\ncsv = "a"\nhide_solver = "sais"', "report[0]: hide_solver: no solver matches 'sais'"),
        (FAMILY, "names nothing to run"),
    ],
    ids=lambda value: value[-40:],
)
def test_a_fault_is_named_with_its_place_before_any_run(study, text, complaint):
    said = study(text, code=2).stderr
    assert "s.toml: " in said and complaint in said
    assert sorted(path.name for path in Path().iterdir()) == ["s.toml", "ten.toy"]
