"""The account that an import gives of itself: what it understood, assumed and left out, and what is wrong."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby

from chipbench import InputError
from chipbench.problems._forest.sheets.earlier import Earlier
from chipbench.problems._forest.sheets.settings import ASSUMED, Settings
from chipbench.toolkit.commands import Invocation
from chipbench.toolkit.tables import count, one_line, some
from chipbench.toolkit.workbooks import Grid

_FAULTS_SHOWN = 200
_MOST_FAULTS = 20_000
_RUNS_SHOWN = 500
_LONGEST_ORIGIN = 10_000


@dataclass
class Account:
    settings: Settings
    understood: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    derived: list[str] = field(default_factory=list)
    """Sentences for the instance's origin, about numbers that do not stand in the sheets."""
    earlier: Earlier | None = None
    """An earlier import, whose districts and plane may be kept."""
    placed: str | None = None
    """The unit of the first sheet that has given positions, and so settled the plane."""
    crs: str | None = None
    """The plane's coordinate system, if it is known."""

    def note(self, sentence: str, assumed: bool = False) -> None:
        """For the terminal, and for the instance's origin."""
        (self.assumed if assumed else self.understood).append(sentence)
        self.derived.append(f"{sentence}.")

    def setting(self, name: str, usual: Mapping[str, tuple[float, str]] = ASSUMED) -> float:
        """A flag's value, or else the usual one, which is noted as assumed."""
        given: float | None = getattr(self.settings, name)
        if given is not None:
            return given
        value, unit = usual[name]
        if (line := f"--{name.replace('_', '-')} {value:g} ({unit})") not in self.assumed:
            self.assumed.append(line)
        return value

    def fault(self, text: str) -> None:
        """For a fault that may come once for each cell. Reading stops when there are too many to be of use."""
        self.faults.append(text)
        if len(self.faults) >= _MOST_FAULTS:
            self.refuse_faults()

    def tell(self, call: Invocation) -> None:
        for title, lines in {"Understood": self.understood, "Assumed": self.assumed, "Look at": self.warnings}.items():
            if lines:
                call.say(title, "bold")
                for line in dict.fromkeys(lines):
                    call.say(one_line(f"  - {line}"), "yellow" if lines is self.warnings else "")
                call.say("")

    def to_read(self) -> str:
        """For the last lines, which are those that are seen."""
        parts = {"assumption": (self.assumed, "Assumed"), "warning": (self.warnings, "Look at")}
        found = [f"{count(len(set(lines)), noun)} under {title!r}" for noun, (lines, title) in parts.items() if lines]
        return f"See {' and '.join(found)} above." * bool(found)

    def origin(self, grids: Mapping[str, Grid]) -> str:
        sources = (f"{role} from {g.path.name}" + (f" (sheet {g.name})" if g.name else "") for role, g in grids.items())
        flags = [line.partition(" (")[0].removeprefix("--") for line in self.assumed if line.startswith("--")]
        assumed = [f"Assumed: {', '.join(dict.fromkeys(flags))}."] if flags else []
        return " ".join([f"Imported: {', '.join(sources)}.", *dict.fromkeys(self.derived), *assumed])[:_LONGEST_ORIGIN]

    def refuse_faults(self) -> None:
        if not (faults := list(dict.fromkeys(self.faults))):
            return
        if len(faults) > 1:
            more = [f"and {len(faults) - _FAULTS_SHOWN:,} more."] if len(faults) > _FAULTS_SHOWN else []
            least = "At least " * (len(self.faults) >= _MOST_FAULTS)
            faults = [f"{least}{len(faults):,} faults; nothing was written.", *faults[:_FAULTS_SHOWN], *more]
        raise InputError("\n".join(faults))


def spell_rows(rows: Iterable[int]) -> str:
    """Rows that count from 0 as a spreadsheet numbers them, with runs joined: ``rows 2, 5-9``."""
    numbers = sorted(row + 1 for row in rows)
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    spelt = some((f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs), _RUNS_SHOWN)
    return f"rows {spelt}" if len(numbers) > 1 else f"row {spelt}"
