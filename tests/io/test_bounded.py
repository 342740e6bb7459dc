"""Small bad files that would cost much memory or time if they were taken at their word."""

import json
import tracemalloc

import pytest

import chipbench
from chipbench import InputError
from chipbench.catalog.value_table import read_values
from chipbench.io.toml import read_toml
from chipbench.results.sources import read_source

MANY = 100_000
ROUTING = {"problem": "routing", "version": 1, "name": "a", "nodes": [{"id": "1"}]}
RUN = {"instance": "a", "solver": "b", "seed": 0, "status": "error"}
MATRIX = "DIMENSION: 500000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
CASES = {
    "nodes.json": (json.dumps(ROUTING | {"nodes": [0] * MANY}), r"nodes\[0\]: is 0"),
    "matrix.json": (json.dumps(ROUTING | {"distances": [[-1] * MANY]}), r"distances\[0\]\[0\]: is -1"),
    "keys.json": (json.dumps(ROUTING | dict.fromkeys(range(30_000), 0)), "at least 29,999 more"),
    "more-keys.json": (
        json.dumps(ROUTING | {"nodes": [{"id": "1", "a": 0}] * 30_000}),
        r"nodes\[0\]\.a: is an unknown",
    ),
    "nested.json": ('{"a": [' + "[[[[[]]]]]," * 2 * MANY + "0]}", "nested too deeply"),
    "column.tsp": (MATRIX + "1\n" * 20_000, "has 20,000 numbers"),
    "returns.tsp": ("\r" * MANY, "DIMENSION: is missing"),
    "digits.dat": ("1" * MANY + "x 1 1 1", "nodes is '111"),
    "runs.results": (json.dumps({"runs": [{}] * MANY}), r"runs\[0\].instance"),
    "trace.results": (json.dumps(RUN | {"trace": [0] * MANY}), r"trace\[0\]"),
    "key.toml": ("a" + ".a" * 5_000 + " = 1", "line 1: has a key that is nested too deeply"),
    "lines.csv": ("a\n" * 3 * MANY, "more than the limit of 200,000 lines"),
}
READERS = {".results": read_source, ".toml": read_toml, ".csv": read_values}


@pytest.mark.parametrize("name", CASES)
def test_a_small_bad_file_is_refused_in_little_memory(tmp_path, name):
    text, words = CASES[name]
    (path := tmp_path / name).write_text(text)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=words):
            READERS.get(path.suffix, chipbench.load_instance)(path)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 30 * 2**20
