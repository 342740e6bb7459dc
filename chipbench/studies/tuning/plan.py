"""A study file's [tune] table as instances, a search space and jobs, refusing all that can be before any run."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from chipbench.catalog.cases import Case
from chipbench.errors import InputError, did_you_mean
from chipbench.harness.job import Job
from chipbench.harness.schedule import MAX_JOBS
from chipbench.io.documents import content_hash
from chipbench.io.wording import some
from chipbench.plugin.options import PARAM, Option, Value
from chipbench.plugin.registry import Registry
from chipbench.plugin.selection import Selection
from chipbench.plugin.specs import split
from chipbench.studies.config import Config, Tuning, at
from chipbench.studies.expansion import Study, with_settings
from chipbench.studies.families import Member
from chipbench.studies.instances import Instances
from chipbench.studies.tuning.space import Domain, Range, completed

_EXAMPLE = '[tune]\nsolver = "tabu"\ntrain = "routes"\ntest = "visits"\nspace = { tenure = { low = 1, high = 50 } }'


class Plan:
    """``baseline`` is the solver as the file gives it, which the winner has to beat."""

    def __init__(self, path: Path, config: Config, registry: Registry) -> None:
        if config.tune is None:
            raise InputError(f"{path}: tune: is missing. Add a table like this:\n{_EXAMPLE}")
        self.tuning: Tuning = config.tune
        self._registry, instances = registry, Instances(path, config, registry)
        self._refuse_too_many(path, instances.at_least(self.tuning.train), instances.at_least(self.tuning.test))
        train = {_content(each.case): each for each in instances.members("tune.train", self.tuning.train)}
        test = {_content(each.case): each for each in instances.members("tune.test", self.tuning.test)}
        self._refuse_too_many(path, len(train), len(test))
        _refuse_unfit(path, train, test)
        self.train, self.test = list(train.values()), list(test.values())
        self.study = Study.of(path, instances, [*self.train, *self.test])
        with at(path, "tune.solver"):
            self._selection = self._select(self.tuning.solver)
            self.baseline = self._selection.label
            if skipped := [job for job in self.jobs([*self.train, *self.test], [self.baseline]) if job.skip]:
                cure = "Choose another solver, or other instances."
                raise InputError(f"{self.baseline} cannot take {skipped[0].instance}: {skipped[0].skip}. {cure}")
        self.space: dict[str, Domain] = {}
        for name, domain in self.tuning.space.items():
            with at(path, f"tune.space.{name}"):
                self.space[name] = self._checked(name, domain)

    def jobs(self, members: Sequence[Member], specs: Sequence[str]) -> list[Job]:
        return self.study.make_jobs(self._registry, members, specs, self.tuning)

    def spec(self, settings: Mapping[str, Value]) -> str:
        """The baseline with these settings, in the place of any that it has for the same options."""
        name, *given = split(self.baseline, ":")
        kept = [setting for setting in given if setting.partition("=")[0] not in settings]
        return with_settings(":".join([name, *kept]), settings)

    def is_baseline(self, settings: Mapping[str, Value]) -> bool:
        return self._select(self.spec(settings)).options == self._selection.options

    def _select(self, spec: str) -> Selection:
        return self.study.select(self._registry, spec, self.train[0].case.problem.name)

    def _declared(self, name: str) -> Option | None:
        """None for what only ``select`` knows, such as an option of the start solver."""
        solver = self._selection.solver
        native = solver.parameters.declare() if solver.parameters and name.startswith(PARAM) else ()
        options = {option.name: option for option in (*solver.options, *native)}
        if name not in options and self.tuning.space[name] == Range():
            advice = did_you_mean(name, options)
            raise InputError(f"{solver.name} declares no limits or choices for an option of this name. {advice}")
        return options.get(name)

    def _checked(self, name: str, domain: Domain) -> Domain:
        domain = completed(domain, self._declared(name))
        values = domain.ends if isinstance(domain, Range) else domain
        self.jobs(self.train[:1], [self.spec({name: value}) for value in values])
        return domain

    def _refuse_too_many(self, path: Path, train: int, test: int) -> None:
        if ((self.tuning.trials + 1) * train + 2 * test) * self.tuning.seeds > MAX_JOBS:
            raise InputError(f"{path}: tune: is more than {MAX_JOBS:,} runs. Use fewer trials, instances or seeds.")


def _content(case: Case) -> str:
    """The same for a copy under another name."""
    words = {key: "" for key in ("name", "origin") if hasattr(case.instance, key)}
    return case.problem.name + content_hash(case.instance.model_copy(update=words))


def _refuse_unfit(path: Path, train: Mapping[str, Member], test: Mapping[str, Member]) -> None:
    if shared := [member.case.name for content, member in test.items() if content in train]:
        cure = "Test on instances that tuning has not seen, such as a family with other seeds."
        raise InputError(f"{path}: tune.test: tune.train has the same content as {some(shared)}. {cure}")
    if len(problems := {member.case.problem.name for member in (*train.values(), *test.values())}) > 1:
        raise InputError(f"{path}: tune: has instances of {some(sorted(problems))}. Tune on one problem at a time.")
