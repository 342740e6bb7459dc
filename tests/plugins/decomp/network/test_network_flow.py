import numpy as np
import pytest
from scipy.optimize import linprog

from chipbench_plugins._shared.kernels import kernel
from chipbench_plugins.decomp.network.heuristic import flow as flows

NODES = 9


@kernel
def change(flow, arc, cost, capacity, cutoff):
    flows.set_arc(flow, arc, cost, capacity)
    kept = flows.rebalance(flow, cutoff, 2, NODES, flows.EPSILON, 0.0)
    if kept:
        flows.commit(flow)
    else:
        flows.roll_back(flow)
    return kept


def least_cost(tail, head, cost, capacity, demand):
    balance = (head == np.arange(NODES)[:, None]) * 1.0 - (tail == np.arange(NODES)[:, None])
    return linprog(cost, A_eq=balance[1:], b_eq=demand[1:], bounds=[(0, most) for most in capacity]).fun


@pytest.mark.parametrize("seed", range(3))
def test_it_keeps_just_the_changes_that_a_linear_program_finds_cheap_enough(seed):
    rng, nodes = np.random.default_rng(seed), np.arange(1, NODES)
    tail = rng.integers(NODES, size=25)
    head = (tail + rng.integers(1, NODES, 25)) % NODES
    tail, head = np.concatenate([tail, 0 * nodes, nodes]), np.concatenate([head, nodes, 0 * nodes])
    cost, capacity = np.append(rng.uniform(0, 9, 25), [50] * 16), np.append(rng.uniform(1, 9, 25), [999] * 16)
    demand = rng.uniform(-3, 9, NODES)
    flow = flows.new_flow(tail, head, cost, capacity, demand)
    flows.optimise(flow, np.zeros(NODES))
    outcomes = set()
    for arc in rng.integers(25, size=25):
        before, new_cost, new_capacity = flow.state["bound"][0], cost.copy(), capacity.copy()
        assert before == pytest.approx(least_cost(tail, head, cost, capacity, demand))
        assert before == pytest.approx(flow.arcs["flow"] @ cost)
        new_cost[arc], new_capacity[arc] = rng.uniform(0, 9), rng.uniform(0, 9)
        kept = change(flow, arc, new_cost[arc], new_capacity[arc], before + 0.5)
        assert kept == (least_cost(tail, head, new_cost, new_capacity, demand) <= before + 0.5)
        cost, capacity = (new_cost, new_capacity) if kept else (cost, capacity)
        outcomes.add(kept)
    assert outcomes == {True, False}
