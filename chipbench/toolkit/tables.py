"""For text and CSV: tables, and numbers in words."""

from chipbench.io.delimited import csv_text
from chipbench.io.escaping import one_line
from chipbench.io.wording import count, number, percent, some
from chipbench.report.terminal import text_table

__all__ = ["count", "csv_text", "number", "one_line", "percent", "some", "text_table"]
