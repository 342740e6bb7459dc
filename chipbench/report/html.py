"""A report as one page.

Its cost is bounded: a fixed number of charts is drawn ahead, and the runs travel as data within a budget, from which
the page draws one screen of the table and one run at a time.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from chipbench.io.wording import count, some
from chipbench.report import charts, page, tables
from chipbench.report.chart import Chart
from chipbench.report.figures import inline_svg
from chipbench.report.layout import Table
from chipbench.report.pictures import CaseFinder, draw_pictures
from chipbench.report.view import View
from chipbench.results.record import Point
from chipbench.results.scores import Score
from chipbench.results.summary import Analysis

_GROUPS_DRAWN = 4
_INSTANCES_DRAWN = 8
_MOST_FINDINGS = 5
_LOG_CHARACTERS = 8_000_000
_TRACE_POINTS = 200_000


@dataclass(frozen=True)
class _Section:
    title: str
    verdict: str
    ranking: Table
    details: list[Table]
    overview: list[tuple[Markup, str]]
    progress: list[tuple[Markup, str]]
    undrawn: int


def html(analysis: Analysis, commands: Sequence[str], case_of: CaseFinder, view: View) -> str:
    runs = [entry.run for entry in analysis.scores]
    log_length = _fair_share([len(run.log) for run in runs], _LOG_CHARACTERS)
    trace_length = max(_fair_share([len(run.trace) for run in runs], _TRACE_POINTS), 2)
    pictures, picture_notes = draw_pictures(analysis, case_of)
    solvers = list(dict.fromkeys(run.solver for run in runs))
    days = sorted({run.started[:10] for run in runs if run.started})
    sizes = {"run": len(runs), "solver": len(solvers), "instance": len({run.instance for run in runs})}
    vs_best = analysis.vs_best()
    return page.render(
        page.TEMPLATES / "report.html.j2",
        title=" vs ".join(solvers) if 1 < len(solvers) < 5 and len("".join(solvers)) < 50 else "Solver comparison",
        facts=[*(count(size, noun) for noun, size in sizes.items()), " to ".join(dict.fromkeys(days[:1] + days[-1:]))],
        verdict=analysis.summary.verdict,
        remarks=tables.remarks(analysis.summary, _MOST_FINDINGS),
        sections=list(_sections(analysis, view)),
        groups_drawn=_GROUPS_DRAWN,
        pictures=pictures,
        picture_notes=picture_notes,
        provenance=tables.provenance_tables(analysis),
        unchecked=some(analysis.summary.unchecked),
        commands=commands,
        cut_logs=sum(len(run.log) > log_length for run in runs),
        thinned_traces=sum(len(run.trace) > trace_length for run in runs),
        runs=[_run_data(entry, vs_best(entry.run), log_length, trace_length) for entry in analysis.scores],
    )


def _sections(analysis: Analysis, view: View) -> Iterator[_Section]:
    share = _INSTANCES_DRAWN // max(min(len(analysis.groups), _GROUPS_DRAWN), 1)
    for index, (group, outcome) in enumerate(zip(analysis.groups, analysis.summary.groups, strict=True)):
        drawn = index < _GROUPS_DRAWN
        progress = list(charts.instance_charts(analysis, group))
        shown = progress[: share if drawn else 0]
        ranking, *details = tables.group_tables(analysis, index, view)
        yield _Section(
            group.title,
            outcome.verdict,
            ranking,
            details,
            list(map(_figure, charts.overview_charts(analysis, group, view))) if drawn else [],
            list(map(_figure, shown)),
            len(progress) - len(shown),
        )


def _figure(chart: Chart) -> tuple[Markup, str]:
    return inline_svg(chart.svg(), chart.title), chart.caption


def _fair_share(lengths: Sequence[int], budget: int) -> int:
    """The greatest length to which the longest can be cut so that all fit the budget."""
    for place, length in enumerate(sorted(lengths)):
        if length > (share := budget // (len(lengths) - place)):
            return share
        budget -= length
    return max(lengths, default=0)


def _run_data(entry: Score, vs_best: float | None, log_length: int, trace_length: int) -> dict[str, object]:
    run, cut = entry.run, max(len(entry.run.log) - log_length, 0)
    copied = "instance solver seed objective bound gap seconds time_limit message host started ended disturbed"
    return {key: getattr(run, key) for key in f"{copied} build_seconds cpu_seconds peak_memory_mb".split()} | {
        "status": entry.status,
        "vs_best": vs_best,
        "primal_gap": entry.primal_gap,
        "integral": None if run.outside else round(entry.primal_integral, 4),
        "primal_dual_integral": None if run.bound is None else round(entry.primal_dual_integral, 4),
        "root_gap": entry.root_gap,
        "metrics": list(run.metrics.items()),
        "parameters": list(run.parameters.items()),
        "hash": run.instance_hash[:12],
        "trace": _thinned(run.trace, trace_length),
        "log": f"[{cut:,} characters are left out]\n" * bool(cut) + run.log[cut:],
    }


def _thinned(trace: Sequence[Point], length: int) -> Sequence[Point]:
    if len(trace) <= length:
        return trace
    return [trace[step * (len(trace) - 1) // (length - 1)] for step in range(length)]
