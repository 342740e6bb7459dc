"""The engines' own parameters, relaxations, solution files as starts, and metrics, through the harness."""

import json
from dataclasses import replace
from pathlib import Path

import highspy
import pytest

import chipbench
from chipbench.catalog.instances import Catalog
from chipbench.harness import remote
from chipbench.harness.in_process import run_in_process
from chipbench.harness.job import Limits
from chipbench.harness.schedule import make_jobs
from chipbench.mip import metrics
from chipbench.plugin.discovery import load_registry
from chipbench.plugin.selection import select, why_unavailable

REGISTRY = load_registry()
SMALL, OTHER = map(Catalog(REGISTRY).case, ["gen-3x12x3", "gen-4x16x4"])
BEST = Path(SMALL.path).parent / "best"
OPTIMUM = SMALL.check(SMALL.read_solution(BEST / "gen-3x12x3.json")).objective
ENGINES = ["highs", "scip", "gurobi"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    highspy.Highs.resetGlobalScheduler(True)


def jobs(spec, *cases):
    if reason := why_unavailable(REGISTRY.solver(spec.partition(":")[0])):
        pytest.skip(reason)
    return make_jobs(REGISTRY, {case.name: case for case in cases or [SMALL]}, [spec], [0], Limits(60))


def run(spec, case=SMALL):
    return run_in_process(REGISTRY, case, jobs(spec, case)[0])


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("highs:param.mip_heuristic_efort=1", "Did you mean 'mip_heuristic_effort'"),
        ("highs:param.mip_heuristic_effort=3", "above upper bound of 1"),
        ("highs:param.presolve=maybe", "is not one of"),
        ("highs:param.mip_max_leaves=1.5", "must be a whole number"),
        ("highs:param.presolve=on:param.Presolve=off", "set twice"),
        ("highs:param.time_limit=9", "--time-limit"),
        ("highs:param.random_seed=9", "--seed"),
        ("highs:start=(scip:param.limits/memory=9)", "--memory-limit"),
        ("scip:param.limits/node=1", "Did you mean 'limits/nodes'"),
        ("scip:param.limits/nodes=-5", "at least -1"),
        ("scip:param.lp/initalgorithm=z", "Choose from s, p"),
        ("scip:param.limits/softtime=1", "--time-limit"),
        ("scip:param.randomization/permutationseed=1", "--seed"),
        ("gurobi:param.MIPFocus=9", "at most 3"),
        ("gurobi:param.time_limit=9", "--time-limit"),
        ("gurobi:param.softmemlimit=9", "--memory-limit"),
        ("cpsat:param.num_search_workers=9", "--threads"),
        ("cpsat:param.search_branching=zigzag", "choose from AUTOMATIC_SEARCH"),
        ("cpsat:param.subsolvers=zigzag", "is not valid"),
    ],
)
def test_a_bad_parameter_is_refused_before_any_run(spec, words):
    with pytest.raises(chipbench.InputError, match=words):
        jobs(spec)


@pytest.mark.parametrize(
    ("name", "text", "typed"),
    [
        ("highs", "# a note\npresolve = OFF\nmip_max_leaves=1e3\n", "mip_max_leaves=1000:param.presolve=off"),
        ("scip", "limits/nodes = 1 # one\r\nlp/presolving = FALSE", "limits/nodes=01:param.lp/presolving=no"),
        ("gurobi", "mipfocus  1\nHeuristics 0.50\n", "MIPFocus=1:param.heuristics=.5"),
        ("cpsat", 'subsolvers: "core" subsolvers: "max_lp"', "subsolvers=(core, max_lp)"),
    ],
)
def test_a_parameter_file_counts_by_its_content(name, text, typed):
    Path("a:b,c").write_text(text)
    assert jobs(f"{name}:param_file=(a:b,c)")[0].key == jobs(f"{name}:param.{typed}")[0].key != jobs(name)[0].key


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("highs", "threads = 4", "--threads"),
        ("highs", "\npresolve", "line 2"),
        ("scip", "limits/time = 4", "--time-limit"),
        ("gurobi", "SEED 4", "--seed"),
        ("cpsat", "subsolver_params { name: 'x' random_seed: 4 }", "its own limits and seed"),
        ("cpsat", "random_sed: 4", "1:1"),
    ],
)
def test_a_bad_parameter_file_is_refused_by_name(name, text, words):
    Path("mine.set").write_text(text)
    with pytest.raises(chipbench.InputError, match=f"^mine.set: .*{words}"):
        jobs(f"{name}:param_file=mine.set")


def test_the_parameters_of_an_engine_that_is_not_installed_are_not_checked(monkeypatch):
    monkeypatch.setitem(REGISTRY.solvers, "highs", replace(REGISTRY.solver("highs"), requires=["no-such-engine"]))
    assert select(REGISTRY, "highs:param.anything=1", SMALL.problem).options["param.anything"] == "1"


@pytest.mark.parametrize(
    "spec",
    [
        "highs:param.mip_max_improving_sols=1",
        "highs:param.objective_target=1e9",
        "highs:param.mip_abs_gap=1e9",
        "scip:param.limits/solutions=1",
        "scip:param.limits/primal=1e9",
        "gurobi:param.SolutionLimit=1",
        "cpsat:param.stop_after_first_solution=true",
        "cpsat:param.relative_gap_limit=5",
    ],
)
def test_a_parameter_reaches_the_engine_and_an_early_stop_proves_no_more_than_is_true(spec):
    record = run(spec)
    assert record.status == "feasible"
    assert record.bound is None or record.bound <= OPTIMUM


@pytest.mark.parametrize(
    "spec", ["highs:param.objective_bound=900", "gurobi:param.Cutoff=900", "scip:param.numerics/dualfeastol=1e-3"]
)
def test_a_cutoff_or_loose_tolerance_proves_nothing(spec):
    record = run(spec)
    assert record.status in ("feasible", "no_solution")
    assert (record.bound, record.metrics.get("root_bound")) == (None, None)
    assert "nothing is proven with param." in record.message


def test_a_tighter_tolerance_still_proves():
    assert run("highs:param.dual_feasibility_tolerance=1e-8").status == "optimal"


@pytest.mark.parametrize("name", ENGINES)
def test_the_relaxation_gives_a_bound_and_the_search_its_metrics(name):
    relaxed, whole = run(f"{name}:relax=true:start=greedy"), run(name)
    assert (relaxed.status, relaxed.objective) == ("no_solution", None)
    assert relaxed.bound == pytest.approx(run("highs:relax=true").bound, rel=1e-9)
    assert 0 < relaxed.bound < whole.metrics["root_bound"] <= whole.bound <= OPTIMUM
    assert whole.metrics["nonzeros"] > whole.metrics["columns"] > whole.metrics["integers"] > 0
    assert min(whole.metrics[figure] for figure in ("rows", "lp_iterations")) > 0


@pytest.mark.parametrize("name", ["highs", "scip"])
def test_the_root_bound_is_what_one_node_proves(name):
    root, tree = (run(f"{name}:formulation=thesis:nodes={nodes}", OTHER) for nodes in (1, 60))
    assert tree.metrics["nodes"] > 1
    assert tree.metrics["root_bound"] == pytest.approx(root.bound, rel=1e-3)
    assert tree.metrics["root_bound"] < tree.bound


@pytest.mark.parametrize("name", ["highs", "scip"])
def test_sizes_and_counts_are_sent_before_the_engine_returns(name, monkeypatch):
    monkeypatch.setattr(metrics, "_INTERVAL", 0)
    monkeypatch.setattr(metrics.Counts, "end_search", lambda self: None)
    sent, count = [], metrics.Counts.count
    monkeypatch.setattr(metrics.Counts, "count", lambda self, *work: (sent.append(work[0]), count(self, *work)))
    assert run(f"{name}:formulation=thesis:nodes=30").metrics["nodes"] == sent[-1]
    assert len(set(sent[:-1])) > 2


def test_solve_explains_a_relaxation(cli):
    assert "The linear relaxation has the value" in cli("solve", "gen-3x12x3", "--solver", "highs:relax=true").output


def test_files_reach_another_machine_and_their_paths_are_not_in_the_key(tmp_path):
    files = {"mine.json": (BEST / "gen-3x12x3.json").read_text(), "mine.set": "limits/nodes = 0"}
    for name, text in files.items():
        Path(name).write_text(text)
    [job] = jobs("highs:start=(scip:start=mine.json:param_file=mine.set):param.mip_max_nodes=0")
    for name in files:
        Path(name).unlink()
    assert job.key == jobs(f"highs:start=(scip:start=({BEST}):param.limits/nodes=0):param.mip_max_nodes=0")[0].key
    record = json.loads(remote.receive(remote.pack(job, {}), tmp_path, lambda: False).record)
    assert (record["objective"], record["metrics"]["nodes"]) == (pytest.approx(OPTIMUM), 0)


def test_a_folder_gives_each_instance_its_own_start():
    starts = [json.loads(job.starts[job.options["start"]]) for job in jobs(f"highs:start=({BEST})", SMALL, OTHER)]
    assert [start["instance"] for start in starts] == [SMALL.name, OTHER.name]


@pytest.mark.parametrize(
    ("start", "words"),
    [
        (BEST / "gen-3x12x3.json", "name a folder"),
        (".", "has no start for gen-3x12x3"),
        ("absent.json", "absent.json"),
        ("idle.json", "idle.json: is infeasible"),
    ],
)
def test_a_start_that_does_not_solve_the_instance_is_refused(start, words):
    plan = json.loads((BEST / "gen-3x12x3.json").read_text())
    for week in plan["weeks"]:
        week["visits"] = [visit | {"stands": []} for visit in week["visits"]]
    Path("idle.json").write_text(json.dumps(plan))
    with pytest.raises(chipbench.InputError, match=words):
        jobs(f"highs:start=({start})", SMALL, OTHER)
