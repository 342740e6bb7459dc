"""`chipbench report`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from chipbench.cli import common, outputs
from chipbench.errors import InputError


def _flag(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text)


def report(
    sources: outputs.Sources,
    html: common.HtmlFile = None,
    markdown: Annotated[Path | None, _flag("FILE", "Write the verdict and tables here.")] = None,
    latex: Annotated[Path | None, _flag("FILE", "Write the same for \\input here.")] = None,
    csv: Annotated[Path | None, _flag("FILE", "Write a row for each run here.")] = None,
    svg: Annotated[Path | None, _flag("DIR", "Write each chart into this folder.")] = None,
    pdf: Annotated[Path | None, _flag("DIR", "The same, as PDF.")] = None,
    json_file: common.JsonFile = None,
    only_solver: Annotated[list[str] | None, _flag("PATTERN", "Show only these, as in 'highs*'. Repeatable.")] = None,
    hide_solver: Annotated[list[str] | None, _flag("PATTERN", "Show all but these. Repeatable.")] = None,
    only_instance: Annotated[list[str] | None, _flag("PATTERN", "Show only these instances. Repeatable.")] = None,
    hide_instance: Annotated[list[str] | None, _flag("PATTERN", "Show all but these. Repeatable.")] = None,
    rename: Annotated[list[str] | None, _flag("OLD=NEW", "Give a solver another name. Repeatable.")] = None,
    baseline: Annotated[str | None, _flag("SOLVER", "Compare each solver with this one.")] = None,
    columns: Annotated[
        list[str] | None, _flag("A,B", "Of the table by instance, as in cost,bound,gap,time,nodes.")
    ] = None,
    group_by: Annotated[list[str] | None, _flag("COLUMN", "A parameter, field, metric or option. Repeatable.")] = None,
    scatter: Annotated[list[str] | None, _flag("A,B", "The two solvers of the scatter plots.")] = None,
    size: Annotated[str | None, _flag("COLUMN", "What to plot time against.")] = None,
    best_known: outputs.BestKnownFiles = None,
    shift: Annotated[
        float | None, typer.Option(metavar="S", help="Of geometric means.", show_default="limit / 100, at most 10")
    ] = None,
    instances: outputs.MoreInstances = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Report on runs that were made earlier, after checking them again.

    A FILE may be - for standard output. Runs that are not shown still refute others, and count for the best value.
    """
    from chipbench.report.request import ReportRequest, make_report
    from chipbench.report.runs import print_report
    from chipbench.report.selection import parse_renames

    if shift is not None and not 1e-6 <= shift <= 1e8:
        raise InputError(f"--shift cannot be {shift}. Give a number of seconds from 1e-6 to 1e8.")
    files, tables = [html, markdown, latex, csv, json_file], outputs.read_tables(best_known)
    audit, inputs = outputs.audit_sources(sources, instances, plugins_dirs, files, outputs.table_files(best_known))
    evidence = audit.evidence(tables)
    request = ReportRequest(
        html=html,
        markdown=markdown,
        latex=latex,
        csv=csv,
        json_file=json_file,
        svg=svg,
        pdf=pdf,
        only_solver=only_solver or [],
        hide_solver=hide_solver or [],
        only_instance=only_instance or [],
        hide_instance=hide_instance or [],
        rename=parse_renames(rename or (), {run.solver for run in evidence.runs}),
        baseline=baseline,
        shift=shift,
        columns=columns or [],
        group_by=group_by or [],
        scatter=scatter or [],
        size=size,
    )
    made = make_report(request, evidence, audit.resolver.case)
    outputs.write_report(request, made, inputs)
    written = list(dict.fromkeys([*request.files, *request.folders.values()]))
    print_report(console := common.results_console(*files), made.analysis, made.view, tables=not written)
    outputs.say_written(console, written)
    outputs.exit_on_findings(made.analysis)
