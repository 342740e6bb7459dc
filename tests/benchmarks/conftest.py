from functools import cache

import pytest

from chipbench.problems.planning import from_plan
from chipbench.problems.planning.generator import generate_with_plan

YEARS = {
    "1x": {"stands": 1_700, "districts": 21, "weeks": 52, "hours": 80},
    "10x": {"stands": 17_000, "districts": 100, "weeks": 52, "hours": 800},
}


def pytest_collection_modifyitems(config, items):
    if config.getoption("benchmark_disable") and not config.getoption("benchmark_enable"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("timed_only")])
        items[:] = [item for item in items if not item.get_closest_marker("timed_only")]


@cache
def _year(size):
    instance, plan = generate_with_plan(**YEARS[size])
    return instance, from_plan(instance, plan)


@pytest.fixture(params=["1x", pytest.param("10x", marks=pytest.mark.timed_only)])
def year(request):
    """A generated instance of full size or ten times that, and a feasible solution."""
    return _year(request.param)
