"""`chipbench verify`"""

from dataclasses import asdict

import typer

from chipbench.cli import common, outputs

_MOST_PRINTED = 50


def verify(
    sources: outputs.Sources,
    instances: outputs.MoreInstances = None,
    json_file: common.JsonFile = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Check every stored solution, cost and claim again, with no solver."""
    from chipbench.io.escaping import one_line
    from chipbench.io.wording import count
    from chipbench.report.terminal import say
    from chipbench.results.cautions import unchecked_note

    audit, _ = outputs.audit_sources(sources, instances, plugins_dirs, [json_file])
    refuted, checked = audit.contradictions(), len(audit.runs) - len(audit.unchecked)
    unchecked = list(dict.fromkeys(run.instance for run in audit.unchecked))
    failures = [*(f"Faulty record: {fault}" for fault in audit.faults), *(f"Contradiction: {f}" for f in refuted)]
    passed = bool(checked) and not failures
    figures = {"passed": passed, "runs": len(audit.runs), "checked": checked, "unchecked": unchecked}
    common.write_json(json_file, figures | {"faults": audit.faults, "contradictions": list(map(asdict, refuted))})
    console = common.results_console(json_file)
    for failure in failures[:_MOST_PRINTED]:
        say(console, one_line(failure), "red")
    if len(failures) > _MOST_PRINTED:
        say(console, f"and {len(failures) - _MOST_PRINTED:,} more, which --json lists.")
    for note in unchecked_note(unchecked):
        say(console, one_line(note), "yellow")
    outcome = count(len(failures), "failure") if failures else "every solution and cost holds, and no claim is refuted"
    say(
        console,
        f"Checked {checked:,} of {count(len(audit.runs), 'run')}" + f": {outcome}" * bool(checked or failures) + ".",
        "bold",
    )
    if not passed:
        raise typer.Exit(1)
