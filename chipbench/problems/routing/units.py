"""The size of an instance's distances."""

from chipbench.problems._units import short_distance
from chipbench.problems.routing.schema import Instance


def cost_unit(instance: Instance) -> float:
    """A short leg. TSPLIB's metrics give whole numbers."""
    if instance.metric not in (None, "euclidean"):
        return 1.0
    return short_distance(instance.distances, [(node.x, node.y) for node in instance.nodes]) or 1.0
