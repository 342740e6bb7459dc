"""For self-contained pages and their charts."""

from chipbench.report.figures import COLOURS, drawing, inline_svg, label, series_style, svg_document
from chipbench.report.page import render

__all__ = ["COLOURS", "drawing", "inline_svg", "label", "render", "series_style", "svg_document"]
