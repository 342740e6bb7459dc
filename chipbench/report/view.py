"""What a request asks of the tables and charts, checked against the runs."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from chipbench.errors import InputError, did_you_mean
from chipbench.report.attributes import Attribute, attribute_named
from chipbench.report.columns import Column, column_named
from chipbench.report.request import ReportRequest
from chipbench.results.summary import Analysis


@dataclass(frozen=True)
class View:
    """What is left empty is chosen for each group."""

    columns: Sequence[Column] = ()
    group_by: Sequence[Attribute] = ()
    baseline: str | None = None
    scatter: Sequence[str] = ()
    size: Attribute | None = None

    @staticmethod
    def of(request: ReportRequest, analysis: Analysis) -> "View":
        if not analysis.groups:  # that nothing was measured is the finding, and not that it has no such column
            return View()
        runs = [entry.run for entry in analysis.scores]
        metrics = dict.fromkeys(name for run in runs for name in run.metrics)
        ranked = dict.fromkeys(solver for group in analysis.groups for solver in group.cells)
        columns = [column_named(name, metrics) for name in _listed(request.columns)]
        known = {*ranked, *request.rename}
        scatter = [_solver(name, ranked, request.rename, "--scatter") for name in _pair_named(request.scatter, known)]
        if scatter and (len(scatter) != 2 or not any(len(g.cells.keys() & scatter) == 2 for g in analysis.groups)):
            raise InputError("--scatter takes two solvers that are ranked together. Write --scatter A,B.")
        size = attribute_named(request.size, runs, "--size") if request.size else None
        if size and not size.sizes(runs):
            raise InputError(f"--size: {size.name!r} is not a number. Name a parameter or a metric that is.")
        return View(
            columns=list({column.header: column for column in columns}.values()),
            group_by=[attribute_named(name, runs, "--group-by") for name in _listed(request.group_by)],
            baseline=_solver(request.baseline, ranked, request.rename, "--baseline") if request.baseline else None,
            scatter=scatter,
            size=size,
        )

    def pair(self, ranking: Sequence[str]) -> tuple[str, str] | None:
        """The solvers of a scatter plot: those asked for, or the baseline and the best other, or the best two."""
        wanted = self.scatter or dict.fromkeys([self.baseline or "", *ranking])
        present = [solver for solver in wanted if solver in ranking]
        return (present[0], present[1]) if len(present) > 1 else None


def _pair_named(entries: Sequence[str], solvers: Collection[str]) -> list[str]:
    """Either name in ``A,B`` may hold commas of its own, as in "HiGHS, tight"."""
    if len(entries) == 1:
        parts = entries[0].split(",")
        for cut in range(1, len(parts)):
            pair = [",".join(half).strip() for half in (parts[:cut], parts[cut:])]
            if all(name in solvers for name in pair):
                return pair
    return _listed(entries, solvers)


def _listed(entries: Sequence[str], whole: Collection[str] = ()) -> list[str]:
    """Each entry is a list with commas, unless it is one of ``whole``."""
    parts = (part for entry in entries for part in ([entry] if entry in whole else map(str.strip, entry.split(","))))
    return list(dict.fromkeys(filter(None, parts)))


def _solver(name: str, ranked: Collection[str], renames: Mapping[str, str], flag: str) -> str:
    """By its new name, or its old one."""
    if (found := name if name in ranked else renames.get(name, name)) not in ranked:
        raise InputError(f"{flag}: {name!r} is not among the solvers that are ranked. {did_you_mean(name, ranked)}")
    return found
