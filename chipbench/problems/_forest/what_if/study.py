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
            **{part: self.costs[part] if self.costs else None for part in self.subject.parts},
            "bound": self.bound,
            "gap": relative_gap(self.cost, self.bound),
            "mean_stock": fmean(self.stock) if self.stock else None,
            "peak_stock": max(self.stock, default=None),
        }

    def comparison(self) -> dict[str, Any]:
        """With the instance as it is; empty for a subject whose cases are not compared."""
        keys = {"change": "amount", "least_change": "least", "most_change": "most", "evidence": "evidence"}
        return {key: getattr(self.change, name, None) for key, name in keys.items() if self.subject.finding}

    def to_data(self) -> dict[str, Any]:
        return {
            "settings": {setting.key: setting.text for setting in self.settings},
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
    if row is first or subject.finding is None or row.cost is None or first.cost is None:
        return row
    found = change(
        Range(first.bound, first.cost), Range(row.bound, row.cost), spread, min(subject.cost_unit(base), 1.0)
    )
    return replace(row, change=found, finding=subject.finding(base, instance, row.settings, found))


def table(rows: Sequence[Row]) -> tuple[list[str], list[list[str]], set[str]]:
    """The headers, the cells as text, and the headers of numeric columns."""
    subject = rows[0].subject
    if subject.finding:
        headers = ["case", "status", "cost", "gap", "change", "at least", "at most", "evidence", "uses"]
        return headers, [_compared_cells(row) for row in rows], set(headers[2:7])
    named = {"objective": "cost"} | {part: part for part in subject.parts} | {"gap": "gap"}
    named |= {f"{which}_stock": f"{which} stock, {subject.stock_unit}" for which in ("mean", "peak")}
    if not any(row.figures()["purchases"] for row in rows):
        del named["purchases"]
    keys, texts = _settings(rows)
    cells = [
        [*own, row.status, *((percent if key == "gap" else number)(row.figures()[key]) for key in named)]
        for row, own in zip(rows, texts, strict=True)
    ]
    return [*keys, "status", *named.values()], cells, set(named.values())


def _compared_cells(row: Row) -> list[str]:
    *amounts, evidence = row.comparison().values()
    signed = ("-" if amount is None else f"{'+' * (amount > 0)}{number(amount)}" for amount in amounts)
    figures = number(row.cost), percent(row.figures()["gap"]), *signed
    return [row.title, row.status, *figures, evidence or "-", some(row.used, _MOST_NAMED)]


def _settings(rows: Sequence[Row]) -> tuple[list[str], list[list[str]]]:
    """What is varied, and each case's values for it."""
    own = [{setting.key: setting.text for setting in row.settings} for row in rows]
    keys = list(dict.fromkeys(key for texts in own for key in texts))
    return keys, [[texts.get(key, "") for key in keys] for texts in own]


def to_csv(rows: Sequence[Row]) -> str:
    def figures(row: Row) -> dict[str, object]:
        rounded = {k: round(v, 6) if isinstance(v, float) else v for k, v in (row.figures() | row.comparison()).items()}
        return rounded | ({"used": " ".join(row.used)} if row.subject.used else {})

    keys, texts = _settings(rows)
    headers = [f"vary_{key}" if key in figures(rows[0]) else key for key in keys]
    cells = (
        [*own, row.status, *figures(row).values(), " ".join(row.notes)] for row, own in zip(rows, texts, strict=True)
    )
    return csv_text([*headers, "status", *figures(rows[0]), "reason"], cells, quote="minimal")
