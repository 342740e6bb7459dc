"""Charts of how the runs ended: the quality of their solutions, one solver against another, and time against size."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from chipbench.report.attributes import Attribute
from chipbench.report.chart import GREY, Chart, Styles, Which, gap_axis, log_axis
from chipbench.report.figures import COLOURS, label
from chipbench.results.ranking import INSTANT
from chipbench.results.scores import TARGET_GAP, Group, Measure, Score

_MOST_JOINED = 15
"""With more sizes than this, a line through them is noise."""
_MOST_TICKS = 8
_WORDS = {
    "primal_gap": "primal gap",
    "time_to_proof": "time to proof",
    "time_to_target": f"time to a primal gap of {TARGET_GAP:.0%}",
}


def quality_profile(group: Group, styles: Styles) -> Chart:
    caption = "The share of instances on which a solver ends within a primal gap, as a mean over seeds."
    return Chart("profile-quality", "Profile of solution quality", caption, styles, partial(_quality, group))


def scatter_plots(group: Group, first: str, second: str) -> Iterator[Chart]:
    """One of their primal gaps unless both are always 0, and one of their times unless either has none."""
    if not group.cells[first].keys() & group.cells[second].keys():
        return
    measures: dict[str, Measure] = {}
    if any(gap for solver in (first, second) for gap in group.means(solver, "primal_gap").values()):
        measures["gap"] = "primal_gap"
    if not group.outside & {first, second}:
        proving = all(_gets_there(group, solver, "time_to_proof") for solver in (first, second))
        measures["time"] = "time_to_proof" if proving else "time_to_target"
    for name, measure in measures.items():
        caption = f"Each point is an instance, as a mean over seeds. Above the diagonal, {label(first)} is better."
        caption += " A failure is charged the limit, which is dashed." * (name == "time")
        plot = partial(_scatter, group, measure, first, second)
        yield Chart(f"scatter-{name}", f"{_WORDS[measure].capitalize()} by instance", caption, {}, plot)


def time_against_size(group: Group, size: Attribute, styles: Styles) -> Iterator[Chart]:
    """Time to proof, or to the target if nobody proves anything. A solver that never gets there is left out."""
    sizes = size.sizes(entry.run for solver in group.cells for entry in group.scores(solver))
    measures: tuple[Measure, ...] = "time_to_proof", "time_to_target"
    for measure in measures if sizes else ():
        if shown := {solver: style for solver, style in styles.items() if _gets_there(group, solver, measure)}:
            caption = (
                "The shifted geometric mean over the instances of one size. A hollow mark includes runs that did not"
                " get there, which are charged the dashed limit."
            ) + " Solvers that never got there are left out." * (len(shown) < len(styles))
            plot = partial(_sizes, group, measure, size.name, sizes)
            yield Chart("size", f"{_WORDS[measure].capitalize()} against size", caption, shown, plot)
            return


def _got_there(entry: Score, measure: Measure) -> bool:
    return entry.proven if measure == "time_to_proof" else entry.on_target


def _gets_there(group: Group, solver: str, measure: Measure) -> bool:
    return any(_got_there(entry, measure) for entry in group.scores(solver))


def _quality(group: Group, axes: Axes, styles: Styles) -> None:
    """A failure never counts, so a curve ends at the share that has a solution."""
    gaps = (entry.primal_gap for solver in styles for entry in group.scores(solver) if entry.feasible)
    widest = min(max(2 * max(gaps, default=1), 0.01), 1)
    grid = np.concatenate([np.linspace(0, 0.001, 6, endpoint=False), np.geomspace(0.001, widest, 25)])
    for place, (solver, style) in enumerate(styles.items()):
        cells = group.cells[solver].values()
        runs = sorted((entry.primal_gap, 1 / len(cell)) for cell in cells for entry in cell if entry.feasible)
        own = [gap for gap, _ in runs]
        shares = np.cumsum([0, *(weight for _, weight in runs)]) / len(group.instances)
        steps = np.union1d(grid, own)
        marked = np.searchsorted(steps, grid[(place + 1) % 6 :: 6]).tolist()
        axes.step(steps, shares[np.searchsorted(own, steps, "right")], where="post", markevery=marked, **style)
    gap_axis(axes, "x", widest, "final primal gap")
    axes.set(xlim=(-0.00005, widest * 1.05), ylim=(-0.03, 1.03), ylabel="share of instances")
    axes.yaxis.set_major_formatter("{x:.0%}")


def _scatter(group: Group, measure: Measure, first: str, second: str, axes: Axes, _: Styles) -> None:
    own, other = group.means(first, measure), group.means(second, measure)
    points = np.array([(value, other[name]) for name, value in own.items() if name in other])
    names: dict[Which, str] = {"x": label(first, 36), "y": label(second, 36)}
    if measure == "primal_gap":
        for which, name in names.items():
            gap_axis(axes, which, max(points.max(), 0.01), name)
    else:
        points, limit = np.maximum(points, INSTANT), max(group.time_limit, INSTANT)
        for which, name in names.items():
            log_axis(axes, which, f"{name}, seconds", min(points.min(), limit / 10) / 1.5, 1.5 * limit)
        axes.axvline(limit, color=GREY, linewidth=0.8, linestyle="--")
        axes.axhline(limit, color=GREY, linewidth=0.8, linestyle="--")
    ends = axes.get_xlim()
    axes.plot(ends, ends, color=GREY, linewidth=0.8)
    axes.plot(*points.T, "o", color=COLOURS[0], alpha=0.6, markeredgewidth=0, markersize=5.5)
    axes.set_box_aspect(1)


def _sizes(group: Group, measure: Measure, name: str, sizes: Mapping[str, float], axes: Axes, styles: Styles) -> None:
    distinct, limit = sorted(set(sizes.values())), max(group.time_limit, INSTANT)
    fastest = limit / 10
    for solver, style in styles.items():
        instances = defaultdict(list)
        for instance in (instance for instance in group.cells[solver] if instance in sizes):
            instances[sizes[instance]].append(instance)
        means, points = group.means(solver, measure), []
        for size, own in sorted(instances.items()):
            complete = all(_got_there(entry, measure) for instance in own for entry in group.cells[solver][instance])
            points.append((size, max(group.average((means[i] for i in own), measure), INSTANT), complete))
        x, y, filled = np.array(points, dtype=float).reshape(-1, 3).T
        if len(distinct) <= _MOST_JOINED:
            axes.plot(x, y, **{**style, "marker": "none"})
        for chosen, face in ((filled == 1, style["color"]), (filled == 0, "white")):
            axes.plot(x[chosen], y[chosen], **{**style, "linestyle": "none", "markerfacecolor": face})
        fastest = min([fastest, *y])
    axes.axhline(limit, color=GREY, linewidth=0.8, linestyle="--", zorder=1)
    log_axis(axes, "y", "seconds", fastest / 1.5, 1.5 * limit)
    if 0 < 8 * distinct[0] <= distinct[-1]:
        log_axis(axes, "x", "", distinct[0] / 1.2, distinct[-1] * 1.2)
    if len(distinct) <= _MOST_TICKS and _are_apart(axes, distinct):
        axes.set_xticks(distinct, [f"{size:,.10g}" for size in distinct])
    axes.set_xlabel(label(name))


def _are_apart(axes: Axes, sizes: list[float]) -> bool:
    """Whether a tick for each leaves room for its label."""
    places = np.log(sizes) if axes.get_xscale() == "log" else np.array(sizes)
    return bool(np.all(np.diff(places) >= np.ptp(places) / 10))
