"""For spreadsheets: reading them as people save them, and writing xlsx."""

from chipbench.io.workbooks import Cell, Grid, as_text, damage, read_grids, workbook_bytes, write_cell

__all__ = ["Cell", "Grid", "as_text", "damage", "read_grids", "workbook_bytes", "write_cell"]
