import json
from pathlib import Path

import pytest

import chipbench
from chipbench import InputError
from chipbench.io import files
from chipbench.io.documents import content_hash, to_data, to_text

PLANS = Path(__file__).parents[1] / "data/thesis/plans"


@pytest.fixture(scope="module")
def instance():
    return chipbench.load_instance("thesis-h10")


def complaint(tmp_path, content):
    path = tmp_path / "case.json"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError) as caught:
        chipbench.load_instance(path)
    assert str(caught.value).startswith(f"{path}: ")
    return str(caught.value)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ('{\n "a": 1,,}', "line 2, column 9"),
        ("[1]", "Give a JSON object"),
        ("[" * 100_000, "nested too deeply"),
        ('{"name": "æ"}'.encode("latin-1"), "line 1: is not UTF-8"),
        ("{}".encode("utf-16"), "Save it as UTF-8"),
        ("{}", "problem: is missing"),
        ('{"problem": "planing"}', "Did you mean 'planning'?"),
        ('{"problem": "planning"}', "version: is missing"),
        ('{"problem": "planning", "version": true}', "version: is true"),
        ('{"problem": "planning", "version": 2}', "Upgrade chipbench"),
        ('{"stands": [{}, {"id": 1, "id": 2}]}', "stands[1].id: is given twice"),
        ((PLANS / "thesis-h10.json").read_text(), "is a solution, not an instance"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_an_unreadable_file_is_refused_with_place_and_cure(tmp_path, content, words):
    assert words in complaint(tmp_path, content)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("volume", "NaN", "is NaN"),
        ("volume", "1e999", "is Infinity"),
        ("volume", "9" * 5000, "is Infinity"),
        ("volume", "9" * 200, "at most"),
        ("volume", "-1", "at least 0"),
        ("volume", '"12,5"', "without quotes"),
        ("rate", "0", "above 0"),
        ("due_week", "9" * 200, "at most"),
        ("volum", "1", "Did you mean 'volume'?"),
        ("district", '"Z"', "unknown district"),
        ("id", '"1"', "its own id"),
        ("id", '"\\ud800"', "unicode"),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_value_is_refused_with_place_and_cure(tmp_path, instance, key, value, words):
    data = to_data(instance)
    data["stands"][3][key] = "@"
    message = complaint(tmp_path, json.dumps(data).replace('"@"', value))
    assert f"stands[3].{key}: " in message and words in message


def test_a_ragged_matrix_is_refused(tmp_path, instance):
    data = to_data(instance) | {"district_km": [[0] * 5] * 4 + [[0]]}
    assert "district_km[4]: has 1 numbers" in complaint(tmp_path, json.dumps(data))


def test_many_faults_are_counted_not_listed(tmp_path, instance):
    message = complaint(tmp_path, json.dumps(to_data(instance) | {"stands": [1] * 500}))
    assert message.endswith("and 490 more.") and message.count("\n") == 10


def test_counts_and_file_size_are_limited(tmp_path, instance, monkeypatch):
    data = to_data(instance)
    assert "limit of 1,000 entries" in complaint(tmp_path, json.dumps(data | {"weeks": data["weeks"] * 200}))
    monkeypatch.setattr(files, "MAX_BYTES", 100)
    assert "larger than the limit" in complaint(tmp_path, json.dumps(data))


def test_a_byte_order_mark_and_another_layout_give_the_same_instance(tmp_path, instance):
    (tmp_path / "a.json").write_text(to_text(dict(reversed(to_data(instance).items()))), encoding="utf-8-sig")
    assert content_hash(chipbench.load_instance(tmp_path / "a.json")) == content_hash(instance)


def test_check_takes_objects_and_dicts(instance):
    solution = chipbench.load_solution(PLANS / "thesis-h10.json", instance)
    assert chipbench.check(instance, solution).objective == pytest.approx(80.7)
    assert chipbench.check(to_data(instance), to_data(solution)) == chipbench.check(instance, solution)


def test_a_solution_for_another_instance_is_refused(instance):
    with pytest.raises(InputError, match=r"thesis-h0\.json: instance: is 'thesis-h0'"):
        chipbench.load_solution(PLANS / "thesis-h0.json", instance)
