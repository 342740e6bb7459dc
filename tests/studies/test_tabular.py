from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import chipbench
from tests.support.toys import TOY_PLUGINS, solver_plugin


def test_names_paths_and_objects_give_flat_rows_from_a_thread(toy_registry, tmp_path):
    (tmp_path / "ten.toy").write_text("10")
    body = "run.submit({'instance': instance.name, 'value': instance.floor + run.seed})"
    (tmp_path / "plain.py").write_text(solver_plugin("plain", body).replace("'*'", "'toy'"))
    instances = [tmp_path / "ten.toy", toy_registry.problem("toy").instance(name="six", floor=6), "gen-3x12x3"]
    settings = {"seeds": [3], "plugins_dir": [TOY_PLUGINS, tmp_path], "store": tmp_path / "runs.db"}
    settings |= {"time_limit": np.int64(60), "memory_limit": np.float32(900), "threads": np.int64(1)}
    with ThreadPoolExecutor(1) as thread:
        rows = thread.submit(chipbench.compare, instances, ["plain"], **settings).result()
    assert [(row["instance"], row["objective"]) for row in rows] == [("ten", 13), ("six", 9), ("gen-3x12x3", None)]
    assert all(list(row) == list(rows[0]) for row in rows)
    assert all(isinstance(value, str | int | float | None) for row in rows for value in row.values())
    assert [row["id"] for row in chipbench.compare(instances[:2], "plain", **settings)] == [r["id"] for r in rows[:2]]


def test_a_refuted_claim_is_marked(tmp_path):
    body = "run.infeasible() if run.seed else run.submit({'instance': 'ten', 'value': 10})"
    (tmp_path / "moody.py").write_text(solver_plugin("moody", body))
    ten = {"problem": "toy", "version": 1, "name": "ten"}
    rows = chipbench.compare(ten, "moody", seeds=2, plugins_dir=[TOY_PLUGINS, tmp_path])
    assert [bool(row["contradiction"]) for row in rows] == [False, True]


@pytest.mark.parametrize(
    "change",
    [
        {"instances": []},
        {"instances": [7]},
        {"solvers": []},
        {"seeds": 0},
        {"seeds": 1.5},
        {"seeds": [-1]},
        {"jobs": 0},
        {"jobs": 1.5},
        {"solvers": None},
        {"time_limit": "2"},
        {"time_limit": None},
        {"threads": 1.5},
    ],
    ids=str,
)
def test_bad_arguments_are_refused(change):
    with pytest.raises(chipbench.InputError):
        chipbench.compare(**{"instances": "gen-3x12x3", "solvers": "greedy"} | change)
