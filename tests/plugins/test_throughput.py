"""The default solvers say how much work their kernels do."""

import pytest

import chipbench
from chipbench.plugin.discovery import load_registry
from chipbench_plugins._shared import throughput
from tests.support.recording_run import record


@pytest.mark.parametrize(
    ("name", "instance", "options", "units"),
    [
        ("decomp", "gen-8x120x12", {"rounds": 2}, {"tour_steps", "walk_steps", "beam_subsets"}),
        ("decomp", "net-quarter", {"rounds": 1}, {"route_steps", "stand_steps"}),
        ("lk", "route-100-fixed", {"iterations": 50}, {"kicks"}),
        ("supply", "chain-12x6x1-prp", {"iterations": 50}, {"moves"}),
    ],
)
def test_each_kernel_has_a_rate(monkeypatch, name, instance, options, units):
    monkeypatch.setattr(throughput, "_LEAST_SECONDS", 1e-9)
    registry, case = load_registry(), chipbench.load_instance(instance)
    run = record(registry.solver(name), case, options, problem=registry.problem(case.problem))
    assert run.metrics.keys() == {f"{unit}_per_second" for unit in units} and min(run.metrics.values()) > 0
    assert name == "decomp" or sum(total.work for total in throughput._totals.values()) == 50
