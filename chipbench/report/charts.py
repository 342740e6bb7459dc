"""The charts of a comparison. Each is drawn only when it is asked for."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from statistics import fmean
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from chipbench.report.attributes import default_size
from chipbench.report.chart import Chart, Styles, gap_axis, log_axis
from chipbench.report.figures import label, series_style
from chipbench.report.study_charts import quality_profile, scatter_plots, time_against_size
from chipbench.report.view import View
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


def _solver_styles(analysis: Analysis) -> Styles:
    """A solver looks the same in every chart of a report."""
    solvers = dict.fromkeys(solver for group in analysis.groups for solver in group.cells)
    return {solver: series_style(index) for index, solver in enumerate(solvers)}


def overview_charts(analysis: Analysis, group: Group, view: View) -> Iterator[Chart]:
    styles = {solver: style for solver, style in _solver_styles(analysis).items() if solver in group.cells}
    if timed := {solver: style for solver, style in styles.items() if solver not in group.outside}:
        yield from _charts_of_runs(analysis, group.timed, timed)
    yield quality_profile(group, styles)
    ranking = [standing.solver for standing in analysis.ranking(analysis.groups.index(group))]
    if pair := view.pair(ranking):
        yield from scatter_plots(group, *pair)
    if size := view.size or default_size(group):
        yield from time_against_size(group.timed, size, timed)


def _charts_of_runs(analysis: Analysis, group: Group, styles: Styles) -> Iterator[Chart]:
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
    log_axis(axes, "x", "seconds", times[0], times[-1])
    gap_axis(axes, "y", 1)


def _profile(group: Group, measure: Measure, axes: Axes, styles: Styles) -> None:
    ratios = performance_ratios(group, measure)
    widest = 1.5 * max([1.5, *(ratio for own in ratios.values() for ratio in own if ratio < math.inf)])
    grid = np.geomspace(1, widest, 31)
    for place, (solver, style) in enumerate(styles.items()):
        own = np.sort(ratios[solver])
        factors = np.union1d(grid, own[np.isfinite(own)])
        marked = np.searchsorted(factors, grid[(place + 1) % 6 :: 6]).tolist()
        axes.step(factors, np.searchsorted(own, factors, "right") / len(own), where="post", markevery=marked, **style)
    log_axis(axes, "x", "factor of the fastest solver's time", 1, widest)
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
    gap_axis(axes, "x", max(max(seeds) for (_, name), seeds in gaps.items() if name in names))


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
    log_axis(axes, "x", "seconds", earliest / 1.3, latest * 1.3)
    axes.set_ylabel("objective")


def _zoom(axes: Axes, best: float, finals: Sequence[float]) -> None:
    """On where the runs ended, so that a wild first solution or bound does not flatten the rest."""
    low, high = min([best, *finals]), max([best, *finals])
    margin = max(high - low, abs(best) / 2)
    bottom, top = axes.get_ylim()
    if margin:
        axes.set_ylim(max(bottom, low - margin), min(top, high + margin))
