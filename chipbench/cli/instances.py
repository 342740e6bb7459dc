"""`chipbench instances`"""

from dataclasses import asdict

from chipbench.cli import common


def instances(json_file: common.JsonFile = None, plugins_dirs: common.PluginsDirs = None) -> None:
    """List the bundled instances and suites."""
    from chipbench.catalog.cases import read_case
    from chipbench.catalog.instances import Catalog
    from chipbench.io.wording import number
    from chipbench.report.terminal import print_table

    catalog = Catalog(common.load_plugins(plugins_dirs))
    common.check_outputs([json_file], catalog.bundled.values())
    cases = {name: read_case(catalog.registry, path) for name, path in catalog.bundled.items()}
    rows = [
        (
            name,
            case.problem.name,
            case.problem.size(case.instance) if case.problem.size else "",
            catalog.best_known(case),
        )
        for name, case in cases.items()
    ]
    listed = [dict(zip(("name", "problem", "size", "best_known"), row, strict=True)) for row in rows]
    common.write_json(json_file, {"instances": listed, "suites": [asdict(suite) for suite in catalog.suites]})
    console = common.results_console(json_file)
    shown = [(*words, number(best)) for *words, best in rows]
    print_table(console, ["instance", "problem", "size", "best known"], shown, numeric=["best known"])
    console.print()
    suites = [(suite.name, suite.problem, ", ".join(suite.instances), suite.description) for suite in catalog.suites]
    print_table(console, ["suite", "problem", "instances", "description"], suites)
