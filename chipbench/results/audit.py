"""Earlier runs, as far as today's checker bears them out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from chipbench.catalog.cases import Case
from chipbench.catalog.instances import Catalog
from chipbench.catalog.value_table import match_values
from chipbench.results.merging import merge, tell_instances_apart
from chipbench.results.record import RunRecord
from chipbench.results.resolver import Resolver
from chipbench.results.sources import Source, instance_key
from chipbench.results.summary import Evidence, Finding, contradictions
from chipbench.results.verification import Verifier, faults_of


class Audit:
    """Checks every run in ``sources``. ``cases`` are instances to look among, besides the stored and the bundled."""

    def __init__(self, sources: Sequence[Source], catalog: Catalog, cases: Iterable[Case] = ()) -> None:
        self.sources, self.resolver = sources, Resolver(catalog, cases)
        self.runs: list[RunRecord] = []
        """Corrected where they were at fault."""
        self.faults = [complaint for source in sources for complaint in source.damage]
        self.unchecked: list[RunRecord] = []
        self._catalog = catalog
        for source in sources:
            for hash_, document in (source.documents or {}).items():
                if fault := self.resolver.add(hash_, document):
                    self.faults.append(f"{source.path}: the instance {hash_[:12]} {fault}")
        for source in sources:
            self._check(source)
        self._best_known = self._find_best_known()

    def contradictions(self) -> list[Finding]:
        """The claims that another run's solution refutes, or a best-known one."""
        runs = tell_instances_apart(self.runs, [])
        return contradictions(runs, _by_name(runs, self._best_known))

    def evidence(self, tables: Sequence[Mapping[str, float]]) -> Evidence:
        """Without ``tables`` of best-known values, those that the sources were compared with are used."""
        runs, notes = merge(self.runs)
        maximised = {run.instance for run in runs if run.maximise}
        table, absent = match_values(tables, {run.instance: run.instance_file for run in runs}, maximised)
        for source in () if tables else self.sources:
            for name, value in _by_name(runs, source.table_values).items():
                table[name] = (max if name in maximised else min)(value, table.get(name, value))
        keys = set(map(instance_key, self.unchecked))
        unchecked = list(dict.fromkeys(run.instance for run in runs if instance_key(run) in keys))
        return Evidence(
            runs,
            _by_name(runs, self._best_known),
            table,
            commands=list(dict.fromkeys(command for source in self.sources for command in source.commands)),
            unfinished=sum(source.unfinished for source in self.sources),
            warnings=[*notes, *absent],
            faults=self.faults,
            unchecked=unchecked,
        )

    def _check(self, source: Source) -> None:
        cases = [(run, self.resolver.case(run)) for run in source.runs]
        faults = iter(faults_of([(run, case) for run, case in cases if case]))
        for run, case in cases:
            fault = next(faults) if case else "its instance is not in the store" * self._should_hold(source, run)
            if fault:
                self.faults.append(f"{source.path}: {Finding.of(run, fault)}")
            if case is None:
                self.unchecked.append(run)
            elif run.cost_unit != case.cost_unit:
                run = replace(run, cost_unit=case.cost_unit)
            self.runs.append(Verifier().corrected(run, case) if case and fault else run)

    def _should_hold(self, source: Source, run: RunRecord) -> bool:
        """Whether an instance that is not at hand ought to be. A store has them all, if their problems are loaded."""
        loaded = run.problem in self._catalog.registry.problems
        return source.documents is not None and (loaded or run.instance_hash not in source.documents)

    def _find_best_known(self) -> dict[str, float]:
        """By ``instance_key``. A file's own word is taken only where nothing can be checked."""
        found: dict[str, float] = {}
        for key, run in {instance_key(run): run for run in self.runs}.items():
            stated = [(source.best_known[key], source.path) for source in self.sources if key in source.best_known]
            if (case := self.resolver.case(run)) is None:
                found |= {key: (max if run.maximise else min)(stated)[0]} if stated else {}
            elif (best := self._catalog.best_known(case)) is not None:
                found[key] = best
                for cost, path in stated:
                    if run.clearly_worse(best, cost):
                        self.faults.append(
                            f"{path}: the best-known cost of {run.instance} is {best:.10g}, not {cost:.10g}"
                        )
        return found


def _by_name(runs: Iterable[RunRecord], by_key: Mapping[str, float]) -> dict[str, float]:
    return {run.instance: by_key[key] for run in runs if (key := instance_key(run)) in by_key}
