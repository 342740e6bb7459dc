"""Declares the bundled problems' commands, apart from the problems so that `chipbench --help` need not import them."""

from chipbench import Command, hookimpl

_FOR_PLANNERS = (
    ("replan", "planning.replanning", "Keep the weeks that are done, and plan the rest on updated data."),
    ("whatif", "planning.what_if", "Plan the year under other figures, and compare cost and stock."),
    ("convert", "network.converting", "Make a supply network from a yearly plan's instance."),
    ("chain", "pidrp.chain", "Make an instance for truck routes from a yearly plan and a sheet of heating plants."),
)


@hookimpl
def chipbench_commands() -> list[Command]:
    return [
        Command(name, f"{__package__}.{package}.command:{name}", summary, audience="planners")
        for name, package, summary in _FOR_PLANNERS
    ]
