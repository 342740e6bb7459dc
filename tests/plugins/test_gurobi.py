import pytest

import chipbench
from chipbench_plugins import gurobi
from tests.support.exact import assert_proves, tiny_case
from tests.support.recording_run import record

gurobipy = pytest.importorskip("gurobipy")
[GUROBI] = gurobi.chipbench_solvers()


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_that_of_brute_force(seed):
    instance, optimum = tiny_case(seed)
    assert_proves(record(GUROBI, instance), optimum)


def test_a_model_beyond_the_licence_is_skipped_before_any_start_is_sought():
    with gurobipy.Model() as probe:
        probe.addVars(2001)
        try:
            probe.optimize()
        except gurobipy.GurobiError:
            pass
        else:
            pytest.skip("this licence has no size limit")
    with pytest.raises(chipbench.Skip, match="licence is too small"):
        record(GUROBI, chipbench.load_instance("gen-8x120x12"), {"start": "never-reached"})


def test_an_expired_licence_is_skipped(monkeypatch):
    def expired():
        raise gurobipy.GurobiError(10009, "License expired 2020-01-01")

    monkeypatch.setattr(gurobipy, "Env", expired)
    with pytest.raises(chipbench.Skip, match="expired 2020-01-01"):
        record(GUROBI, tiny_case(0)[0])
