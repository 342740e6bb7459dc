import json
from pathlib import Path

import pytest

import chipbench
from chipbench.catalog.instances import Catalog
from chipbench.io import files
from chipbench.mip.writing import write
from chipbench.plugin.discovery import ambient
from chipbench.problems.milp import hooks, starter
from chipbench.problems.milp.edge_cases import _model, edge_cases
from tests.support.recording_run import record

NAMES = ["end", "1st", "x[1]", "x(1)", "a+b", "RHS", "é", "e1", "*", "Inf"]
ODD_NAMES = _model("names", {name: ("IC"[at % 2], -at, None, at) for at, name in enumerate(NAMES)}, [])


def exportable():
    """Of each problem, small instances whose optimum is known."""
    yield pytest.param(ODD_NAMES, -285, id="odd names")
    for problem in "milp", "pidrp", "planning", "routing":
        cases = [(instance, best) for instance, best in ambient().problem(problem).edge_cases() if best is not None]
        for instance, best in cases if problem == "milp" else cases[:2]:
            yield pytest.param(instance, chipbench.check(instance, best).objective, id=f"{problem} {instance.name}")


@pytest.mark.parametrize(("suffix", "kind"), [("mps", "mps"), ("lp", "cpxlp")])
@pytest.mark.parametrize(("instance", "optimum"), list(exportable()))
def test_an_exported_model_has_the_same_optimum(highs, tmp_path, instance, optimum, suffix, kind):
    write(ambient().formulation(instance.problem).build(instance), path := tmp_path / f"out.{suffix}", kind)
    again = chipbench.load_instance(path)
    assert (max if again.sense == "maximise" else min)(highs(again).objectives) == pytest.approx(optimum)


def test_an_export_too_large_to_read_back_is_not_written(cli, tmp_path, monkeypatch):
    cli("generate", "--problem", "milp", "--out", tmp_path / "a.json")
    monkeypatch.setattr(files, "MAX_BYTES", (tmp_path / "a.json").stat().st_size)
    result = cli("export", tmp_path / "a.json", "--out", tmp_path / "a.mps")
    assert result.exit_code == 2 and "could not be read back" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["a.json"]


def test_a_maximum_goes_from_a_file_through_every_command(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.lp").write_text("max\n 3 x + 2 y + 10\nst\n 2 x + y <= 4.5\nbounds\n y <= 1\ngeneral\n x\nend\n")
    run = json.loads(cli("solve", "m.lp", "--out", "m.sol", "--json", "-").stdout)
    assert (run["status"], run["objective"]) == ("optimal", 17) and 17 <= run["bound"] < 17.0001
    assert Path("m.sol").read_text() == "=obj= 17\nx 2\ny 0.5\n"
    assert json.loads(cli("check", "m.lp", "m.sol", "--json", "-").stdout)["objective"] == 17
    assert cli("show", "m.lp", "m.sol", "--html", "m.html").exit_code == 0
    assert cli("add", "runs.db", "m.lp", "m.sol", "--solver", "rival").exit_code == 0
    Path("m.lp").unlink()
    assert cli("verify", "runs.db").exit_code == 0


def test_the_starter_finds_solutions():
    [problem], [dive] = hooks.chipbench_problems(), starter.chipbench_solvers()
    for instance, best in [*edge_cases(), (problem.generate(seed=1), "some")]:
        run = record(dive, instance, problem=problem, formulations=hooks.chipbench_formulations())
        assert bool(run.solutions) == (best is not None), instance.name


def test_each_bundled_model_has_a_best_known_solution_as_good_as_its_source():
    catalog = Catalog(ambient())
    cases = catalog.suite("models")
    assert len(cases) == 5
    for case in cases:
        source = catalog.best_known(catalog.case(case.name.removeprefix("mip-").rpartition("-")[0]))
        best = catalog.best_known(case)
        assert best is not None
        assert source is None or best == pytest.approx(source)
