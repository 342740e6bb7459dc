"""From a file of runs to a page."""

import pytest

from tests.support.made_up_runs import study, write_runs


@pytest.mark.timed_only
@pytest.mark.benchmark(group="a report of 500 or 5,000 runs")
@pytest.mark.parametrize("instances", [10, 100], ids=["1x", "10x"])
def test_building_a_report(benchmark, cli, tmp_path, instances):
    runs = write_runs(tmp_path / "runs.json", study(["a", "b", "c", "d", "e"], instances, seeds=10))
    result = benchmark.pedantic(cli, ("report", runs, "--html", page := tmp_path / "report.html"), rounds=3)
    assert result.exit_code == 0
    assert f"{50 * instances:,} runs" in page.read_text(encoding="utf-8")
