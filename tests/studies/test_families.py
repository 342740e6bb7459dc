import pytest

from chipbench import InputError
from chipbench.studies import families
from chipbench.studies.config import Family

DEFAULT_NAMES = {"planning": "gen-8x120x12-s0", "routing": "route-50-fixed-s0", "pidrp": "chain-10x6x1-thesis-s0"}


@pytest.mark.parametrize(("name", "default_name"), DEFAULT_NAMES.items())
def test_every_setting_and_the_seed_change_the_name(toy_registry, name, default_name):
    problem = toy_registry.problem(name)
    defaults = {option.name: option.default for option in problem.generate_options}
    changes = [
        {option.name: value}
        for option in problem.generate_options
        for value in option.choices[1:]
        or [option.default + 1] * isinstance(option.default, int)
        or [option.default + 0.125, option.default + 0.125000001]
    ]
    names = [families.generate(problem, 0, "", defaults | change).name for change in [{}, *changes]]
    names.append(families.generate(problem, 1, "", defaults).name)
    assert names[0] == default_name and len(set(names)) == len(names) > len(defaults) + 1


def test_a_family_too_large_for_memory_is_refused_at_its_first_instance(toy_registry, monkeypatch):
    made, generate = [], families.generate
    monkeypatch.setattr(families, "generate", lambda *given: made.append(given) or generate(*given))
    family = Family(problem="routing", grid={"nodes": 3000}, seeds=10_000)
    with pytest.raises(InputError, match="over 512 MB"):
        families.members_of(toy_registry, "huge", family)
    assert len(made) == 1
