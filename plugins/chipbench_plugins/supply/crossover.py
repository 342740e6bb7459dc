"""Joins one schedule's routes in a region to another's elsewhere.

A plant on the border may end with too many deliveries or too few, so every plant must be reinserted afterwards.
"""

import numpy as np
from numpy.typing import NDArray

from chipbench_plugins._shared.kernels import Floats
from chipbench_plugins.supply.network import Network
from chipbench_plugins.supply.schedule import NONE, Schedule, new_schedule


def cross(net: Network, parent: Schedule, donor: Schedule, rng: np.random.Generator) -> Schedule:
    """The donor gives the routes that are nearer to one random plant than to another. The set-ups are the parent's."""
    plants, trucks, child = len(net.lower), len(net.depot), new_schedule(net)
    one, other = rng.choice(plants, 2, replace=plants < 2)
    side = net.cost[one] - net.cost[other]
    for source, wanted in ((donor, True), (parent, False)):
        for route in np.flatnonzero(source.routes["stops"]).tolist():
            if (side[source.stops[route, 1 : source.routes["stops"][route] + 1]].sum() < 0) == wanted:
                period = route // trucks
                loads = source.quantity[:, period]
                _add_route(net, child, source.stops[route, : source.routes["stops"][route] + 1], period, loads)
    child.periods[:] = parent.periods
    child.periods["shipped"], child.routes["modified"] = child.quantity.sum(axis=0), True
    return child


def _add_route(net: Network, child: Schedule, path: NDArray[np.uint32], period: int, loads: Floats) -> None:
    """Give an idle truck of the path's depot, if there is one, the stops that the period still lacks."""
    first, stops = period * len(net.depot), path[1:][child.route_of[path[1:], period] == NONE]
    idle = np.flatnonzero((child.routes["stops"][first : first + len(net.depot)] == 0) & (net.depot == path[0]))
    if idle.size:
        route = first + idle[0]
        path = child.stops[route, : len(stops) + 2]
        path[1:-1] = stops
        child.legs[route, : len(stops) + 1] = net.cost[path[:-1], path[1:]]
        child.route_of[stops, period], child.quantity[stops, period] = route, loads[stops]
        child.routes["stops"][route], child.routes["load"][route] = len(stops), loads[stops].sum()
