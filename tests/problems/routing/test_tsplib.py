import csv
import os
from pathlib import Path

import pytest

import chipbench
from chipbench.problems.routing.tsplib import read_instance, read_tour

POINTS = (
    "NAME: tri.tsp\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3.2 0\n3 3 4\nEOF\n"
)
MATRIX = "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}\n"
TOUR = "TYPE: TOUR\nDIMENSION: 3\nTOUR_SECTION\n2 3\n1\n-1\nEOF\n"
LAYOUTS = {
    "FULL_MATRIX": "9 1 2 3\n1 9 4 5\n2 4 9 6\n3 5 6 9",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_COL": "1 2 4 3 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
}
ONE_WAY = MATRIX.format("FULL_MATRIX", "0 7 2 3 1 0 4 5 2 4 0 6 3 5 6 0")


@pytest.fixture
def file(tmp_path):
    def write(text, name="case.tsp", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


def test_coordinates_give_a_closed_tour_with_no_matrix(file):
    instance = read_instance(file(POINTS))
    assert (instance.name, instance.start, instance.end) == ("tri", "1", "1")
    assert (instance.metric, instance.distances, instance.nodes[1].x) == ("euc_2d", None, 3.2)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_matrix(file, layout):
    instance = read_instance(file(MATRIX.format(layout, LAYOUTS[layout])))
    assert instance.distances == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def test_an_asymmetric_matrix_keeps_its_direction(file):
    distances = read_instance(file(ONE_WAY.replace("TSP", "ATSP"))).distances
    assert (distances[0][1], distances[1][0]) == (7, 1)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (POINTS.replace("\n", " \r\n\r\n").replace(": ", "\t: "), "utf-8-sig"),
        (POINTS.lower().replace("eof\n", ""), "utf-16"),
        ("COMMENT: Grötschel\nCOMMENT: two\n" + POINTS.replace("TSP", "TSP (a remark)"), "latin-1"),
        (POINTS.replace("1 0 0\n2 3.2 0", "002 .32e+01 0\n1 0 0"), "utf-8"),
    ],
)
def test_spelling_makes_no_difference(file, text, encoding):
    assert read_instance(file(text, encoding=encoding)) == read_instance(file(POINTS))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (POINTS.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), "line 9: FIXED_EDGES_SECTION: routing cannot honour"),
        (POINTS.replace("TSP", "CVRP"), "line 2: TYPE: 'CVRP' is not supported"),
        (POINTS.replace("EUC_2D", "XRAY1"), "line 4: EDGE_WEIGHT_TYPE: 'XRAY1'"),
        (POINTS.replace("DIMENSION", "DIMENSON"), "Did you mean 'DIMENSION'?"),
        (POINTS.replace(": 3", ": 3.5"), "line 3: DIMENSION: is '3.5'"),
        (POINTS.replace("EOF", "DIMENSION: 4"), "line 9: DIMENSION: stands on line 3 too"),
        (POINTS.replace("3 3 4\nEOF\n", ""), "line 5: NODE_COORD_SECTION: has 2 of 3 nodes, and lacks node 3"),
        (POINTS.replace("3 3 4", "3 3"), "line 8: NODE_COORD_SECTION: has 2 numbers"),
        (POINTS.replace("3 3 4", "2 3 4"), "line 8: NODE_COORD_SECTION: has node 2 a second time"),
        (POINTS.replace("3 3 4", "4 3 4"), "line 8: NODE_COORD_SECTION: has a node 4"),
        (POINTS.replace("1 0 0", "0 0 0"), "line 8: NODE_COORD_SECTION: has a node 0 and a node 3"),
        (POINTS.replace("3.2", "3,2"), "line 7: NODE_COORD_SECTION: has '3,2'"),
        (POINTS.replace("3.2", "nan"), "line 7: NODE_COORD_SECTION: has 'nan'"),
        (POINTS.replace("NODE_COORD_SECTION\n", ""), "line 5: '1 0 0' is in no section"),
        (POINTS.replace("EOF", "EDGE_WEIGHT_SECTION\n1 2 3"), "line 9: EDGE_WEIGHT_SECTION: contradicts"),
        (MATRIX.format("UPPER_ROW", "1 2 3 4 5"), "line 5: EDGE_WEIGHT_SECTION: has 5 numbers, but UPPER_ROW has 6"),
        (MATRIX.format("UPPER_ROW", ""), "has 0 numbers"),
        (MATRIX.format("UPPER_ROW", "1 2 3\n4 -5 6"), "line 7: EDGE_WEIGHT_SECTION: has -5"),
        (ONE_WAY, "line 1: TYPE: is TSP, but from node 1 to 2"),
        ("", "DIMENSION: is missing"),
    ],
    ids=lambda value: value[-25:],
)
def test_a_refusal_names_the_line_and_the_keyword(file, text, words):
    with pytest.raises(chipbench.InputError, match=r"case\.tsp: ") as caught:
        read_instance(file(text))
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("-1", "", "does not end in -1"), ("EOF", "1 2 3 -1", "second tour"), (": 3", ": 4", "has 3 nodes")],
)
def test_a_faulty_tour_file_is_refused(file, old, new, words):
    with pytest.raises(chipbench.InputError, match=words):
        read_tour(file(TOUR.replace(old, new), "case.tour"), read_instance(file(POINTS)))


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("tour", ["2 3 4 1", "1 2 3 0"])
def test_nodes_and_tours_may_count_from_0(cli, file, first, tour):
    points = "".join(f"{node} {at}\n" for node, at in enumerate(["0 0", "300 0", "300 400", "0 400"], first))
    path = file(f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{points}")
    assert read_instance(path).start == str(first)
    result = cli("check", path, file(f"TOUR_SECTION\n{tour} -1", "case.tour"))
    assert (result.exit_code, result.stderr) == (0, "") and "1,400.00" in result.stdout


@pytest.mark.parametrize("metric", ["EUC_2D", "CEIL_2D", "ATT", "MAN_2D", "MAX_2D"])
def test_distances_that_all_round_away_get_a_warning_also_as_json(cli, file, metric):
    path = file(POINTS.replace("3.2", "0.3").replace("3 3 4", "3 0.3 0.4").replace("EUC_2D", metric))
    for given in path, file(read_instance(path).model_dump_json(), "case.json"):
        result = cli("check", given, file(TOUR, "case.tour"))
        assert result.exit_code == 0 and result.stderr.count("\n") == 1
        assert result.stderr.startswith(f"Warning: {given}: all distances round to 0 or 1")


def test_positions_that_are_no_degrees_get_a_warning(file):
    with pytest.warns(UserWarning, match="latitude"):
        chipbench.load_instance(file(POINTS.replace("EUC_2D", "GEO").replace("3.2", "320")))


@pytest.mark.filterwarnings("ignore:.*all distances round")
def test_check_takes_a_tour_file_as_the_solution(cli, file):
    instance, tour = file(POINTS), file(TOUR, "case.opt.tour")
    assert "Feasible. Objective: 12.00" in cli("check", instance, tour).output
    assert cli("check", instance, file(TOUR.replace("2 3", "2 2"), "bad.tour")).exit_code == 1
    assert "is a solution, not an instance" in cli("check", tour, instance).output
    assert chipbench.load_instance(instance.parent).name == "tri"


@pytest.mark.skipif("CHIPBENCH_PUBLIC_DATA" not in os.environ, reason="needs the public data")
def test_every_public_file_is_read_and_each_optimal_tour_costs_its_optimum():
    folder = Path(os.environ["CHIPBENCH_PUBLIC_DATA"], "tsplib")
    optima = dict(csv.reader((folder / "optima.csv").read_text().splitlines()))
    instances = {path.stem: read_instance(path) for path in folder.glob("*tsp")}
    tours = {path.name.removesuffix(".opt.tour"): path for path in folder.glob("*.opt.tour")}
    assert tours
    for name, path in tours.items():
        verdict = chipbench.check(instances[name], read_tour(path, instances[name]))
        assert (name, verdict.feasible, verdict.objective) == (name, True, float(optima[name]))
