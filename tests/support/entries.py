"""Fills in the entry sheets of a plan's workbook, as a planner would."""

import copy

from chipbench.io.workbooks import Grid, read_grids
from tests.support.sheets import write_workbook


class Workbook:
    """``sheets["work"]`` is a list of rows, each a dict by header. The sheets that are not read are lost."""

    def __init__(self, path):
        self.path, grids = path, {grid.name: grid.rows for grid in read_grids(path)}
        self.hidden = grids["chipbench"]
        self.tops = {name[6:]: rows[:2] for name, rows in grids.items() if name.startswith("Enter ")}
        self.sheets = {
            name: [dict(zip(top[1], row, strict=False)) for row in grids[f"Enter {name}"][2:] if any(row)]
            for name, top in self.tops.items()
        }

    def copy(self, path):
        twin = copy.deepcopy(self)
        twin.path = path
        return twin

    def rows(self, sheet, **cells):
        return [row for row in self.sheets[sheet] if all(row[key] == value for key, value in cells.items())]

    def enter(self, sheet, entries, **cells):
        """In every row that has these cells. There must be one."""
        rows = self.rows(sheet, **cells)
        assert rows, (sheet, cells)
        for row in rows:
            row.update(entries)
        return self

    def add(self, sheet, row):
        self.sheets[sheet].append(dict.fromkeys(self.tops[sheet][1], "") | row)
        return self

    def grids(self):
        """As if it were saved and read."""
        return [Grid(self.path, name, rows) for name, rows in self._cells().items()]

    def save(self):
        return write_workbook(self.path, self._cells())

    def _cells(self):
        body = {
            name: [[row.get(key, "") for key in self.tops[name][1]] for row in rows]
            for name, rows in self.sheets.items()
        }
        sheets = {f"Enter {name}": self.tops[name] + rows for name, rows in body.items()}
        return sheets | {"chipbench": self.hidden}
