"""Charts in one style, legible in print and to the colour-blind, as SVG and PDF."""

import hashlib
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from markupsafe import Markup, escape
from matplotlib.figure import Figure

from chipbench.io.escaping import one_line

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#222222", "#e69f00", "#56b4e9")
"""Okabe and Ito's, without the yellow. The three cycles differ in length, so that combinations are slow to repeat."""
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
DASHES = ("-", (0, (5, 2)), (0, (1, 1.2)), (0, (6, 1.5, 1, 1.5)), (0, (3, 1, 1, 1, 1, 1)))

_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "chipbench",
    "pdf.fonttype": 42,  # TrueType, since publishers refuse Type 3
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#6b7280",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "grid.color": "#e5e7eb",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.handlelength": 3.2,
    "lines.linewidth": 1.5,
    "lines.markersize": 4.5,
}
_TAG = re.compile(r"<[^>]*>")
_REFERENCE = re.compile(r' id="|href="#|url\(#')


def series_style(index: int) -> dict[str, Any]:
    """The keywords of ``Axes.plot`` for the series with this number."""
    cycles: dict[str, Any] = {"color": COLOURS, "marker": MARKERS, "linestyle": DASHES}
    return {keyword: cycle[index % len(cycle)] for keyword, cycle in cycles.items()}


def label(text: object, most: int = 44) -> str:
    """A user's text for a chart: one line, with its middle left out if it is long."""
    line = one_line(text)
    return line if len(line) <= most else f"{line[: most // 2]}…{line[1 - most // 2 :]}"


@contextmanager
def drawing(width: float = 5.0, height: float = 3.2) -> Iterator[Figure]:
    """A figure of this size in inches. Draw it and turn it into SVG within the block, where ``$`` is no markup.

    A missing glyph is no fault, since the reader's fonts draw the text. Log axes label their ticks with markup, so give
    them a formatter.
    """
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied|Matplotlib currently does")
        yield Figure(figsize=(width, height), layout="constrained")


def svg_document(figure: Figure) -> str:
    """The content of an SVG file. The same figure always gives the same text."""
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    text = buffer.getvalue()
    return text[text.index("<svg") :]


def pdf_document(figure: Figure) -> bytes:
    """The content of a PDF file, with its fonts embedded. The same figure always gives the same bytes."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="pdf", metadata=dict.fromkeys(("Creator", "Producer", "CreationDate")))
    return buffer.getvalue()


def inline_svg(figure: Figure | str, description: str) -> Markup:
    """A figure, or what ``svg_document`` made of one, to be placed in a page. Never give it a plugin's SVG."""
    text = figure if isinstance(figure, str) else svg_document(figure)
    prefix = "c" + hashlib.sha256((description + text).encode(errors="replace")).hexdigest()[:6]
    text = re.sub(r"<style.*?</style>", "", text)  # in a page it would style everything
    text = _TAG.sub(lambda tag: _REFERENCE.sub(rf"\g<0>{prefix}", tag[0]), text)
    return Markup(text.replace("<svg", f'<svg class="chart" role="img" aria-label="{escape(description)}"', 1))
