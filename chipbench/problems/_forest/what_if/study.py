"""The cases of a study with their best plans, as a table and as data."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from statistics import fmean
from typing import Any

from chipbench import Violation
from chipbench.problems._forest.what_if.change import Change, Range, change
from chipbench.problems._forest.what_if.settings import Setting, title
from chipbench.problems._forest.what_if.subject import Subject
from chipbench.toolkit.commands import OPTIMAL_GAP, Attempt, clearly_above, relative_gap
from chipbench.toolkit.documents import to_data
from chipbench.toolkit.tables import csv_text, number, percent, some

_MOST_NAMED = 8


@dataclass(frozen=True)
class Row:
    """One case. ``status`` is its run's, unless it has a plan."""

    subject: Subject = field(repr=False)
    settings: Sequence[Setting]
    status: str
    message: str = ""
    reasons: Sequence[Violation] = ()
    plan: Any = None
    costs: Mapping[str, float] | None = None
    bound: float | None = None
    stock: Sequence[float] = ()
    used: Sequence[str] = ()
    change: Change | None = None
    finding: str = ""
    base: bool = False
    """Whether it is the instance as it is, with which the others are compared."""

    @property
    def title(self) -> str:
        return title(self.settings)

    @property
    def label(self) -> str:
        return self.title + " (base)" * self.base

    @property
    def relative_change(self) -> float | None:
        if self.change is None or self.cost is None or (before := self.cost - self.change.amount) <= 0:
            return None
        return self.change.amount / before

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
            **{part: self.costs[part] if self.costs else None for part in self.subject.parts},
            "bound": self.bound,
            "gap": relative_gap(self.cost, self.bound),
            "mean_stock": fmean(self.stock) if self.stock else None,
            "peak_stock": max(self.stock, default=None),
        }

    def comparison(self) -> dict[str, Any]:
        """With the instance as it is."""
        keys = {"change": "amount", "least_change": "least", "most_change": "most", "evidence": "evidence"}
        return {key: getattr(self.change, name, None) for key, name in keys.items()}

    def to_data(self) -> dict[str, Any]:
        return {
            "settings": {setting.key: setting.text for setting in self.settings},
            "base": self.base,
            "status": self.status,
            **{key: value for key, value in self.figures().items() if key not in self.subject.parts},
            **self.comparison(),
            **({"finding": self.finding, "used": list(self.used)} if self.subject.finding else {}),
            "costs": dict(self.costs or {}),
            "stock": list(self.stock),
            "message": self.message,
            "reasons": [asdict(reason) for reason in self.reasons],
            "solution": to_data(self.plan) if self.plan else None,
        }


def best_row(case: Row, base: Any, instance: Any, run: Attempt, plans: Sequence[Any]) -> Row:
    """The case with the cheapest of ``plans`` that works for it, so that none looks dear by its solver's bad luck."""
    subject = case.subject
    verdicts = [(verdict, plan) for plan in plans if (verdict := subject.check(instance, plan)).feasible]
    if not verdicts:
        return case
    unit, committed = min(subject.cost_unit(instance), 1.0), subject.committed(base, case.settings)
    verdict, plan = min(verdicts, key=lambda pair: round(pair[0].objective / unit, 6))
    costs = {part: cost + committed.get(part, 0.0) for part, cost in verdict.costs.items()}
    stock = [max(round(closing, 9), 0.0) + 0.0 for closing in subject.stocks(instance, plan)]
    used = subject.used(instance, plan) if subject.used else ()
    row = replace(case, message="", reasons=(), plan=plan, costs=costs, stock=stock, used=used)
    if run.status == "infeasible" or (run.bound is not None and clearly_above(run.bound, verdict.objective, unit)):
        return replace(row, status="invalid", message="Another case's plan refutes the solver's claim.")
    if run.status in ("invalid", "error"):
        return replace(row, status=run.status, message=run.message)
    bound = None if run.bound is None else min(run.bound, verdict.objective) + sum(committed.values())
    gap = relative_gap(row.cost, bound, unit)
    return replace(row, status="optimal" if gap is not None and gap <= OPTIMAL_GAP else "feasible", bound=bound)


def compared(row: Row, first: Row, base: Any, instance: Any, spread: float) -> Row:
    """A case with its change from the instance as it is, if both have plans."""
    subject = row.subject
    if row is first or row.cost is None or first.cost is None:
        return row
    found = change(
        Range(first.bound, first.cost), Range(row.bound, row.cost), spread, min(subject.cost_unit(base), 1.0)
    )
    finding = subject.finding(base, instance, row.settings, found) if subject.finding else ""
    return replace(row, change=found, finding=finding)


def table(rows: Sequence[Row]) -> tuple[list[str], list[list[str]], set[str]]:
    """The headers, the cells as text, and the headers of numeric columns."""
    cells = [_cells(row) for row in rows]
    if not any(row.figures()["purchases"] for row in rows):
        cells = [{header: cell for header, cell in own.items() if header != "purchases"} for own in cells]
    headers = list(cells[0])
    return headers, [list(own.values()) for own in cells], set(headers) - {"case", "status", "evidence", "uses"}


def _cells(row: Row) -> dict[str, str]:
    """What a phone must show comes first."""
    subject, figures = row.subject, row.figures()
    *amounts, evidence = row.comparison().values()
    amount, least, most = map(signed, amounts)
    share = "-" if row.relative_change is None else "+" * (row.relative_change > 0) + percent(row.relative_change)
    cells = {"case": row.label, "cost": number(row.cost), "change": "base" if row.base else amount, "in %": share}
    cells |= {"evidence": evidence or "-", "status": row.status, "gap": percent(figures["gap"])}
    if subject.finding:
        return cells | {"at least": least, "at most": most, "uses": some(row.used, _MOST_NAMED)}
    cells |= {part: number(figures[part]) for part in subject.parts}
    return cells | {
        f"{kind} stock, {subject.stock_unit}": number(figures[f"{kind}_stock"]) for kind in ("mean", "peak")
    }


def signed(amount: float | None) -> str:
    return "-" if amount is None else f"{'+' * (amount > 0)}{number(amount)}"


def _settings(rows: Sequence[Row]) -> tuple[list[str], list[list[str]]]:
    """What is varied, and each case's values for it."""
    own = [{setting.key: setting.text for setting in row.settings} for row in rows]
    keys = list(dict.fromkeys(key for texts in own for key in texts))
    return keys, [[texts.get(key, "") for key in keys] for texts in own]


def to_csv(rows: Sequence[Row]) -> str:
    def figures(row: Row) -> dict[str, object]:
        every = row.figures() | {"reason": " ".join(row.notes)} | row.comparison() | {"base": "yes" * row.base}
        rounded = {key: round(value, 6) if isinstance(value, float) else value for key, value in every.items()}
        return rounded | ({"used": " ".join(row.used)} if row.subject.used else {})

    keys, texts = _settings(rows)
    headers = [f"vary_{key}" if key in figures(rows[0]) else key for key in keys]
    cells = ([*own, row.status, *figures(row).values()] for row, own in zip(rows, texts, strict=True))
    return csv_text([*headers, "status", *figures(rows[0])], cells, quote="minimal")
