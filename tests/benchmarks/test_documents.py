import pytest

import chipbench

pytestmark = pytest.mark.parametrize("year", ["1x", "10x"], indirect=True)


@pytest.mark.benchmark(group="reading")
def test_reading(benchmark, year, tmp_path):
    instance, _ = year
    (path := tmp_path / "year.json").write_text(instance.model_dump_json())
    assert benchmark(chipbench.load_instance, path).model_dump() == instance.model_dump()


@pytest.mark.benchmark(group="checking")
def test_checking(benchmark, year):
    instance, solution = year
    verdict = benchmark(chipbench.check, instance, solution)
    assert verdict.feasible
    assert verdict.costs["holding"] == pytest.approx(instance.holding_cost * sum(closing_stocks(instance, solution)))


def closing_stocks(instance, solution):
    volume, stock = {stand.id: stand.volume for stand in instance.stands}, instance.initial_inventory
    for week, work in zip(instance.weeks, solution.weeks, strict=True):
        stock += sum(volume[stand] for visit in work.visits for stand in visit.stands) - week.demand
        yield stock
