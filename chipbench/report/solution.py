"""What `chipbench show` says of a solution to any problem."""

from collections.abc import Callable, Mapping
from typing import Any

from chipbench.catalog.cases import Case
from chipbench.catalog.proof import Proof
from chipbench.io.wording import number, percent
from chipbench.plugin.problem import Verdict
from chipbench.results.record import OPTIMAL_GAP, clearly_above, relative_gap


def gap_sentence(case: Case, verdict: Verdict, proof: Proof | None) -> str:
    """The proven gap and who proved it, or why there is none to state. Empty for an infeasible solution."""
    if not verdict.feasible:
        return ""
    if proof is None:
        return "No gap is proven: the file records no bound."
    if proof.instance_hash != case.hash:
        return "No gap is proven: the instance has changed since the bound was recorded. Solve it again."
    objective, bound = case.sign * verdict.objective, case.sign * proof.bound
    beyond, better = ("above", "costs less") if case.sign > 0 else ("below", "reaches more")
    if clearly_above(bound, objective, case.cost_unit):
        return f"No gap is proven: the bound recorded for {proof.solver} is {beyond} the checked cost, so it is wrong."
    gap = relative_gap(objective, bound, case.cost_unit)
    if gap is not None and gap <= OPTIMAL_GAP:
        return f"Proven optimal by {proof.solver}: no solution {better}."
    floor = f"{proof.solver} proved that no solution {better} than {number(proof.bound)}."
    return floor if gap is None else f"The proven gap is {percent(gap) if gap >= 1e-4 else 'below 0.01%'}: {floor}"


def plain_views(case: Case, solution: Any, verdict: Verdict, gap: str) -> Mapping[str, Callable[[], str | bytes]]:
    """For a problem with no views of its own: a page of the verdict, the costs and the problem's picture."""

    def html() -> str:
        from chipbench.report.page import TEMPLATES, render

        draw = case.problem.picture
        picture = draw(case.instance, solution) if draw and verdict.feasible else None
        return render(TEMPLATES / "solution.html.j2", instance=case.instance, verdict=verdict, gap=gap, picture=picture)

    return {"html": html}
