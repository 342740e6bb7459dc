"""The way of the wood from the forest to the boilers, as a flow network in MWh.

Wood opens in a district period by period. From there it goes to a *landing*, the district in one week, by two arcs that
the chippers' regular hours and overtime limit, and on to the sites, their stocks and transfers. A shortage or an
overflow is allowed at a penalty. A terminal's loss is not a flow: it is charged as a holding cost, and taken out of the
stock as a demand that ``apply_losses`` brings up to date.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins.decomp.network.heuristic.flow import ROOT, Flow, new_flow, optimise

INFLOWS = 2
"""A landing's arcs from the forest come before those to the sites."""


class Forest(NamedTuple):
    opening: Floats
    """By period and district: the MWh that open."""
    tier_size: Floats
    """By district and tier, from its fastest wood to its slowest, as is ``tier_cost``: what chipping a MWh costs."""
    tier_cost: Floats
    period: Ints
    """By week."""
    lanes: Flags
    price: float
    """About what a MWh costs, delivered."""
    penalty: float


class Haulage(NamedTuple):
    flow: Flow
    lanes: Flags
    """By district and site: whether there is an arc. Landing ``week * districts + district`` is the node one higher."""
    intake: Floats
    """By week and site: the most that can be delivered; 0 for a closed terminal."""
    site_node: Ints
    """By week and site, as are the rest."""
    stock_arc: Ints
    lost: Floats
    usual_demand: float
    """Of one plant in one week."""
    price: float


def new_haulage(arrays: Arrays, opened: Flags, forest: Forest) -> Haulage:
    """``opened`` is by terminal."""
    districts, price, penalty = len(arrays.move_km), forest.price, forest.penalty
    (sites, weeks), terminals = arrays.demand.shape, arrays.terminals
    floor = np.minimum(arrays.safety_stock.T, arrays.capacity)
    demand = arrays.demand.T + floor - np.vstack([arrays.initial_stock, floor[:-1]]) * (1 - arrays.loss)
    due = arrays.volume[arrays.required].sum() * arrays.energy.max(initial=0.0)
    plenty = 2 * (np.abs(demand).sum() + due + arrays.volume.max(initial=0.0) * arrays.energy.max(initial=0.0)) + 1
    room = np.minimum(arrays.capacity - floor, plenty)
    intake = np.maximum(room + demand, 0.0, order="C")
    reachable = np.isfinite(arrays.transfer_cost)
    intake[:, :terminals] = (intake[:, :terminals] + intake[:, terminals:] @ reachable.T) * opened
    stocked = opened | (arrays.initial_stock[:terminals] > 0)

    node = 1 + weeks * districts + np.arange(weeks * sites).reshape(weeks, sites)
    landing = 1 + np.arange(weeks * districts).reshape(weeks, districts, 1)
    inflow = np.arange(INFLOWS + sites) < INFLOWS
    heads, limits = (np.pad(each, ((0, 0), (INFLOWS, 0)), constant_values=1)[:, None] for each in (node, intake))
    standing = node.max() + 1 + np.arange(forest.opening.size).reshape(forest.opening.shape)
    whole = standing.max() + 1 + np.arange(districts)
    limits = limits * np.pad(forest.lanes, ((0, 0), (INFLOWS, 0)), constant_values=True)
    can_buy = np.isfinite(arrays.purchase_price.T)
    kinds: list[tuple[Any, Any, Any, Any]] = [
        (np.where(inflow, standing[forest.period, :, None], landing), np.where(inflow, landing, heads), 0.0, limits),
        (node, np.vstack([node[1:], np.full(sites, ROOT)]), arrays.holding_cost + arrays.loss * price, room),
        (ROOT, whole[:, None], forest.tier_cost, forest.tier_size),
        (whole, standing, 0.0, forest.opening),
        (standing[:-1], standing[1:], 0.0, plenty),
        (ROOT, node, 2 * penalty, plenty * ~can_buy),
        (node, ROOT, 2 * penalty, plenty),
        (ROOT, node, np.where(can_buy, arrays.purchase_price.T, 0.0), plenty * can_buy),
        (
            node[:, :terminals, None],
            node[:, None, terminals:],
            np.where(reachable, arrays.transfer_cost, 0.0),
            plenty * (reachable & stocked[:, None]),
        ),
    ]
    tail, head, cost, capacity = (
        np.concatenate([part.ravel() for part in column])
        for column in zip(*(np.broadcast_arrays(*kind) for kind in kinds), strict=True)
    )
    flow = new_flow(
        tail,
        head,
        cost,
        capacity,
        np.concatenate([np.zeros(1 + weeks * districts), demand.ravel(), np.zeros(standing.size + districts)]),
    )
    landing_arcs = weeks * districts * (INFLOWS + sites)
    flow.arcs["capacity"][:landing_arcs] = 0.0
    stock_arc = landing_arcs + np.arange(weeks * sites).reshape(weeks, sites)
    return Haulage(
        flow,
        forest.lanes,
        intake,
        node,
        stock_arc,
        np.zeros((weeks, sites)),
        float(arrays.demand[terminals:].mean()),
        price,
    )


def apply_losses(arrays: Arrays, haulage: Haulage) -> None:
    """Also makes the flow optimal."""
    lost = np.zeros_like(haulage.lost)
    lost[1:] = haulage.flow.arcs["flow"][haulage.stock_arc[:-1]] * arrays.loss
    excess = np.zeros(len(haulage.flow.nodes))
    excess[haulage.site_node] = haulage.lost - lost
    optimise(haulage.flow, excess)
    haulage.lost[:] = lost


def site_prices(haulage: Haulage) -> Floats:
    """By week and site."""
    return np.asarray(haulage.flow.nodes["price"][haulage.site_node])
