"""Pictures of the best solutions, which their problems draw."""

from collections.abc import Callable
from dataclasses import dataclass
from xml.etree import ElementTree

from chipbench.catalog.cases import Case
from chipbench.io.wording import count, number, some
from chipbench.results.record import RunRecord
from chipbench.results.summary import Analysis

MOST_PICTURES = 6
_MOST_CHARACTERS = 2_000_000
CaseFinder = Callable[[RunRecord], Case | None]


@dataclass(frozen=True)
class Picture:
    caption: str
    svg: str
    """Untrusted, so it is only ever shown as an image."""


def draw_pictures(analysis: Analysis, case_of: CaseFinder) -> tuple[list[Picture], list[str]]:
    """The pictures, and why others are absent."""
    pictures: list[Picture] = []
    notes: list[str] = []
    unknown = []
    for place, run in enumerate(runs := _best_runs(analysis)):
        if len(pictures) + len(notes) == MOST_PICTURES:
            notes.append(f"The pictures of {count(len(runs) - place, 'more instance')} are left out.")
            break
        if (case := case_of(run)) is None:
            unknown.append(run.instance)
        elif case.problem.picture:
            try:
                svg = _checked(case.problem.picture(case.instance, case.solution(run.solution)))
            except (Exception, SystemExit) as error:
                notes.append(f"The picture of {run.instance} failed ({type(error).__name__}: {error}).")
                continue
            if svg:
                caption = f"{run.instance}: {number(run.objective)}, by {run.solver}. {case.origin}"
                pictures.append(Picture(caption, svg))
    if unknown:
        cure = "A store holds its instances, --instances names more, and --plugins-dir loads a problem."
        notes.append(f"There is no picture of {some(unknown)}: the instance or its problem is not at hand. {cure}")
    return pictures, notes


def _best_runs(analysis: Analysis) -> list[RunRecord]:
    best: dict[str, RunRecord] = {}
    for run in (entry.run for entry in analysis.scores if entry.feasible and entry.run.solution):
        if run.sign * (run.objective or 0) < run.sign * (best.setdefault(run.instance, run).objective or 0):
            best[run.instance] = run
    return list(best.values())


def _checked(svg: str | None) -> str | None:
    if svg is not None and len(svg) > _MOST_CHARACTERS:
        raise ValueError(f"it has more than {_MOST_CHARACTERS:,} characters")
    if svg is not None and ElementTree.fromstring(svg).tag != "{http://www.w3.org/2000/svg}svg":
        raise ValueError("it is not an svg element in SVG's namespace")
    return svg
