"""The charts of a comparison. Each is drawn only when it is asked for."""

import math
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from statistics import fmean
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from chipbench.report.figures import drawing, label, series_style, svg_document
from chipbench.results import measures
from chipbench.results.ranking import performance_ratios
from chipbench.results.scores import TARGET_GAP, Group, Measure, Score, by_seed
from chipbench.results.summary import Analysis

_MOST_IN_SPREAD = 12
_TIMES = 120
_LARGEST = 1e100
"""Of what is plotted: near the largest float, the arithmetic of an axis overflows."""
_LEAST_SPAN = 0.002
"""Of an axis of objectives, as a share of their size. On a narrower one, the ticks would spell out rounding errors."""
Styles = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    caption: str
    styles: Styles
    """Of the solvers in it."""
    plot: Callable[[Axes, Styles], None]

    def svg(self, notices: Sequence[str] = ()) -> str:
        names = list(map(label, self.styles))
        columns = max(1, min(4, 62 // (9 + max(map(len, names)))))
        footer = [line for notice in notices for line in textwrap.wrap(label(notice, 2000), 100)]
        height = 2.9 + 0.2 * math.ceil(len(names) / columns)
        with drawing(5.0, height) as figure:
            axes = figure.add_subplot()
            self.plot(axes, self.styles)
            axes.set_title(label(self.title, 60), fontweight="bold")
            keys = [Line2D([], [], **style) for style in self.styles.values()]
            figure.legend(keys, names, loc="outside lower center", ncols=columns, columnspacing=1.2)
            if footer:
                figure.set_figheight(height + 0.11 * len(footer))
                figure.suptitle("\n".join(footer), fontsize=6.5, x=0.01, ha="left")
            return svg_document(figure)


def _solver_styles(analysis: Analysis) -> Styles:
    """A solver looks the same in every chart of a report."""
    solvers = dict.fromkeys(solver for group in analysis.groups for solver in group.cells)
    return {solver: series_style(index) for index, solver in enumerate(solvers)}


def overview_charts(analysis: Analysis, group: Group) -> Iterator[Chart]:
    if not (group := group.timed).cells:
        return
    styles = {solver: style for solver, style in _solver_styles(analysis).items() if solver in group.cells}
    scores = [entry for solver in group.cells for entry in group.scores(solver)]
    caption = "The mean over instances and seeds. The area under a curve, on linear axes, is its primal integral."
    yield Chart("gap", "Primal gap against time", caption, styles, partial(_gaps, group, analysis.best))
    profiles: list[tuple[Measure, str, bool]] = [
        ("time_to_target", f"time to a gap of {TARGET_GAP:.0%}", any(entry.on_target for entry in scores)),
        ("time_to_proof", "time to proof", any(entry.proven for entry in scores)),
    ]
    caption = "The share of instances on which a solver got there with every seed, within a factor of the fastest."
    for measure, words, reached in profiles:
        if reached:
            name, plot = "profile-" + measure.removeprefix("time_to_"), partial(_profile, group, measure)
            yield Chart(name, f"Performance profile: {words}", caption, styles, plot)
    if len({entry.run.seed for entry in scores}) > 1:
        caption = "The mean and the range of the final primal gap over seeds"
        widest = f", on the {_MOST_IN_SPREAD} instances with the widest range" * (
            len(group.instances) > _MOST_IN_SPREAD
        )
        yield Chart("seeds", "Spread over seeds", f"{caption}{widest}.", styles, partial(_spread, group))


def instance_charts(analysis: Analysis, group: Group) -> Iterator[Chart]:
    """One for each instance on which anything was found, of each solver's middle run."""
    styles = _solver_styles(analysis)
    for instance in group.instances:
        middles = {solver: _middle(own[instance]) for solver, own in group.timed.cells.items() if instance in own}
        if shown := {s: entry for s, entry in middles.items() if not entry.wrong and _points(entry)}:
            plot = partial(_progress, shown, analysis.best.get(instance))
            yield Chart(instance, instance, "", {solver: styles[solver] for solver in shown}, plot)


def _middle(cell: Sequence[Score]) -> Score:
    return sorted(cell, key=lambda entry: (entry.primal_gap, entry.primal_integral))[len(cell) // 2]


def _points(entry: Score) -> list[tuple[float, float | None, float | None]]:
    run = entry.run
    points = [*run.trace, (max([run.seconds, *(point[0] for point in run.trace[-1:])]), run.objective, run.bound)]
    return [point for point in points if point[1:] != (None, None)]


def _log_x(axes: Axes, words: str, low: float, high: float) -> None:
    axes.set(xscale="log", xlim=(low, high), xlabel=words)
    axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()


def _gap_axis(axes: Axes, which: Any, highest: float) -> None:
    """Logarithmic above 0.1%, and linear below, so that 0 has a place."""
    getattr(axes, f"set_{which}scale")("symlog", linthresh=0.001, linscale=0.6)
    marks = {0: "0", 0.001: "0.1%", 0.01: "1%", 0.1: "10%", 1: "100%"}
    getattr(axes, f"set_{which}ticks")(list(marks), list(marks.values()))
    axes.set(**{f"{which}lim": (-0.0002, 1.4 * max(highest, 0.001)), f"{which}label": "primal gap"})
    axes.minorticks_off()


def _gaps(group: Group, best: Mapping[str, float], axes: Axes, styles: Styles) -> None:
    runs = (entry.run for solver in styles for entry in group.scores(solver))
    first = min((at for run in runs for at, _ in islice(measures.incumbents(run), 1)), default=group.time_limit)
    times = np.geomspace(min(max(first / 2, 0.001), group.time_limit / 100), group.time_limit, _TIMES)

    def curve(entry: Score) -> Any:
        steps = [] if entry.wrong else list(measures.incumbents(entry.run))
        objectives = [None, *(objective for _, objective in steps)]
        reached, where = np.unique(np.searchsorted([at for at, _ in steps], times, "right"), return_inverse=True)
        return np.array([measures.gap_of(entry.run, objectives[i], best.get(entry.run.instance)) for i in reached])[
            where
        ]

    for place, (solver, style) in enumerate(styles.items()):
        cells = group.cells[solver].values()
        total = sum(np.mean([curve(entry) for entry in cell], axis=0) for cell in cells)
        gaps = (total + len(group.instances) - len(cells)) / len(group.instances)
        axes.step(times, gaps, where="post", markevery=((4 * place + 3) % 20, 20), **style)
    _log_x(axes, "seconds", times[0], times[-1])
    _gap_axis(axes, "y", 1)


def _profile(group: Group, measure: Measure, axes: Axes, styles: Styles) -> None:
    ratios = performance_ratios(group, measure)
    widest = 1.5 * max([1.5, *(ratio for own in ratios.values() for ratio in own if ratio < math.inf)])
    grid = np.geomspace(1, widest, 31)
    for place, (solver, style) in enumerate(styles.items()):
        own = np.sort(ratios[solver])
        factors = np.union1d(grid, own[np.isfinite(own)])
        marked = np.searchsorted(factors, grid[(place + 1) % 6 :: 6]).tolist()
        axes.step(factors, np.searchsorted(own, factors, "right") / len(own), where="post", markevery=marked, **style)
    _log_x(axes, "factor of the fastest solver's time", 1, widest)
    axes.set(ylim=(-0.03, 1.03), ylabel="share of instances")
    axes.yaxis.set_major_formatter("{x:.0%}")


def _spread(group: Group, axes: Axes, styles: Styles) -> None:
    gaps = {(s, name): by_seed(cell, "primal_gap") for s in styles for name, cell in group.cells[s].items()}

    def width(name: str) -> float:
        return max(max(seeds) - min(seeds) for solver in styles if (seeds := gaps.get((solver, name))))

    names = sorted(group.instances, key=width, reverse=True)[:_MOST_IN_SPREAD]
    for place, (solver, style) in enumerate(styles.items()):
        rows = [(row, gaps[solver, name]) for row, name in enumerate(names) if (solver, name) in gaps]
        heights = [row + 0.7 * ((place + 0.5) / len(styles) - 0.5) for row, _ in rows]
        axes.hlines(heights, [min(s) for _, s in rows], [max(s) for _, s in rows], color=style["color"], linewidth=1)
        axes.plot([fmean(seeds) for _, seeds in rows], heights, **{**style, "linestyle": "none", "markersize": 3.5})
    axes.set_yticks(range(len(names)), [label(name, 20) for name in names], fontsize=8)
    axes.set_ylim(len(names) - 0.5, -0.5)
    _gap_axis(axes, "x", max(max(seeds) for (_, name), seeds in gaps.items() if name in names))


def _progress(shown: Mapping[str, Score], best: float | None, axes: Axes, styles: Styles) -> None:
    series = {
        solver: np.array(_points(entry), dtype=float).clip(-_LARGEST, _LARGEST).T for solver, entry in shown.items()
    }
    latest = max(0.01, *(times[-1] for times, _, _ in series.values()))
    earliest = min(max(latest / 2000, min(times[0] for times, _, _ in series.values())), latest / 4)
    for solver, (times, objectives, bounds) in series.items():
        times, ends = np.maximum(times, earliest), [int(np.isnan(objectives).argmin()), len(times) - 1]
        axes.step(times, objectives, where="post", markevery=ends, **styles[solver])
        hollow = {**styles[solver], "linewidth": 0.8, "markerfacecolor": "white"}
        axes.step(times, bounds, where="post", markevery=[len(times) - 1], **hollow)
    if best is not None and abs(best) < _LARGEST:
        axes.axhline(best, color="#9ca3af", linewidth=0.8, zorder=1)
        _zoom(axes, best, [value for values in series.values() for value in values[1:, -1] if not math.isnan(value)])
    bottom, top = axes.get_ylim()
    if (lacking := _LEAST_SPAN * abs(top) - (top - bottom)) > 0:
        axes.set_ylim(bottom - lacking / 2, top + lacking / 2)
    _log_x(axes, "seconds", earliest / 1.3, latest * 1.3)
    axes.set_ylabel("objective")


def _zoom(axes: Axes, best: float, finals: Sequence[float]) -> None:
    """On where the runs ended, so that a wild first solution or bound does not flatten the rest."""
    low, high = min([best, *finals]), max([best, *finals])
    margin = max(high - low, abs(best) / 2)
    bottom, top = axes.get_ylim()
    if margin:
        axes.set_ylim(max(bottom, low - margin), min(top, high + margin))
