"""`chipbench report`"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipbench.cli import common, outputs
from chipbench.errors import InputError

if TYPE_CHECKING:
    from chipbench.results.record import RunRecord
    from chipbench.results.resolver import Resolver
    from chipbench.results.sources import Source
    from chipbench.results.summary import Analysis


def report(
    sources: Annotated[list[Path], typer.Argument(metavar="SOURCE...", help="Stores, and files of compare --json.")],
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
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Report on runs that were made earlier. A FILE may be - for standard output."""
    from chipbench.catalog.instances import Catalog
    from chipbench.report import papers
    from chipbench.report.runs import print_report
    from chipbench.results.resolver import Resolver
    from chipbench.results.sources import read_source

    if shift is not None and not 1e-6 <= shift <= 1e8:
        raise InputError(f"--shift cannot be {shift}. Give a number of seconds from 1e-6 to 1e8.")
    read = list(map(read_source, sources))
    registry = common.load_plugins(plugins_dirs)
    files = html, markdown, latex, csv, json_file
    inputs = [*sources, *(best_known or ()), *common.input_files(registry)]
    common.check_outputs(files, inputs)
    resolver = Resolver(Catalog(registry), {key: text for source in read for key, text in source.documents.items()})
    analysis = _analyse(read, resolver, best_known, shift)
    commands = list(dict.fromkeys(command for source in read for command in source.commands))
    if svg:
        outputs.write_charts(svg, analysis, [*inputs, *files])
    outputs.write_json(json_file, analysis, commands, sum(source.unfinished for source in read))
    outputs.write_html(html, analysis, commands, resolver.case)
    if markdown:
        common.write(markdown, papers.markdown(analysis, commands))
    if latex:
        common.write(latex, papers.latex(analysis))
    if csv:
        common.write(csv, papers.runs_csv(analysis))
    print_report(console := common.results_console(*files), analysis, tables=not (svg or any(files)))
    outputs.say_written(console, [*files, svg])
    outputs.exit_on_findings(analysis)


def _analyse(
    sources: Sequence["Source"], resolver: "Resolver", tables: list[Path] | None, shift: float | None
) -> "Analysis":
    from chipbench.results.merging import merge
    from chipbench.results.sources import instance_key
    from chipbench.results.summary import analyse

    runs, notes = merge(run for source in sources for run in source.runs)
    known, table = {}, {}
    for name, run in {run.instance: run for run in runs}.items():
        key = instance_key(run)
        if costs := [*(s.best_known[key] for s in sources if key in s.best_known), *_bundled_best(resolver, run)]:
            known[name] = min(costs)
        if values := [source.table_values[key] for source in sources if key in source.table_values]:
            table[name] = min(values)
    if tables:
        table, absent = outputs.read_table(tables, [run.instance for run in runs])
        notes += absent
    notes += outputs.unfinished_note(sum(source.unfinished for source in sources))
    return analyse(runs, known, table, shift=shift, warnings=notes)


def _bundled_best(resolver: "Resolver", run: "RunRecord") -> list[float]:
    case = resolver.bundled(run)
    return [] if case is None or (best := resolver.catalog.best_known(case)) is None else [best]
