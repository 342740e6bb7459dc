import os
from pathlib import Path

import pytest

from chipbench import InputError
from chipbench.catalog.value_table import match_values, read_values


def read(tmp_path, text):
    (tmp_path / "t.csv").write_bytes(text.encode())
    return read_values(tmp_path / "t.csv")


@pytest.mark.parametrize(
    "text",
    [
        "a,1.5\nb,20",
        "\ufeffinstance,value\r\na,1.5\r\n\r\nb,2e1\r\nc,\r\n",
        "sep=;\nName;Optimum\na;1,5\nb;20",
        "# from a paper\nnodes\tBest known\tinstance\n7\t1.5\ta\n9\t20\tb",
        'case, cost, source\n"a", 1.5, "x, y"\nb, 20, z',
    ],
)
def test_the_usual_forms_are_read(tmp_path, text):
    assert read(tmp_path, text) == {"a": 1.5, "b": 20}


@pytest.mark.parametrize("row", ["b,many", "b,nan", "b", "a,2", 'b,"7,542"', "b,7,542"])
def test_a_bad_row_is_refused_by_line(tmp_path, row):
    with pytest.raises(InputError, match=r"t\.csv: line 3"):
        read(tmp_path, f"instance,value\na,1\n{row}")


def test_names_may_differ_in_case_and_suffix_and_absent_ones_are_told():
    matched, warnings = match_values([{"Ulysses16.tsp": 1, "x": 2}], ["ulysses16", "other"])
    assert matched == {"ulysses16": 1} and "none for other" in warnings[0]


@pytest.mark.skipif(not os.environ.get("CHIPBENCH_PUBLIC_DATA"), reason="CHIPBENCH_PUBLIC_DATA is not set")
@pytest.mark.parametrize("name", ["irp/best_known.csv", "prp/published_values.csv", "tsplib/optima.csv"])
def test_published_tables_are_read(name):
    path = Path(os.environ["CHIPBENCH_PUBLIC_DATA"], name)
    rows = [line.split(",") for line in path.read_text().splitlines()[1:]]
    assert read_values(path) == {row[0]: float(row[1]) for row in rows}
