import pytest

import chipbench
from chipbench.problems.milp import Solution
from chipbench.problems.milp.edge_cases import _model
from chipbench.problems.milp.generator import generate
from chipbench.problems.milp.sol import write_solution
from chipbench.toolkit.documents import to_data

VARIABLES = {"n": ("I", 2, -1, None), "x": ("C", -1, None, 1e7), "s": ("S", 0, 2, 5), "k": ("N", 0, 2, 5)}
MODEL = _model("m", VARIABLES, [(-1, [1, -1, 0, 0], 2)], constant=10)


def check(**values):
    return chipbench.check(MODEL, Solution(instance="m", values=values))


@pytest.mark.parametrize(
    ("values", "rules"),
    [
        ({}, []),
        ({"n": 1 + 9e-7, "s": 9e-7, "k": 2}, []),
        ({"n": 1 + 2e-6}, ["integrality"]),
        ({"n": 2e6 + 0.5, "x": 2e6}, ["integrality"]),
        ({"n": -2, "x": -2}, ["bound"]),
        ({"n": 1e7, "x": 1e7 + 9}, []),
        ({"n": 1e7, "x": 1e7 + 12}, ["bound", "constraint"]),
        ({"x": 1 + 9e-7}, []),
        ({"x": 1 + 2e-6}, ["constraint"]),
        ({"x": -2.00001}, ["constraint"]),
        ({"s": 1}, ["semi_continuous"]),
        ({"s": 6}, ["semi_continuous"]),
        ({"s": 2.5, "k": 2.5}, ["integrality"]),
        ({"other": 0}, ["unknown_variable"]),
    ],
)
def test_the_tolerance_is_relative_to_the_terms_compared(values, rules):
    assert [violation.rule for violation in check(**values).violations] == rules


def test_an_infeasible_point_is_priced_and_its_fault_is_placed():
    verdict = check(n=4, x=0.5)
    [violation] = verdict.violations
    assert (verdict.objective, violation.where, violation.amount) == (17.5, {"constraint": "r1"}, 1.5)
    assert violation.message == "the constraint r1 comes to 3.5, above its upper limit of 2"


def test_a_flood_of_violations_is_counted():
    instance = generate(columns=1500, rows=0)
    solution = Solution(instance=instance.name, values=dict.fromkeys(instance.variables.names, 2))
    assert chipbench.check(instance, solution).violations[1000:] == [
        chipbench.Violation("bound", "and 500 more of this kind")
    ]


@pytest.mark.parametrize(
    ("part", "key", "value", "complaint"),
    [
        ("variables", "names", ["n", "x", "s", "n"], "'n' stands twice"),
        ("variables", "lower", [0], "variables.lower: has 1 entries. Give 4"),
        ("constraints", "lengths", [3], "constraints.columns: has 2 entries. Give 3"),
        ("constraints", "columns", [0, 4], r"columns\[1\]: is 4"),
        ("constraints", "columns", [1, 1], r"columns\[1\]: does not rise"),
    ],
)
def test_lists_that_do_not_fit_together_are_refused(part, key, value, complaint):
    data = to_data(MODEL)
    data[part][key] = value
    with pytest.raises(chipbench.InputError, match=complaint):
        chipbench.check(data, {"instance": "m", "values": {}})


def load(tmp_path, text):
    (tmp_path / "a.sol").write_text(text)
    return chipbench.load_solution(tmp_path / "a.sol", MODEL)


@pytest.mark.parametrize(
    "text",
    [
        "=obj= -999\nn 1\n\nx 5e-1\n",
        "# Objective value = 3\r\nn\t1\r\nx .5",
        "solution status: optimal solution found\nobjective value: 1\nn 1 \t(obj:2)\nx 0.5 (obj:-1)\n",
    ],
)
def test_a_stated_objective_is_not_believed(tmp_path, text):
    assert chipbench.check(MODEL, load(tmp_path, text)).objective == 11.5


@pytest.mark.parametrize("values", [{}, {"n": 1, "x": 1 / 3}])
def test_a_written_solution_is_read_back_exactly(tmp_path, values):
    solution = Solution(instance="m", values=values)
    assert load(tmp_path, write_solution(MODEL, solution)) == solution


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "is empty"),
        ("# nothing", "holds no values"),
        ("=infeas=", "line 1: says that there is no solution"),
        ("n 1\nx", "line 2: is 'x'"),
        ("n inf", "line 1: 'inf' is not a finite number"),
        ("n 1\nn 2", "line 2: 'n' has another value"),
    ],
)
def test_a_faulty_solution_file_is_refused(tmp_path, text, complaint):
    with pytest.raises(chipbench.InputError, match=f"a.sol: {complaint}"):
        load(tmp_path, text)
