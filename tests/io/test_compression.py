import gzip
import json

import pytest

import chipbench
from chipbench import InputError
from chipbench.io import files

YARD = "DIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 300 0\n3 300 400\n4 0 400\nEOF\n"
PACKED = gzip.compress(YARD.encode())
PLUGIN = """
import gzip
from chipbench import InputError, Reader, hookimpl

def read(path, opener=open):
    with opener(path, "rt") as file:
        xs = file.read().split()
    if not xs:
        raise InputError(f"{path}: is empty.")
    nodes = [{"id": x, "x": float(x), "y": 0.0} for x in xs]
    return {"problem": "routing", "version": 1, "name": path.stem, "nodes": nodes}

@hookimpl
def chipbench_readers():
    return [Reader("line", [".line"], read), Reader("own", [".own", ".own.gz"], lambda path: read(path, gzip.open))]
"""


def pack(path, text):
    path.write_bytes(gzip.compress(text.encode()))
    return path


@pytest.mark.parametrize(
    ("name", "content"),
    [("yard.tsp.gz", PACKED), ("yard.TSP.GZ", PACKED), ("yard.tsp", PACKED), ("yard.tsp.gz", YARD.encode())],
)
def test_gzip_is_known_by_its_content_and_is_no_part_of_the_name(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    for given in tmp_path / name, tmp_path:
        instance = chipbench.load_instance(given)
        assert (instance.name, instance.nodes[2].y) == ("yard", 400)


def test_json_and_tours_may_be_packed(cli, tmp_path):
    (folder := tmp_path / "set").mkdir()
    pack(folder / "a.json.gz", chipbench.load_instance(pack(tmp_path / "yard.tsp.gz", YARD)).model_dump_json())
    route = {"problem": "routing", "version": 1, "instance": "yard", "order": list("1234")}
    for name, text in {"a.tour.gz": "TOUR_SECTION\n1 2 3 4 -1", "s.json.gz": json.dumps(route)}.items():
        assert "1,400.00" in cli("check", folder, pack(tmp_path / name, text)).stdout


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (PACKED[:-12], "is a gzip file that was cut short"),
        (PACKED[:-8] + bytes(8), "is a damaged gzip file"),
        (PACKED[:10] + b"\xff" * 30, "is a damaged gzip file"),
        (gzip.compress(b"1 2 3"), "line 1: '1 2 3' is in no section"),
    ],
)
def test_a_refusal_names_the_users_file(tmp_path, content, words):
    (path := tmp_path / "yard.tsp.gz").write_bytes(content)
    with pytest.raises(InputError) as caught:
        chipbench.load_instance(path)
    assert str(caught.value).startswith(f"{path}: {words}")


@pytest.mark.parametrize("read", [files.read_bytes, files.read_long_text])
def test_a_bomb_is_refused(tmp_path, read):
    (path := tmp_path / "bomb.gz").write_bytes(gzip.compress(b" " * 2**20) * 200)
    with pytest.raises(InputError, match="times its size"):
        read(path)


def test_the_size_limit_holds_for_the_unpacked_content(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        files.read_bytes(pack(tmp_path / "a.gz", " " * 1001))


@pytest.mark.parametrize(("name", "called"), [("a.line.gz", "a"), ("a.own", "a"), ("a.own.gz", "a.own")])
def test_a_plugins_reader_takes_gzip_whether_or_not_it_knows_of_it(cli, tmp_path, name, called):
    (folder := tmp_path / "plugins").mkdir()
    (folder / "line.py").write_text(PLUGIN)
    route = {"problem": "routing", "version": 1, "instance": called, "order": ["0", "7"]}
    arguments = pack(tmp_path / "s.json", json.dumps(route)), "--plugins-dir", folder
    assert "7.00" in cli("check", pack(tmp_path / name, "0 7"), *arguments).stdout
    assert f"{tmp_path / name}: is empty" in cli("check", pack(tmp_path / name, ""), *arguments).stderr
