"""A route as a map."""

from chipbench.problems.routing.schema import Instance, Solution
from chipbench.toolkit.pages import COLOURS, drawing, svg_document

_MOST_DOTS = 1000


def picture(instance: Instance, solution: Solution) -> str | None:
    """None if the nodes have no positions."""
    places = {node.id: (node.x, node.y) for node in instance.nodes if node.x is not None and node.y is not None}
    if len(places) < len(instance.nodes):
        return None
    closed = instance.start is not None and instance.start == instance.end
    xs, ys = zip(*(places[id_] for id_ in solution.order + solution.order[:closed]), strict=True)
    if instance.metric == "geo":  # TSPLIB gives the latitude first
        xs, ys = ys, xs
    with drawing(5.0, 4.0) as figure:
        axes = figure.add_subplot()
        dots = "o" if len(xs) <= _MOST_DOTS else ""
        axes.plot(xs, ys, color=COLOURS[0], linewidth=1, marker=dots, markersize=3 if len(xs) < 200 else 1.5)
        axes.plot(xs[0], ys[0], "s", color=COLOURS[1], markersize=7, label="start and end" if closed else "start")
        if not closed:
            axes.plot(xs[-1], ys[-1], "^", color=COLOURS[4], markersize=7, label="end")
        axes.set_aspect("equal", adjustable="datalim")
        figure.legend(loc="outside lower center", ncols=2, handlelength=1)
        return svg_document(figure)
