"""What `chipbench report` can be asked for."""

import csv
import json
import math
from pathlib import Path

import pytest
from pydantic import ValidationError

from chipbench.cli.flags import flags_of
from chipbench.cli.report import report as command
from chipbench.report.request import ReportRequest
from tests.support.made_up_runs import contest, run, write_runs

TUNED = "a:x=1"


@pytest.fixture
def report(toy_cli):
    return lambda runs, *flags, **summary: toy_cli("report", write_runs(Path("r.json"), runs, **summary), *flags)


def summary_of(result):
    return json.loads(result.stdout)["summary"]


def table(result, title):
    """The rows of a table in Markdown, from the headings on."""
    section = next(part for part in result.stdout.split("\n## ") if part.startswith(title))
    return [line[2:-2].split(" | ") for line in section.splitlines() if line.startswith("| ")]


def outside(objective, instance="i"):
    return run("rival", objective, instance, outside=True, time_limit=0.0, seconds=0.001, trace=[])


def test_a_request_has_a_field_for_each_flag_and_no_other():
    flags = {name.replace("plugins_dirs", "plugins_dir") for name in flags_of(command, skip=1)}
    assert set(ReportRequest.model_fields) == flags
    assert ReportRequest.model_validate({"json": "r.json"}).files == [Path("r.json")]
    with pytest.raises(ValidationError):
        ReportRequest.model_validate({"htm": "r.html"})


@pytest.mark.parametrize(
    ("flags", "solvers", "instances"),
    [
        ("--only-solver a", ["a"], 2),
        ("--only-solver a* --hide-instance i0", ["a", TUNED], 1),
        ("--only-solver [b]", ["[b]"], 2),
        ("--only-solver a,[b] --only-instance i?", ["a", "[b]"], 2),
        ("--hide-solver *x=1 --rename a:x=1=x=1", ["a", "[b]"], 2),
        ("--only-solver a:x=1 --only-solver B --rename a:x=1=x=1 --rename [b]=B", ["x=1", "B"], 2),
    ],
)
def test_filters_and_names(report, flags, solvers, instances):
    summary = summary_of(report(contest(**{"a": [1, 1], TUNED: [2, 2], "[b]": [3, 3]}), *flags.split(), "--json", "-"))
    assert [row["solver"] for row in summary["ranking"]] == solvers and summary["groups"][0]["instances"] == instances


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("--only-solver hihgs", "no solver matches 'hihgs'. Did you mean 'highs'?"),
        ("--hide-instance i", "no instance matches 'i'. Did you mean 'i*'?"),
        ("--only-solver highs --hide-solver h*", "leave no run"),
        ("--rename scp=S", "Did you mean 'scip'?"),
        ("--rename scip", "Write OLD=NEW"),
        ("--rename scip=", "is empty"),
        ("--rename scip=A --rename scip=B", "renamed twice"),
        ("--rename scip=highs", "would both be called"),
        ("--baseline scip --hide-solver scip", "--baseline: 'scip' is not among"),
        ("--columns cost,bond", "Did you mean 'bound'?"),
        ("--group-by sed", "Did you mean 'seed'?"),
        ("--scatter scip", "takes two solvers"),
        ("--size status", "is not a number"),
        ("--pdf r.json", "Choose another folder for --pdf"),
    ],
)
def test_a_bad_request_is_refused_before_anything_is_written(report, flags, complaint):
    result = report(contest(highs=[1], scip=[2]), *flags.split(), "--csv", "out.csv")
    assert result.exit_code == 2 and complaint in result.stderr and not Path("out.csv").exists()


def test_a_hidden_run_still_refutes_and_holds_the_best_value(report):
    runs = [run("liar", 100, bound=100), run("slow", 100), run("witness", 80, notice="Private.")]
    result = report(runs, "--hide-solver", "witness", "--json", "-")
    summary = summary_of(result)
    assert result.exit_code == 1 and "witness" in summary["contradictions"][0]["message"]
    assert [(row["solver"], row["mean_excess"]) for row in summary["ranking"]] == [("slow", 0.25), ("liar", None)]
    assert "not shown, of witness" in " ".join(summary["warnings"]) and summary["notices"] == ["witness: Private."]
    result = report(runs, "--hide-solver", "liar", "--json", "-")
    assert result.exit_code == 1 and summary_of(result)["contradictions"][0]["solver"] == "liar"


def test_a_hidden_solver_that_adds_nothing_leaves_no_trace(report):
    runs = [run("secret", 100, notice="Private."), run("a", 100)]
    assert "secret" not in report(runs, "--hide-solver", "secret", "--markdown", "-").stdout


@pytest.mark.parametrize(("maximise", "best"), [(False, ["a", "b"]), (True, ["c"])])
def test_the_best_objective_is_bold_in_the_sense_of_the_instance(report, maximise, best):
    values = {"a": 1e6, "b": 1e6 + 0.5, "c": 2e6}
    result = report([run(name, value, maximise=maximise) for name, value in values.items()], "--markdown", "-")
    headers, *rows, _ = table(result, "Objectives")
    assert all([name for name, cell in zip(headers, row, strict=True) if "**" in cell] == best for row in rows)


def test_neither_a_wrong_run_nor_a_quick_guess_nor_an_outside_time_is_bold(report):
    runs = [
        run("exact", 100, bound=100, seconds=4, metrics={"nodes": 50}),
        run("guess", 125, bound=50, seconds=0.5, metrics={"nodes": 1}),
        run("cheat", 100, bound=100, seconds=0.1, status="invalid", metrics={"nodes": 0}),
        outside(100),
    ]
    headers, row, *_ = table(report(runs, "--columns", "cost,gap,excess,time,nodes", "--markdown", "-"), "Results")
    cells = dict(zip(headers, row, strict=True))
    bold = {"exact": ["objective", "gap to bound", "excess", "time", "nodes"], "rival": ["objective", "excess"]}
    assert [h for h in headers if "**" in cells[h]] == [f"{s} {name}" for s, names in bold.items() for name in names]
    assert (cells["guess gap to bound"], cells["guess excess"], cells["cheat objective"]) == (
        "60.00%",
        "25.00%",
        "invalid",
    )
    assert "rival time" not in cells


def test_the_summary_row_charges_failures_or_says_what_it_leaves_out(report):
    runs = [
        run("a", 100, seconds=0),
        run("a", None, "j", seconds=1),
        run("b", 125, seconds=2),
        run("b", 7, "j", seconds=2),
    ]
    result = report(runs, "--columns", "cost,primal_gap,time", "--shift", 2, "--markdown", "-")
    *_, mean, wins = table(result, "Results")
    assert mean == [
        "mean",
        "",
        "**66.00**",
        "**10.00%**",
        "2.00",
        "(1/2) 100.00",
        "50.00%",
        f"{math.sqrt(2 * 12) - 2:.2f}",
    ]
    assert wins == ["times best", "", "1", "1", "0", "1", "1", "0"]


def test_the_ranking_marks_an_excess_that_leaves_failures_out(report):
    headers, _, row = table(report(contest(a=[100, 100], b=[125, None]), "--markdown", "-"), "Ranking")
    assert (row[headers.index("primal gap")], row[headers.index("excess")]) == ("60.00%", "(1/2) 25.00%")


def test_objectives_of_both_senses_have_no_mean(report):
    runs = [run("a", 1), run("a", 2, "j", maximise=True)]
    assert table(report(runs, "--markdown", "-"), "Objectives")[-1] == ["mean", "", "-"]


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("weeks", [9, 9, 10, 100]),
        ("instance", ["w9", "w9", "w10", "w100"]),
        ("nodes", [18, 20, 200, None]),
        ("option.nodes", [0, None]),
    ],
)
def test_runs_are_grouped_in_the_order_of_numbers(report, column, values):
    runs = [
        run("a", 100, f"w{n}", parameters={"weeks": n}, metrics={"nodes": 2 * n}, options={"nodes": 0})
        for n in (100, 9, 10)
    ]
    summary = summary_of(report([*runs, outside(125, "w9")], "--group-by", column, "--json", "-"))
    rows = summary["groups"][0]["grouped"][column]
    assert [row["value"] for row in rows] == values
    assert {(row["solver"], row["means"]["excess"]) for row in rows} == {("a", 0), ("rival", 0.25)}


def test_against_a_baseline(report):
    times = {"base": [8] * 7, "new": [8, 2, 2, 2, 2, 2, 2]}
    runs = [
        run(solver, 100, f"i{n}", bound=100, seconds=seconds, metrics={"nodes": 300 if solver == "base" else 100})
        for solver, own in times.items()
        for n, seconds in enumerate(own)
    ]
    flags = "--baseline", "base", "--rename", "base=Base", "--shift", 1
    tests = summary_of(report([*runs, outside(100, "i0")], *flags, "--json", "-"))["groups"][0]["baseline"]
    assert [test["measure"] for test in tests if test["first"] == "rival"] == ["primal_gap"]
    tests = {test["measure"]: test for test in tests if test["first"] == "new"}
    proof = tests["time_to_proof"]
    assert proof["ratio"] == pytest.approx(((9 * 3**6) ** (1 / 7) - 1) / 8)
    assert (proof["second"], proof["wins"], proof["ties"], proof["losses"], proof["p_holm"]) == (
        "Base",
        6,
        1,
        0,
        2 / 64,
    )
    assert tests["nodes"]["ratio"] == pytest.approx(1 / 3) and tests["primal_gap"]["ratio"] is None
    rows = table(report(runs, *flags, "--markdown", "-"), "Against the baseline Base")
    assert [row[-3:] for row in rows[1:3]] == [["0/7/0", "-", "neither"], ["6/1/0", "0.031", "new"]]


def test_csv_has_every_gap_and_metric_and_parameter(report):
    runs = [
        run("a", 125, bound=50, metrics={"root_bound": 40, "seed": 7}, parameters={"weeks": 4}),
        outside(100),
        run("a", 90, "j"),
    ]
    text = report(runs, "--csv", "-", table_values={"j": 100}).stdout
    first, rival, known = csv.DictReader(text.splitlines())
    names = "gap", "primal_gap", "excess", "vs_best", "root_gap", "best", "best_known", "metric.seed", "weeks"
    assert [first[name] for name in names] == ["0.6", "0.2", "0.25", "0.25", "0.6", "100.0", "", "7.0", "4"]
    assert (rival["primal_dual_integral"], rival["time_to_proof"], rival["weeks"]) == ("", "", "4")
    assert (known["vs_best"], known["excess"]) == ("-0.1", "0.0")
    assert list(first).index("checked") == 32


@pytest.mark.parametrize("flag", ["--html", "--latex", "--markdown", "--csv", "--json"])
def test_a_metric_reaches_every_format(report, flag):
    text = report([run(metrics={"restarts": 731})], flag, "-").stdout
    assert "restarts" in text and "731" in text
