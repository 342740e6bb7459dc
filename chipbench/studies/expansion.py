"""Turns a study file into jobs, refusing all that can be refused before any run starts."""

import json
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import chdir
from dataclasses import dataclass, field, replace
from pathlib import Path

from chipbench.catalog.cases import Case
from chipbench.errors import InputError, did_you_mean
from chipbench.harness.job import Job
from chipbench.harness.schedule import MAX_JOBS, label_cases, make_jobs
from chipbench.plugin.options import Value
from chipbench.plugin.registry import Registry
from chipbench.plugin.selection import Selection, select
from chipbench.plugin.specs import spell
from chipbench.studies.config import Config, Entry, Limited, at
from chipbench.studies.families import Member
from chipbench.studies.grid import as_text
from chipbench.studies.instances import Instances, distinct


@dataclass
class Study:
    """``entries`` holds the jobs of each entry, with the solvers as typed. Mappings are by the cases' labels."""

    folder: Path = Path()
    """The file's, to which the paths in solvers' options are relative."""
    entries: list[list[Job]] = field(default_factory=list)
    cases: dict[str, Case] = field(default_factory=dict)
    parameters: dict[str, Mapping[str, Value]] = field(default_factory=dict)
    best_known: dict[str, float] = field(default_factory=dict)
    inputs: list[Path] = field(default_factory=list)
    names: dict[tuple[str, str], str] = field(default_factory=dict)
    """By problem and solver as typed: its label, or else the first spelling of the same solver and options."""

    @staticmethod
    def of(path: Path, instances: Instances, members: Iterable[Member]) -> "Study":
        """With no jobs yet."""
        members = distinct(members)
        cases = label_cases([member.case for member in members])
        parameters = {label: member.parameters for label, member in zip(cases, members, strict=True)}
        return Study(path.parent, [], cases, parameters, instances.catalog.all_best_known(cases), instances.files)

    def make_jobs(self, registry: Registry, members: Iterable[Member], specs: Sequence[str], how: Limited) -> list[Job]:
        hashes = {member.case.hash for member in members}
        cases = {label: case for label, case in self.cases.items() if case.hash in hashes}
        with chdir(self.folder):
            return make_jobs(registry, cases, specs, range(how.seeds), how.limits, self.parameters)

    def select(self, registry: Registry, spec: str, problem: str) -> Selection:
        with chdir(self.folder):
            return select(registry, spec, registry.problem(problem))

    def labelled(self, job: Job) -> Job:
        return replace(job, solver=self.names[job.problem, job.solver])

    def jobs(self) -> list[Job]:
        """Labelled, and each once, however many entries ask for it."""
        labelled = (self.labelled(job) for jobs in self.entries for job in jobs)
        return list({(job.key, job.solver): job for job in labelled}.values())


def expand(path: Path, config: Config, registry: Registry, lost: Callable[[str], bool] = lambda spec: False) -> Study:
    """A solver that is ``lost`` is left out, and is no fault."""
    instances = Instances(path, config, registry)
    _refuse_too_many(path, config, [instances.at_least(entry.instances) for entry in config.entry])
    given = [instances.members(f"entry[{n}].instances", entry.instances) for n, entry in enumerate(config.entry)]
    _refuse_too_many(path, config, list(map(len, given)))
    study = Study.of(path, instances, (member for members in given for member in members))
    for index, (entry, members) in enumerate(zip(config.entry, given, strict=True)):
        specs = [spec for spec in entry.solvers if not lost(spec)]
        with at(path, f"entry[{index}].solvers"):
            jobs = study.make_jobs(registry, members, specs, entry)
        if any(entry.sweep.tables):
            with at(path, f"entry[{index}].sweep"):
                jobs = study.make_jobs(registry, members, _swept(entry, specs), entry)
        study.entries.append(jobs)
    _name_solvers(path, study, registry, {spec: label for spec, label in config.labels.items() if not lost(spec)})
    return study


def with_settings(spec: str, settings: Mapping[str, Value]) -> str:
    return spell(spec, {name: as_text(value) for name, value in settings.items()})


def _swept(entry: Entry, specs: Sequence[str]) -> list[str]:
    return [with_settings(spec, point) for spec in specs for point in entry.sweep.points()]


def _refuse_too_many(path: Path, config: Config, instances: Sequence[int]) -> None:
    runs = 0
    for index, (entry, size) in enumerate(zip(config.entry, instances, strict=True)):
        if (runs := runs + size * len(entry.solvers) * entry.sweep.size * entry.seeds) > MAX_JOBS:
            cure = "Use fewer instances, solvers, settings or seeds."
            raise InputError(f"{path}: entry[{index}]: brings the study to more than {MAX_JOBS:,} runs. {cure}")


def _name_solvers(path: Path, study: Study, registry: Registry, labels: Mapping[str, str]) -> None:
    def entrant(problem: str, spec: str) -> Hashable:
        """Equal for all spellings of one solver with the same options."""
        selection = study.select(registry, spec, problem)
        return problem, selection.solver.name, frozenset(selection.options.items())

    typed = dict.fromkeys((job.problem, job.solver) for jobs in study.entries for job in jobs)
    entrants = {(problem, spec): entrant(problem, spec) for problem, spec in typed}
    names = {key: spec for (_, spec), key in reversed(entrants.items())}
    for spec, label in labels.items():
        with at(path, f"labels.{json.dumps(spec, ensure_ascii=False)}"):
            if not label.isprintable() or not label.strip():
                raise InputError("Give a label of one line, with something to see in it.")
            meant = {entrant(problem, spec) for problem in {problem for problem, _ in typed}} & names.keys()
            if not meant:
                raise InputError(f"no entry runs it. {did_you_mean(spec, (spec for _, spec in typed))}")
        names |= dict.fromkeys(meant, label)
    taken: dict[tuple[str, str], str] = {}
    for (problem, spec), key in entrants.items():
        if entrants[problem, other := taken.setdefault((problem, names[key]), spec)] != key:
            both = f"{other} and {spec} would both be called {names[key]!r}"
            raise InputError(f"{path}: labels: {both}. Give each a label of its own.")
        study.names[problem, spec] = names[key]
