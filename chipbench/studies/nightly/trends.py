"""The nightly's page, with a chart of each series over its last nights."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from markupsafe import Markup
from matplotlib.ticker import FuncFormatter, MaxNLocator

from chipbench.report.figures import COLOURS, drawing, inline_svg, label
from chipbench.report.page import render
from chipbench.studies.nightly.excess import used_limit
from chipbench.studies.nightly.series import RATE_SUFFIX, Reading
from chipbench.studies.nightly.summary import HEADERS, NUMERIC, Digest, Row, heading, seconds
from chipbench.studies.nightly.wording import what_changed

NIGHTS_SHOWN = 60
_TEMPLATE = Path(__file__).with_name("nightly.html.j2")
_PANELS = {"objective": "Objective", "bound": "Bound", "seconds": "CPU time"}
_PANEL_OF = {"objective": "objective", "bound": "bound", "time": "seconds", "time_to_target": "seconds"}
_FLAGGED = {"marker": "X", "color": COLOURS[1], "markersize": 8, "linestyle": ""}
_ACCEPTED = {"color": COLOURS[2], "linestyle": ":"}


def page(digest: Digest) -> str:
    return render(
        _TEMPLATE,
        digest=digest,
        night=digest.night,
        headers=HEADERS,
        numeric=NUMERIC,
        heading=heading,
        what_changed=what_changed,
        charts=[_series_chart(row) for row in digest.rows],
        machine=_machine_chart(digest),
    )


def _series_chart(row: Row) -> Markup | None:
    """Quality and time side by side. The bound is drawn if it is not simply the objective."""
    readings = [*row.past, row.tonight][-NIGHTS_SHOWN:]
    levels = {level: {r.night: v for r in readings if (v := getattr(r, level)) is not None} for level in _PANELS}
    if all(abs(levels["objective"].get(n, 0) - v) <= 1e-6 * abs(v) for n, v in levels["bound"].items()):
        del levels["bound"]
    if rate := _rate_to_show(row.tonight):
        levels[rate] = {r.night: r.rates[rate] for r in readings if rate in r.rates}
        del levels["seconds"]  # such a search uses its whole limit
    if not (levels := {level: points for level, points in levels.items() if points}):
        return None
    with drawing(5.0, 1.8) as figure:
        for axes, (level, points) in zip(_panels(figure, len(levels)), levels.items(), strict=True):
            _trend(
                axes,
                _PANELS.get(level) or label(level.removesuffix(RATE_SUFFIX).replace("_", " ").capitalize(), 14) + "/s",
                points,
                level == "seconds",
            )
            _mark(axes, level, points, readings, row.usual(level))
        return inline_svg(figure, f"{row.tonight.title}, night by night")


def _rate_to_show(tonight: Reading) -> str | None:
    """The one with a finding, or else the first; none for a solver that finishes, whose time says more."""
    flagged = [finding.measure for finding in tonight.findings if finding.measure in tonight.rates]
    stopped = any(used_limit(trial) for sample in tonight.measured for trial in sample)
    return next(iter(flagged or (tonight.rates if stopped else ())), None)


def _panel_of(measure: str, panel: str) -> str:
    """A finding about no figure marks every panel."""
    return measure if measure.endswith(RATE_SUFFIX) else _PANEL_OF.get(measure, panel)


def _machine_chart(digest: Digest) -> Markup | None:
    paces = {night.number: night.pace for night in [*digest.earlier, digest.night][-NIGHTS_SHOWN:] if night.pace}
    if not paces:
        return None
    with drawing(5.0, 1.8) as figure:
        cpu, wall = _panels(figure, 2)
        _trend(cpu, "CPU time", {night: pace.cpu for night, pace in paces.items()}, True)
        _trend(wall, "Wall time", {night: pace.cpu * pace.crowding for night, pace in paces.items()}, True)
        return inline_svg(figure, "The reference job, night by night")


def _panels(figure: Any, count: int) -> Any:
    """With fixed margins, which take half the time of fitted ones."""
    figure.set_layout_engine("none")
    margins = {"left": 0.11, "right": 0.99, "bottom": 0.15, "top": 0.85, "wspace": 0.17 * count}
    return figure.subplots(1, count, squeeze=False, gridspec_kw=margins)[0]


def _trend(axes: Any, title: str, points: Mapping[int, float], is_time: bool) -> None:
    """Time starts at 0 and quality spans at least 2%, so that noise looks as small as it is."""
    axes.plot(list(points), list(points.values()), color=COLOURS[0], marker="o", markersize=3)
    low, high = min(points.values()), max(points.values())
    margin = max((high - low) * 0.2, abs(high) * 0.01, 1e-9)
    axes.set(title=title, xlim=(min(points) - 0.6, max(points) + 0.6))
    axes.set_ylim((0, high * 1.2) if is_time else (low - margin, high + margin))
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(3))
    axes.yaxis.set_major_formatter(
        FuncFormatter(lambda y, _: seconds(y) if is_time and y else f"{y:.6g}" if y < 1e6 else f"{y / 1e6:.6g}M")
    )
    axes.tick_params(labelsize=8, length=0)


def _mark(axes: Any, level: str, points: Mapping[int, float], readings: Sequence[Reading], usual: float | None) -> None:
    if usual is not None:
        axes.axhline(usual, color="#6b7280", linewidth=0.8, linestyle="--", zorder=1)
    standing = ((r.night, _panel_of(f.measure, level)) for r in readings for f in r.findings if not f.accepted)
    flagged = [night for night, panel in standing if panel == level and night in points]
    axes.plot(flagged, [points[night] for night in flagged], **_FLAGGED)
    for night in (reading.night for reading in readings if reading.accepted):
        axes.axvline(night, **_ACCEPTED)
