"""The files of a report. A format's libraries are loaded only if it is asked for."""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path

from chipbench.report import papers
from chipbench.report.pictures import CaseFinder
from chipbench.report.request import Content, ReportRequest
from chipbench.report.tables import notices
from chipbench.results.summary import Analysis, Evidence


def report_files(
    request: ReportRequest, evidence: Evidence, analysis: Analysis, case_of: CaseFinder
) -> Iterator[tuple[Path, Content]]:
    if request.json_file:
        yield request.json_file, partial(_json, evidence, analysis)
    if request.csv:
        yield request.csv, partial(papers.runs_csv, analysis)
    if request.markdown:
        yield request.markdown, partial(papers.markdown, analysis, evidence.commands)
    if request.latex:
        yield request.latex, partial(papers.latex, analysis)
    if request.html:
        yield request.html, partial(_html, evidence, analysis, case_of)


def _json(evidence: Evidence, analysis: Analysis) -> str:
    summary = asdict(analysis.summary) | {"unfinished": evidence.unfinished, "commands": evidence.commands}
    return json.dumps({"runs": [entry.run.to_data() for entry in analysis.scores], "summary": summary}, indent=1) + "\n"


def _html(evidence: Evidence, analysis: Analysis, case_of: CaseFinder) -> str:
    from chipbench.report.html import html

    return html(analysis, evidence.commands, case_of)


def chart_files(folder: Path, analysis: Analysis) -> Iterator[tuple[Path, Content]]:
    """Names begin with the number of the group. An instance's chart is numbered too, since names may collide."""
    from chipbench.report import charts

    origin, notes = {entry.run.instance: entry.run.origin for entry in analysis.scores}, notices(analysis.summary)
    for number, group in enumerate(analysis.groups, start=1):
        for chart in charts.overview_charts(analysis, group):
            yield folder / f"{number}-{chart.name}.svg", partial(chart.svg, notes)
        for place, chart in enumerate(charts.instance_charts(analysis, group), start=1):
            name = re.sub("[^A-Za-z0-9-]+", "_", chart.name)[:60]
            yield folder / f"{number}-instance-{place}-{name}.svg", partial(chart.svg, [*notes, origin[chart.name]])
