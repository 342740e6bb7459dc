"""What a plugin's command is given to work with."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import typer
from pydantic import BaseModel

from chipbench.catalog.cases import case_of
from chipbench.catalog.instances import Catalog
from chipbench.cli import common, outputs
from chipbench.cli.flags import Flags, flags_of, with_flags
from chipbench.errors import InputError
from chipbench.harness import finishing
from chipbench.harness.job import Limits
from chipbench.harness.schedule import make_jobs
from chipbench.harness.solving import reasons_against, solve_each, what_to_try
from chipbench.io.documents import to_data, to_text
from chipbench.plugin.command import CommandFunction, load_function
from chipbench.plugin.problem import Violation
from chipbench.plugin.registry import Registry
from chipbench.report.progress import Progress
from chipbench.report.runs import print_costs, print_reasons
from chipbench.report.terminal import print_table, say


@dataclass(frozen=True, kw_only=True)
class Attempt:
    """What came of solving one instance. The fields without a remark are those of a run."""

    solver: str
    notice: str
    status: str
    message: str
    objective: float | None
    bound: float | None
    solution: Any
    """The best that the checker accepted, or None."""
    reasons: Sequence[Violation]
    """Quick proofs that there is no solution. With any, no solver was started."""
    advice: str
    """What to try, if there is neither a solution nor such a proof."""


class Invocation:
    """One call of a command: its instances and files, its terminal, and the harness.

    Text is printed as it is, never as markup. An output may be ``-`` for standard output, or None for none.
    """

    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._inputs: list[Path | None] = []
        self._console = common.results_console()
        self._interrupted = False

    @property
    def interrupted(self) -> bool:
        """Whether the user has interrupted a ``solve``, so that no more should be started."""
        return self._interrupted

    def instance(self, name: str, problem: str = "") -> Any:
        """The instance in a file, or a bundled one. If ``problem`` is given, one of another problem is refused."""
        case = Catalog(self._registry).case(name)
        if problem and case.problem.name != problem:
            raise InputError(f"{name}: is an instance of {case.problem.name!r}. Give one of {problem!r}.")
        self._inputs.append(case.path)
        return case.instance

    def solution(self, path: Path, instance: Any, *, any_name: bool = False) -> Any:
        """The solution in a file, not yet checked. With ``any_name``, it may have been made for another instance."""
        self._inputs.append(path)
        return case_of(self._registry, instance).read_with_proof(path, any_name=any_name)[0]

    def will_write(self, *paths: Path | None, inputs: Iterable[Path | None] = ()) -> None:
        """Refuse outputs that cannot be written, or would replace what has been read or is in ``inputs``.

        Call it before any long work. If an output is ``-``, printing goes to standard error from now on.
        """
        common.check_outputs(paths, [*self._inputs, *inputs, *common.input_files(self._registry)])
        self._console = common.results_console(*paths)

    def write(self, path: Path | None, content: str | bytes | BaseModel | Mapping[str, object]) -> bool:
        """Write text, bytes, an instance or solution, or a dict as JSON, and say whether a file was written.

        It is written whole or not at all. If the place fails, the content is kept elsewhere, and
        the command exits 2 once it returns.
        """
        if isinstance(content, Mapping):
            common.write_json(path, content)
        elif path is not None:
            common.write(path, to_text(to_data(content)) if isinstance(content, BaseModel) else content)
        return path is not None and common.was_written(path)

    def say(self, text: str, style: str = "") -> None:
        """Print lines, in a style such as ``"bold"`` or ``"green"``."""
        say(self._console, text, style)

    def warn(self, text: str, style: str = "yellow") -> None:
        """Print lines on standard error."""
        common.warn(text, style)

    def say_table(
        self, headers: Sequence[str], rows: Iterable[Sequence[object]], numeric: Collection[str] = ()
    ) -> None:
        """Print a table, with the ``numeric`` columns aligned right."""
        print_table(self._console, headers, rows, numeric)

    def say_costs(self, costs: Mapping[str, float]) -> None:
        """Print the parts of a verdict's objective."""
        print_costs(self._console, costs)

    def say_reasons(self, reasons: Sequence[Violation], title: str = "No solution exists:") -> None:
        """Print the first of a list of violations."""
        print_reasons(self._console, reasons, title)

    def say_written(self, *paths: Path | None) -> None:
        """Name the files among these outputs."""
        outputs.say_written(self._console, paths)

    def solve(
        self,
        instances: Mapping[str, Any],
        solver: str = "default",
        *,
        time_limit: float = common.DEFAULT_SECONDS,
        memory_limit: float | None = None,
        seed: int = 0,
        threads: int = 1,
        jobs: int = 1,
        finish: bool = False,
        why_infeasible: Callable[[Any], Iterable[Violation]] | None = None,
    ) -> dict[str, Attempt]:
        """Solve each labelled instance through the harness, with progress shown.

        ``finish`` applies the problem's finishers, and ``why_infeasible`` replaces its quick proofs. If the user
        interrupts, instances that were not started are left out, and the command exits 130 once it returns.
        """
        registry, limits = self._registry, Limits(time_limit, memory_limit, threads)
        cases = {label: case_of(registry, instance) for label, instance in instances.items()}
        planned = make_jobs(registry, cases, [solver], [seed], limits)
        reasons = {
            label: list(why_infeasible(case.instance)) if why_infeasible else reasons_against(case, self.warn)
            for label, case in cases.items()
        }
        runs, interrupted = solve_each(planned, reasons, jobs, Progress(announce=len(cases) > 1))
        self._interrupted |= interrupted
        attempts = {}
        for label, case in cases.items():
            if run := runs.get(label):
                found = run.solution
                if found and finish:
                    found, _ = finishing.finish(registry.finishers.values(), case, found, self.warn)
                attempts[label] = Attempt(
                    solver=run.solver,
                    notice=run.notice,
                    status=run.status,
                    message=run.message,
                    objective=run.objective,
                    bound=run.bound,
                    solution=case.solution(found) if found else None,
                    reasons=reasons[label],
                    advice="" if reasons[label] else what_to_try(case.problem, run),
                )
        return attempts


def plugin_command(
    run: CommandFunction | str, summary: str, registry: Registry, more: Flags | None = None
) -> Callable[..., None]:
    """The function for Typer. It has the flags of ``run``, ``more`` and ``--plugins-dir``."""
    try:
        own = flags_of(function := load_function(run), 1)
    except Exception as error:
        raise InputError(
            f"The command {run!r} cannot be loaded ({type(error).__name__}: {error}). Mend its plugin."
        ) from None

    def command(**given: Any) -> None:
        call = Invocation(registry)
        code = function(call, **{name: given[name] for name in own})
        raise typer.Exit(common.INTERRUPTED if call.interrupted else int(code or 0))

    flags = own | {name: flag for name, flag in (more or {}).items() if name not in own}
    return with_flags(command, flags | {"plugins_dirs": (common.PluginsDirs, None)}, function.__doc__ or summary)
