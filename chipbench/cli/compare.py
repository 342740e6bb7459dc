"""`chipbench compare`"""

from typing import TYPE_CHECKING, Annotated

import typer

from chipbench.cli import common, outputs, running
from chipbench.errors import InputError

if TYPE_CHECKING:
    from chipbench.catalog.cases import Case
    from chipbench.catalog.instances import Catalog


def compare(
    solvers: Annotated[str, typer.Option(metavar="A,B", help="Each is name or name:key=value:key=value.")],
    instances: Annotated[
        list[str] | None,
        typer.Argument(metavar="[INSTANCE]...", help="Files, folders, bundled names or suites.", show_default="quick"),
    ] = None,
    time_limit: common.TimeLimit = common.DEFAULT_SECONDS,
    memory_limit: common.MemoryLimit = None,
    seeds: Annotated[int, typer.Option(metavar="N", min=1, max=10_000, help="Run with seeds 0 to N-1.")] = 1,
    jobs: running.Jobs = 1,
    threads: common.Threads = 1,
    pin: running.Pin = False,
    store: running.StoreFile = None,
    cluster: running.Cluster = None,
    best_known: outputs.BestKnownFiles = None,
    html: common.HtmlFile = None,
    json_file: common.JsonFile = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Run solvers head to head, and rank them."""
    from chipbench.catalog.instances import Catalog
    from chipbench.harness.job import Limits
    from chipbench.harness.schedule import label_cases, make_jobs
    from chipbench.plugin.specs import split_solvers
    from chipbench.report.request import ReportRequest

    limits = Limits(time_limit, memory_limit, threads)
    if not (specs := split_solvers(solvers)):
        raise InputError("--solvers is empty. Name some from `chipbench solvers`, as in --solvers highs,scip.")
    execution = running.Execution(store, jobs, pin, cluster)
    catalog = Catalog(registry := common.load_plugins(plugins_dirs))
    given = catalog.cases(instances) if instances else _quick_suite(catalog, specs)
    cases = label_cases(given)
    planned = make_jobs(registry, cases, specs, range(seeds), limits)
    evidence = running.evidence_beforehand(cases, catalog.all_best_known(cases), outputs.read_tables(best_known))
    common.check_outputs(
        [store, json_file, html], [*outputs.table_files(best_known), *common.input_files(registry, given)]
    )
    running.run_and_report(planned, cases, evidence, execution, ReportRequest(html=html, json_file=json_file))


def _quick_suite(catalog: "Catalog", specs: list[str]) -> list["Case"]:
    """Its instances of the problems that most of the solvers take."""
    from chipbench.plugin.selection import select, solves

    def takers(case: "Case") -> int:
        return sum(solves(select(catalog.registry, spec, case.problem).solver, case.problem) for spec in specs)

    cases = catalog.suite("quick")
    most = max(map(takers, cases), default=0)
    if not most:
        common.warn("These solvers take nothing in the suite quick. Name a file, or one of `chipbench instances`.")
    return [case for case in cases if takers(case) == most]
