import os
from pathlib import Path

import pytest

from chipbench import InputError
from chipbench.catalog.value_table import match_values, read_values


def read(tmp_path, text, column=""):
    (tmp_path / "t.csv").write_bytes(text.encode())
    return read_values(tmp_path / "t.csv", column)


@pytest.mark.parametrize(
    "text",
    [
        "a,1.5\nb,20",
        "\ufeffinstance,value\r\na,1.5\r\n\r\nb,2e1\r\nc,\r\n",
        "sep=;\nName;Optimum\na;1,5\nb;20",
        "# from a paper\nnodes\tBest known\tinstance\n7\t1.5\ta\n9\t20\tb",
        'case, cost, source\n"a", 1.5, "x, y"\nb, 20, z',
        "a : 1.5\nb : 20",
        "a: 1,5\nb:20",
        "a 1.5\nb    20*",
        "a\t:\t1.5\nb\t:\t20",
        "a\t1.5\nb 20",
        "a : 1.5 (EUC_2D, 4 nodes)\nb : 20 (ATT)",
        "```csv\na,1.5\nb,20\n,21.5\n```",
        "a 1.5\nb [19,20]",
        "a : [1, 1.5]\nb : [19; 20]",
        "a,1.5\nb,[19,20]",
        "Best known solutions\n\na : 1.5\nb : 20",
        "=opt= a 1.5\n=unkn= c\n=best= b 20\n=bestdual= b 19",
        "instance,n,optimal\na,4,1.5\nb,9,20",
        "instance,lower,upper\na,1,1.5\nb,19,20",
        "Name LB UB Time\na 1 1.5 7\nb - 20 8",
        "Name  Lower bound  Upper bound\na 1 1.5\nb 19 20",
        "Name #cities Type Bounds\na 4 GEO 1.5\nb 9 ATT [19,20]",
        "Results of 2024,,\n,,\nProblem,Best bound,Best solution (km)\na,1,1.5\nb,19,20",
        "| instance | time (s) | cost |\n|---|--:|--:|\n| a | 3 | 1.5 |\n| b | 4 | 20 |",
        "instance,value,optimal\na,1.5,1\nb,20,0",
        "instance,optimal,value\na,yes,1.5\nb,no,20",
        "instance,withdrawn_value,best_known,value\na,1,1.5,3\nb,2,20,30",
        "instance,Concorde,seconds\na,1.5,3\nb,20,4",
        "no,case,optimum\n1,a,1.5\n2,b,20",
        "instance,value,source\nc,,paper\na,1.5,x\nb,20,y",
        "a,1.5,2020-01-01\nb,20,2021-01-01",
    ],
)
def test_the_usual_forms_are_read(tmp_path, text):
    assert read(tmp_path, text) == {"a": 1.5, "b": 20}


@pytest.mark.parametrize("row", ["b,many", "b,nan", "b", "a,2", 'b,"7,542"', "b,7,542"])
def test_a_bad_row_is_refused_by_line(tmp_path, row):
    with pytest.raises(InputError, match=r"t\.csv: line 3"):
        read(tmp_path, f"instance,value\na,1\n{row}")


@pytest.mark.parametrize(
    "text",
    [
        "a,4,1400",
        "a\t0\t1400",
        "a 1250 1400",
        "instance,ours,theirs\na,1500,1400",
        "instance,n,mean\na,4,1400",
        "instance,best 2019,best 2022\na,1500,1400",
        "instance,lower bound,seconds\na,1250,1400",
        "instance,source,lower_bound\na,x,1400",
        "instance,source,best (lower bound)\na,x,1400",
    ],
)
def test_a_doubtful_column_is_never_guessed_and_can_be_chosen(tmp_path, text):
    with pytest.raises(InputError, match=r"--best-known .*t\.csv:COLUMN"):
        read(tmp_path, text)
    assert read(tmp_path, text, "3") == {"a": 1400}


def test_a_name_may_hold_a_colon_or_end_in_a_number(tmp_path):
    assert read(tmp_path, "set:1,1400\nset:2,280") == {"set:1": 1400, "set:2": 280}
    assert read(tmp_path, "yard 1,1400\nyard 2,280") == read(tmp_path, "yard 1 : 1400\nyard 2 : 280")


def test_a_column_is_chosen_by_its_heading(tmp_path):
    text = "instance,2019,Best 2020,Best 2022\na,3,2,1"
    assert [read(tmp_path, text, column)["a"] for column in ("2019", "best 2020")] == [3, 2]
    for column in "best", "1", "5":
        with pytest.raises(InputError, match="is not one column of values"):
            read(tmp_path, text, column)


@pytest.mark.parametrize("text", ["name lb ub time\na 1 2 3\nb 20 8", "a 1\nc 2\nb [20,19]", "a 1\nc 2\nb 7,542"])
def test_a_bad_row_between_spaces_is_refused_by_line(tmp_path, text):
    with pytest.raises(InputError, match=r"t\.csv: line 3"):
        read(tmp_path, text)


def test_an_instance_is_sought_by_its_file_unless_that_is_shared():
    table = {"north.tsp.gz": 1, "x": 2, "south": 3, "copied": 4}
    files = {"temp": "set/north.tsp", "a/x": "a/x.tsp", "b/x": "b/x.tsp", "copied": "set/south.tsp"}
    matched, warnings = match_values([table], files)
    assert matched == {"temp": 1, "copied": 3}
    assert "That of south is taken" in warnings[0] and "a/x" in warnings[1]


def test_names_may_differ_in_case_and_suffix_and_absent_ones_are_told():
    matched, warnings = match_values([{"Ulysses16.tsp": 1, "x": 2}], {"ulysses16": "", "other": ""})
    assert matched == {"ulysses16": 1} and "none for other" in warnings[0]


@pytest.mark.skipif(not os.environ.get("CHIPBENCH_PUBLIC_DATA"), reason="CHIPBENCH_PUBLIC_DATA is not set")
@pytest.mark.parametrize(
    "name", ["irp-dimacs/best_known.csv", "irp/best_known.csv", "prp/published_values.csv", "tsplib/optima.csv"]
)
def test_published_tables_are_read(name):
    path = Path(os.environ["CHIPBENCH_PUBLIC_DATA"], name)
    rows = [line.split(",") for line in path.read_text().splitlines()[1:]]
    assert read_values(path) == {row[0]: float(row[1]) for row in rows if row[1]}


def test_an_instance_listed_as_infeasible_has_no_value_and_is_not_missed(tmp_path):
    (tmp_path / "t.solu").write_text("=inf= a\n=unkn= b\n")
    matched, warnings = match_values([read_values(tmp_path / "t.solu")], {"a": "", "b": ""})
    assert matched == {} and warnings == ["The table of best-known values has none for b."]
