"""The reports that a study file asks for."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, get_origin

from chipbench.catalog.cases import Case
from chipbench.errors import InputError
from chipbench.report.request import ReportRequest, make_report
from chipbench.results.summary import Evidence

_ENGINE_METRICS = "rows", "columns", "nonzeros", "integers", "nodes", "lp_iterations", "root_bound"
_FLAG = re.compile(r"^--([a-z-]+)")
_ELSEWHERE = {
    "instances": "To report on some of the study's instances, use only_instance.",
    "plugins_dir": "Give plugins_dirs at the top of the file.",
}


def report_table(given: Any) -> Any:
    """As elsewhere in the file, one name needs no list. Raises a ``ValueError`` for what a study has no use for."""
    if not isinstance(given, dict):
        return given
    table = dict(given)
    for key, value in given.items():
        if key in _ELSEWHERE:
            raise ValueError(f"{key}: is no key of a study's report. {_ELSEWHERE[key]}")
        if isinstance(value, str) and ("\0" in value or not value):
            raise ValueError(f"{key}: is empty, or has a null character. Give a name.")
        field = ReportRequest.model_fields.get(key)
        if field and get_origin(field.annotation) is list and isinstance(value, str):
            table[key] = [value]
    return table


def with_an_output(request: ReportRequest) -> ReportRequest:
    if not request.files and not request.folders:
        raise ValueError('names nothing to write. Add an output, such as html = "index.html".')
    return request


def placed_in(folder: Path, requests: Sequence[ReportRequest]) -> list[ReportRequest]:
    return [
        request.model_copy(update={key: folder / value for key, value in request if isinstance(value, Path)})
        for request in requests
    ]


def rehearse(request: ReportRequest, blank: Evidence, cases: Mapping[str, Case]) -> None:
    """Try it on runs that have no results yet, so that a misspelt name is found before it costs a night.

    Nothing declares a solver's own metrics, so one that is written ``metric.NAME`` is taken on trust.
    """
    entries = [*request.columns, *request.group_by, request.size or ""]
    names = (name.strip().partition(".") for entry in entries for name in entry.split(","))
    metrics = dict.fromkeys([*_ENGINE_METRICS, *(name for kind, _, name in names if kind == "metric")], 1.0)
    runs = [replace(run, metrics=metrics) for run in blank.runs]
    try:
        make_report(request, replace(blank, runs=runs), lambda run: cases[run.instance])
    except InputError as error:
        raise InputError(in_file_terms(error)) from None


def in_file_terms(error: InputError) -> str:
    """With the key in the place of the flag that it begins with."""
    return _FLAG.sub(lambda flag: flag[1].replace("-", "_"), str(error))
