"""The cases of a study with their best plans, as a table and as data."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from chipbench import Violation
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.schema import Instance, Solution
from chipbench.problems.planning.stock import closing_stocks
from chipbench.problems.planning.units import cost_unit
from chipbench.problems.planning.what_if.variations import Setting, title
from chipbench.toolkit.commands import OPTIMAL_GAP, Attempt, clearly_above, relative_gap
from chipbench.toolkit.documents import to_data
from chipbench.toolkit.tables import csv_text, number, percent

PARTS = ("holding", "moves", "purchases")


@dataclass(frozen=True)
class Row:
    """One case. ``status`` is its run's, unless it has a plan."""

    settings: Sequence[Setting]
    status: str
    message: str = ""
    reasons: Sequence[Violation] = ()
    plan: Solution | None = None
    costs: Mapping[str, float] | None = None
    bound: float | None = None
    stock: Sequence[float] = ()

    @property
    def title(self) -> str:
        return title(self.settings)

    @property
    def cost(self) -> float | None:
        return sum(self.costs.values()) if self.costs else None

    @property
    def notes(self) -> list[str]:
        """The largest reason comes first."""
        reasons = sorted(self.reasons, key=lambda reason: -(reason.amount or 0.0))
        return [reason.message for reason in reasons] or [self.message] * bool(self.message)

    def figures(self) -> dict[str, float | None]:
        return {
            "objective": self.cost,
            **{part: self.costs[part] if self.costs else None for part in PARTS},
            "bound": self.bound,
            "gap": relative_gap(self.cost, self.bound),
            "mean_stock": fmean(self.stock) if self.stock else None,
            "peak_stock": max(self.stock, default=None),
        }

    def to_data(self) -> dict[str, Any]:
        return {
            "settings": {setting.name: setting.text for setting in self.settings},
            "status": self.status,
            **{key: value for key, value in self.figures().items() if key not in PARTS},
            "costs": dict(self.costs or {}),
            "stock": list(self.stock),
            "message": self.message,
            "reasons": [asdict(reason) for reason in self.reasons],
            "solution": to_data(self.plan) if self.plan else None,
        }


def best_row(settings: Sequence[Setting], instance: Instance, run: Attempt, plans: Sequence[Solution]) -> Row | None:
    """A case with the cheapest of ``plans`` that works for it, so that no case looks dear by its solver's bad luck."""
    verdicts = [(verdict, plan) for plan in plans if (verdict := check(instance, plan)).feasible]
    if not verdicts:
        return None
    unit = min(cost_unit(instance), 1.0)
    verdict, plan = min(verdicts, key=lambda pair: round(pair[0].objective / unit, 6))
    stock = [max(round(closing, 9), 0.0) + 0.0 for closing in closing_stocks(instance, plan.weeks)]
    if run.status == "infeasible" or (run.bound is not None and clearly_above(run.bound, verdict.objective, unit)):
        return Row(
            settings, "invalid", "Another case's plan refutes the solver's claim.", (), plan, verdict.costs, None, stock
        )
    if run.status in ("invalid", "error"):
        return Row(settings, run.status, run.message, (), plan, verdict.costs, None, stock)
    bound = None if run.bound is None else min(run.bound, verdict.objective)
    gap = relative_gap(verdict.objective, bound, unit)
    status = "optimal" if gap is not None and gap <= OPTIMAL_GAP else "feasible"
    return Row(settings, status, "", (), plan, verdict.costs, bound, stock)


def table(rows: Sequence[Row]) -> tuple[list[str], list[list[str]], set[str]]:
    """The headers, the cells as text, and the headers of numeric columns."""
    headers = {"objective": "cost", "holding": "holding", "moves": "moves", "purchases": "purchases", "gap": "gap"}
    headers |= {"mean_stock": "mean stock, m³", "peak_stock": "peak stock, m³"}
    if not any(row.figures()["purchases"] for row in rows):
        del headers["purchases"]
    cells = [
        [setting.text for setting in row.settings]
        + [row.status]
        + [(percent if key == "gap" else number)(row.figures()[key]) for key in headers]
        for row in rows
    ]
    return [*(setting.name for setting in rows[0].settings), "status", *headers.values()], cells, set(headers.values())


def to_csv(rows: Sequence[Row]) -> str:
    def cells(row: Row) -> list[object]:
        figures = (None if value is None else round(value, 6) for value in row.figures().values())
        return [*(setting.text for setting in row.settings), row.status, *figures, " ".join(row.notes)]

    headers = [*(setting.name for setting in rows[0].settings), "status", *rows[0].figures(), "reason"]
    return csv_text(headers, map(cells, rows), quote="minimal")
