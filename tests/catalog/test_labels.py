import gzip
import json

import pytest

from chipbench.catalog.labels import Identity, labels

YARD = "NAME: temp\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 {0} 0\n3 {0} {1}\n4 0 {1}\n"


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (["a/north.tsp", "a/temp.tsp"], ["north", "temp"]),
        (["a/x.tsp", "a/x.atsp"], ["x.tsp", "x.atsp"]),
        (["a/x.tsp", "b/x.tsp"], ["a/x", "b/x"]),
        (["a/north.tsp", "a/other.tsp"], ["north.tsp", "other.tsp"]),
        (["a/x.tsp", "a/x.tsp"], ["temp@0", "temp@1"]),
        (["a/x.tsp", ""], ["temp@0", "temp@1"]),
    ],
)
def test_namesakes_are_told_apart_by_as_little_as_will_do(files, expected):
    namesakes = [Identity("temp", file, str(tag)) for tag, file in enumerate(files)]
    assert labels([*namesakes, Identity("other", "c/y.tsp", "2")]) == [*expected, "other"]


def test_namesakes_get_their_own_values_and_their_packed_results_verify(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "north.tsp").write_text(YARD.format(300, 400))
    (tmp_path / "south.tsp.gz").write_bytes(gzip.compress(YARD.format(60, 80).encode()))
    (tmp_path / "optima.csv").write_text("north,4,1400\nsouth,4,280\n")
    table, files = ["--best-known", "optima.csv:3"], ["north.tsp", "south.tsp.gz"]
    outputs = "--store", "runs.sqlite", "--json", "runs.json"
    assert cli("compare", *files, "--solvers", "enumeration", *table, *outputs).exit_code == 0
    assert "also an input" in cli("report", "runs.json", *table, "--csv", "optima.csv").stderr
    for name in "runs.sqlite", "runs.json":
        (tmp_path / "packed").write_bytes(gzip.compress((tmp_path / name).read_bytes()))
        assert cli("verify", "packed", "--instances", files[0], "--instances", files[1]).exit_code == 0
        report = json.loads(cli("report", "packed", *table, "--json", "-").stdout)
        found = {run["instance"]: run["objective"] for run in report["runs"]}
        assert found == report["summary"]["table_values"] == {"north": 1400, "south": 280}
