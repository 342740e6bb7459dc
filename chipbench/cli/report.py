"""`chipbench report`"""

from pathlib import Path
from typing import Annotated

import typer

from chipbench.cli import common, outputs
from chipbench.errors import InputError


def report(
    sources: outputs.Sources,
    html: common.HtmlFile = None,
    markdown: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the verdict and tables here.")] = None,
    latex: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the same for \\input here.")] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a row for each run here.")] = None,
    svg: Annotated[Path | None, typer.Option(metavar="DIR", help="Write each chart into this folder.")] = None,
    json_file: common.JsonFile = None,
    best_known: outputs.BestKnownFiles = None,
    shift: Annotated[
        float | None, typer.Option(metavar="S", help="Of geometric means.", show_default="limit / 100, at most 10")
    ] = None,
    instances: outputs.MoreInstances = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Report on runs that were made earlier, after checking them again.

    A FILE may be - for standard output.
    """
    from chipbench.report.request import ReportRequest, make_report
    from chipbench.report.runs import print_report

    if shift is not None and not 1e-6 <= shift <= 1e8:
        raise InputError(f"--shift cannot be {shift}. Give a number of seconds from 1e-6 to 1e8.")
    request = ReportRequest(
        html=html, markdown=markdown, latex=latex, csv=csv, json_file=json_file, svg=svg, shift=shift
    )
    files, tables = request.files, outputs.read_tables(best_known)
    audit, inputs = outputs.audit_sources(sources, instances, plugins_dirs, files, outputs.table_files(best_known))
    made = make_report(request, audit.evidence(tables), audit.resolver.case)
    outputs.write_report(request, made, inputs)
    written = [*files, *request.folders.values()]
    print_report(console := common.results_console(*files), made.analysis, tables=not written)
    outputs.say_written(console, written)
    outputs.exit_on_findings(made.analysis)
