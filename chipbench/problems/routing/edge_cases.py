"""Small, odd instances for the conformance kit, each with a shortest route."""

from collections.abc import Iterator
from itertools import permutations

from chipbench.problems.routing.arrays import from_order
from chipbench.problems.routing.checker import check
from chipbench.problems.routing.generator import generate
from chipbench.problems.routing.schema import Instance, Solution


def edge_cases() -> Iterator[tuple[Instance, Solution]]:
    one_way = generate(name="matrix-without-positions", nodes=6, ends="closed", asymmetry=3.0).model_dump()
    stacked = [{"id": f"stand {number}", "x": 1.4 * (number // 2), "y": 0} for number in (0, 4, 2, 1, 3)]
    for instance in (
        generate(name="one-node", nodes=1, ends="closed"),
        generate(name="two-nodes", nodes=2, ends="fixed"),
        generate(name="free-ends", nodes=5, ends="free"),
        generate(name="only-the-end-fixed", nodes=5, ends="end"),
        Instance.model_validate(one_way | {"nodes": [{"id": node["id"]} for node in one_way["nodes"]]}),
        Instance.model_validate({"name": "shared-places", "nodes": stacked, "metric": "euc_2d", "start": "stand 2"}),
    ):
        yield instance, _shortest(instance)


def _shortest(instance: Instance) -> Solution:
    routes = (from_order(instance, order) for order in permutations(range(len(instance.nodes))))
    priced = ((check(instance, route), route) for route in routes)
    return min(priced, key=lambda pair: (not pair[0].feasible, pair[0].objective))[1]
