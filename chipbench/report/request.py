"""What a report is asked to hold, and the one way from that and some runs to its files."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import BaseModel, ConfigDict, Field

if TYPE_CHECKING:
    from chipbench.report.pictures import CaseFinder
    from chipbench.report.view import View
    from chipbench.results.summary import Analysis, Evidence

Content = Callable[[], str | bytes]


class ReportRequest(BaseModel):
    """A field for each flag of `chipbench report`."""

    model_config = ConfigDict(extra="forbid", frozen=True, populate_by_name=True)

    html: Path | None = None
    markdown: Path | None = None
    latex: Path | None = None
    csv: Path | None = None
    json_file: Path | None = Field(default=None, validation_alias="json")
    svg: Path | None = None
    pdf: Path | None = None

    only_solver: list[str] = []
    hide_solver: list[str] = []
    only_instance: list[str] = []
    hide_instance: list[str] = []
    rename: dict[str, str] = {}
    baseline: str | None = None
    shift: float | None = Field(default=None, ge=1e-6, le=1e8)

    columns: list[str] = []
    group_by: list[str] = []
    scatter: list[str] = []
    size: str | None = None

    # These three say what to read. Whoever gathers the evidence follows them.
    best_known: list[Path] = []
    instances: list[str] = []
    plugins_dir: list[Path] = []

    @property
    def files(self) -> list[Path]:
        return [path for path in (self.html, self.markdown, self.latex, self.csv, self.json_file) if path]

    @property
    def folders(self) -> dict[str, Path]:
        """Of charts, by their format."""
        return {suffix: folder for suffix, folder in (("svg", self.svg), ("pdf", self.pdf)) if folder}


@dataclass(frozen=True)
class Report:
    analysis: "Analysis"
    view: "View"
    files: Mapping[Path, Content]
    """Each is made only when it is called. The JSON comes first, so that the runs are safe before anything is drawn."""
    charts: Mapping[Path, Content]
    """The files in the request's folders."""


def make_report(request: ReportRequest, evidence: "Evidence", case_of: "CaseFinder") -> Report:
    """Writes nothing. Raises an ``InputError`` if the request names what the runs do not have."""
    from chipbench.report.files import chart_files, report_files
    from chipbench.report.selection import select
    from chipbench.report.view import View

    shown, hidden = select(request, evidence)
    analysis = shown.analysis(request.shift, hidden)
    view = View.of(request, analysis)
    files = dict(report_files(request, shown, analysis, view, case_of))
    return Report(analysis, view, files, dict(chart_files(request, analysis, view)))
