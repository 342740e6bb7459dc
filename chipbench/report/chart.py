"""A chart that is drawn only when it is asked for, and the axes that charts share."""

import math
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from chipbench.report.figures import drawing, label, pdf_document, svg_document

Styles = Mapping[str, Mapping[str, Any]]
Which = Literal["x", "y"]
GREY = "#9ca3af"


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    caption: str
    styles: Styles
    """Of the series in its legend."""
    plot: Callable[[Axes, Styles], None]

    def svg(self, notices: Sequence[str] = ()) -> str:
        with self._drawn(notices) as figure:
            return svg_document(figure)

    def pdf(self, notices: Sequence[str] = ()) -> bytes:
        with self._drawn(notices) as figure:
            return pdf_document(figure)

    @contextmanager
    def _drawn(self, notices: Sequence[str]) -> Iterator[Figure]:
        names = list(map(label, self.styles))
        columns = max(1, min(4, 62 // (9 + max(map(len, names), default=0))))
        footer = [line for notice in notices for line in textwrap.wrap(label(notice, 2000), 100)]
        height = 2.9 + 0.2 * math.ceil(len(names) / columns) if names else 3.5
        with drawing(5.0, height) as figure:
            axes = figure.add_subplot()
            self.plot(axes, self.styles)
            axes.set_title(label(self.title, 60), fontweight="bold")
            if keys := [Line2D([], [], **style) for style in self.styles.values()]:
                figure.legend(keys, names, loc="outside lower center", ncols=columns, columnspacing=1.2)
            if footer:
                figure.set_figheight(height + 0.11 * len(footer))
                figure.suptitle("\n".join(footer), fontsize=6.5, x=0.01, ha="left")
            yield figure


def log_axis(axes: Axes, which: Which, words: str, low: float, high: float) -> None:
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high), f"{which}label": words})
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axis.set_major_formatter("{x:,g}")
    axes.minorticks_off()


def gap_axis(axes: Axes, which: Which, highest: float, words: str = "primal gap") -> None:
    """Logarithmic above 0.1%, and linear below, so that 0 has a place."""
    getattr(axes, f"set_{which}scale")("symlog", linthresh=0.001, linscale=0.6)
    marks = {0: "0", 0.001: "0.1%", 0.01: "1%", 0.1: "10%", 1: "100%"}
    getattr(axes, f"set_{which}ticks")(list(marks), list(marks.values()))
    axes.set(**{f"{which}lim": (-0.0002, 1.4 * max(highest, 0.001)), f"{which}label": words})
    axes.minorticks_off()
