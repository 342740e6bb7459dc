"""The reports that a study file asks for."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, get_origin

from chipbench.report.request import ReportRequest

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
