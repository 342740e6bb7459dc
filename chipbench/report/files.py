"""The files of a report. A format's libraries are loaded only if it is asked for."""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path

from chipbench.report import papers
from chipbench.report.by_column import grouped_data
from chipbench.report.latex import latex
from chipbench.report.pictures import CaseFinder
from chipbench.report.request import Content, ReportRequest
from chipbench.report.tables import notices
from chipbench.report.view import View
from chipbench.results.baseline import against_baseline, ratio
from chipbench.results.summary import Analysis, Evidence


def report_files(
    request: ReportRequest, evidence: Evidence, analysis: Analysis, view: View, case_of: CaseFinder
) -> Iterator[tuple[Path, Content]]:
    if request.json_file:
        yield request.json_file, partial(_json, evidence, analysis, view)
    if request.csv:
        yield request.csv, partial(papers.runs_csv, analysis)
    if request.markdown:
        yield request.markdown, partial(papers.markdown, analysis, evidence.commands, view)
    if request.latex:
        yield request.latex, partial(latex, analysis, view, request.latex.stem)
    if request.html:
        yield request.html, partial(_html, evidence, analysis, view, case_of)


def _json(evidence: Evidence, analysis: Analysis, view: View) -> str:
    summary = asdict(analysis.summary)
    summary |= {"unfinished": evidence.unfinished, "commands": evidence.commands}
    for index, group in enumerate(analysis.groups):
        solvers, outcome = [standing.solver for standing in analysis.ranking(index)], summary["groups"][index]
        if view.baseline:
            tests = against_baseline(group, solvers, view.baseline)
            outcome["baseline"] = [asdict(test) | {"ties": test.ties, "ratio": ratio(test)} for test in tests]
        if view.group_by:
            outcome["grouped"] = {by.name: grouped_data(group, solvers, by, view.columns) for by in view.group_by}
    return json.dumps({"runs": [entry.run.to_data() for entry in analysis.scores], "summary": summary}, indent=1) + "\n"


def _html(evidence: Evidence, analysis: Analysis, view: View, case_of: CaseFinder) -> str:
    from chipbench.report.html import html

    return html(analysis, evidence.commands, case_of, view)


def chart_files(request: ReportRequest, analysis: Analysis, view: View) -> Iterator[tuple[Path, Content]]:
    """Names begin with the number of the group. An instance's chart is numbered too, since names may collide."""
    if not request.folders:
        return
    from chipbench.report import charts

    origin, notes = {entry.run.instance: entry.run.origin for entry in analysis.scores}, notices(analysis.summary)
    for number, group in enumerate(analysis.groups, start=1):
        named = {chart.name: (chart, notes) for chart in charts.overview_charts(analysis, group, view)}
        for place, chart in enumerate(charts.instance_charts(analysis, group), start=1):
            name = re.sub("[^A-Za-z0-9-]+", "_", chart.name)[:60]
            named[f"instance-{place}-{name}"] = chart, [*notes, origin[chart.name]]
        for name, (chart, footer) in named.items():
            for suffix, folder in request.folders.items():
                yield folder / f"{number}-{name}.{suffix}", partial(chart.pdf if suffix == "pdf" else chart.svg, footer)
