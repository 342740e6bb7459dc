"""Declares the bundled problems' commands, apart from the problems so that `chipbench --help` need not import them."""

from chipbench import Command, hookimpl

_FOR_PLANNERS = (
    ("replan", "_replan", "Take in what really happened, and plan the weeks that are left."),
    ("whatif", "_what_if", "Plan the year under other figures, and compare cost and stock."),
    ("convert", "network.converting.command", "Make a supply network from a yearly plan's instance."),
    (
        "chain",
        "pidrp.chain.command",
        "Make an instance for truck routes from a yearly plan and a sheet of heating plants.",
    ),
)


@hookimpl
def chipbench_commands() -> list[Command]:
    return [
        Command(name, f"{__package__}.{module}:{name}", summary, audience="planners")
        for name, module, summary in _FOR_PLANNERS
    ]
