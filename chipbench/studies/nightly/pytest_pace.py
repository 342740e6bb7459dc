"""A pytest plugin that the nightly loads to time the reference job around each benchmark."""

import json
import os
import time
from collections.abc import Generator
from pathlib import Path

import pytest

from chipbench.studies.nightly.benchmarks import ONLY, PACE
from chipbench.studies.nightly.reference import time_reference


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    if wanted := json.loads(Path(os.environ[ONLY]).read_text(encoding="utf-8")):
        items[:] = [item for item in items if item.nodeid in wanted]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, object, object]:
    if (benchmark := getattr(item, "funcargs", {}).get("benchmark")) is None:
        return (yield)
    before = time_reference()
    wall, cpu = time.perf_counter(), _cpu_seconds()
    outcome = yield
    busy = (_cpu_seconds() - cpu) / (time.perf_counter() - wall)
    benchmark.extra_info[PACE] = {"busy": busy, "pace": before.around(time_reference())}
    return outcome


def _cpu_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system
