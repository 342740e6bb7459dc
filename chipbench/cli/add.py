"""`chipbench add`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from chipbench.cli import common
from chipbench.errors import InputError


def add(
    store: Annotated[Path, typer.Argument(metavar="STORE", help="The store to add to; it is made if need be.")],
    instance: Annotated[str, typer.Argument(metavar="INSTANCE", help="A file, a folder, a bundled name or a suite.")],
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solution file, or a folder of them.")],
    solver: Annotated[str, typer.Option(metavar="NAME", help="What reports call whoever found them.")],
    seconds: Annotated[float, typer.Option(metavar="S", help="How long each took. It is kept, and not ranked.")] = 0,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Check someone else's solutions, and store them to be ranked by cost."""
    from chipbench.catalog.instances import Catalog
    from chipbench.harness.schedule import label_cases
    from chipbench.io.escaping import one_line
    from chipbench.io.wording import count, number, some
    from chipbench.report.terminal import say
    from chipbench.results.outside import check_entries
    from chipbench.results.store import Store

    if not solver.strip():
        raise InputError("--solver is empty. Give the name of the method or of its paper.")
    if not 0 <= seconds <= 1e9:
        raise InputError(f"--seconds cannot be {seconds:g}. Give a number from 0 to 1e9.")
    if store == common.STDOUT:
        raise InputError("STORE cannot be standard output. Name a file.")
    catalog = Catalog(common.load_plugins(plugins_dirs))
    cases = label_cases(catalog.cases([instance]))
    entries, strays = check_entries(cases, solution, solver.strip(), seconds)
    common.check_outputs([store], [*(e.path for e in entries), *common.input_files(catalog.registry, cases.values())])
    if records := [entry.record for entry in entries if entry.record]:
        with Store(store, ["chipbench", *sys.argv[1:]]) as opened:
            for case in {entry.case.hash: entry.case for entry in entries if entry.record}.values():
                opened.add_instance(case.hash, case.text)
            opened.add(records)
    console = common.results_console()
    for entry in entries:
        if entry.record:
            say(console, one_line(f"{entry.path}: {number(entry.verdict.objective)} on {entry.record.instance}."))
        else:
            say(
                console,
                one_line(f"{entry.path}: is infeasible, and not stored: {entry.verdict.violations[0].message}"),
                "red",
            )
    if strays:
        common.warn(one_line(f"Warning: for none of these instances, and passed over: {some(p.name for p in strays)}."))
    say(console, f"Stored {len(records):,} of {count(len(entries), 'solution')} in {store}.")
    if len(records) < len(entries):
        raise typer.Exit(1)
