import pytest

from chipbench import InputError
from chipbench.catalog.cases import case_of
from chipbench.harness.job import Limits
from chipbench.harness.schedule import label_cases, make_jobs
from chipbench.plugin.registry import Registry
from chipbench.plugin.source import Source
from tests.support.toys import solver_plugin

FORMULATION = """
import chipbench

@chipbench.hookimpl
def chipbench_formulations():
    return [chipbench.Formulation("f", "toy", lambda instance: {})]
"""


def toy(registry, **fields):
    return case_of(registry, {"problem": "toy", "version": 1, "name": "ten", **fields})


def job(registry, spec="says", seed=0, seconds=1, memory=None, threads=1, **fields):
    return make_jobs(registry, {"ten": toy(registry, **fields)}, [spec], [seed], Limits(seconds, memory, threads))[0]


@pytest.mark.parametrize(
    "change", [{"spec": "says:value=11"}, {"seed": 1}, {"seconds": 2}, {"memory": 500}, {"threads": 2}, {"floor": 3}]
)
def test_a_changed_job_has_a_new_key(toy_registry, change):
    assert job(toy_registry, **change).key != job(toy_registry).key


@pytest.mark.parametrize("spec", ["default", "says:value=10", " says "])
def test_another_spelling_of_a_solver_has_the_same_key(toy_registry, spec):
    assert job(toy_registry, spec).key == job(toy_registry).key


@pytest.mark.parametrize("edited", ["mine", "neighbour_module", "model"])
def test_editing_code_that_a_run_uses_gives_a_new_key(toy_registry, tmp_path, edited):
    code = {
        "mine": solver_plugin("mine", "import neighbour_module; run.formulation()"),
        "neighbour_module": "",
        "model": FORMULATION,
        "unrelated": "",
    }

    def key():
        registry = Registry(toy_registry.sources)
        for name, text in code.items():
            (path := tmp_path / f"{name}.py").write_text(text)
            registry.load(Source(str(path), code=text))
        return job(registry, "mine").key

    before = key()
    code["unrelated"] += "# edited"
    assert key() == before
    code[edited] += "# edited"
    assert key() != before


def test_different_instances_of_one_name_get_different_labels(toy_registry):
    labelled = label_cases([toy(toy_registry), toy(toy_registry, floor=3), toy(toy_registry)])
    assert [case.instance.floor for case in labelled.values()] == [10, 3]
    assert all(label.startswith("ten@") for label in labelled)


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("sais", "Did you mean 'says'?"),
        ("says:valeu=1", "Did you mean 'value'?"),
        ("says:value=many", "must be a number"),
        ("says:value", "has no value"),
        ("says:value=1:value=2", "set twice"),
        ("delegates:start=improvs", "Did you mean 'improves'?"),
    ],
)
def test_a_bad_solver_spec_is_refused_before_any_run(toy_registry, spec, words):
    with pytest.raises(InputError) as caught:
        job(toy_registry, spec)
    assert words in str(caught.value)
