import json
from dataclasses import replace

import pytest

from chipbench import InputError
from chipbench.catalog.instances import Catalog
from chipbench.plugin.registry import Registry


def write(path, **fields):
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"problem": "toy", "version": 1, **fields}))
    return path


@pytest.fixture
def catalog(toy_registry):
    return Catalog(toy_registry)


@pytest.fixture
def toy_catalog(toy_registry, tmp_path):
    write(tmp_path / "bundled/ten.json", name="ten")
    write(tmp_path / "bundled/best/ten.json", instance="ten", value=12)
    registry = Registry()
    registry.problems["toy"] = replace(toy_registry.problem("toy"), bundled=tmp_path / "bundled")
    return Catalog(registry)


@pytest.mark.parametrize("suite", ["quick", "thesis", "large", "fld"])
def test_a_suite_consists_of_bundled_instances(catalog, suite):
    names = {case.name for case in catalog.cases([suite])}
    assert len(names) > 1 and names <= set(catalog.bundled)


def test_a_folder_gives_its_instances_and_leaves_out_solutions(catalog, tmp_path):
    write(tmp_path / "a.json", name="a")
    write(tmp_path / "a-plan.json", instance="a", value=1)
    (tmp_path / "b.toy").write_text("3")
    (tmp_path / "notes.txt").touch()
    assert [case.name for case in catalog.cases([tmp_path])] == ["a", "b"]


def test_a_folder_without_instances_hides_no_suite(catalog, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "thesis").mkdir()
    assert len(catalog.cases(["thesis"])) == 3


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("thesis-h1O", "Did you mean 'thesis-h10'?"),
        ("thesis", "stands for 3 instances"),
        ("empty", "holds no instances"),
        ("bad.toy", "the reader 'toy' failed"),
        ("x" * 5000, "no such file"),
    ],
    ids=lambda value: value[:12],
)
def test_a_name_that_gives_no_single_instance_is_refused(catalog, tmp_path, monkeypatch, name, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    (tmp_path / "bad.toy").write_text("three")
    with pytest.raises(InputError) as caught:
        catalog.case(name)
    assert words in str(caught.value)


def test_a_best_known_solution_applies_by_content_not_by_name(toy_catalog, tmp_path):
    copy, namesake = write(tmp_path / "copy.json", name="ten"), write(tmp_path / "other.json", name="ten", floor=1)
    assert [toy_catalog.best_known(case) for case in toy_catalog.cases(["ten", copy, namesake])] == [12, 12, None]


def test_a_best_known_solution_is_checked(toy_catalog, tmp_path):
    write(tmp_path / "bundled/best/ten.json", instance="ten", value=1)
    with pytest.raises(InputError, match="is infeasible"):
        toy_catalog.best_known(toy_catalog.case("ten"))
