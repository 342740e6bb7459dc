"""Finds the instance that an earlier run was made on."""

import json
from collections.abc import Iterable

from chipbench.catalog.cases import Case, case_of, read_case
from chipbench.catalog.instances import Catalog
from chipbench.catalog.labels import file_labels
from chipbench.results.record import RunRecord


class Resolver:
    """By the hash of its content: among ``cases``, the stored instances that are added, and the bundled ones."""

    def __init__(self, catalog: Catalog, cases: Iterable[Case] = ()) -> None:
        self._catalog = catalog
        self._cases = {case.hash: case for case in cases}
        self._tried: set[str] = set()

    def add(self, hash_: str, document: str) -> str:
        """Take a stored instance, and say what is wrong with it, if anything. One of an unknown problem is ignored."""
        try:
            data = json.loads(document)
            if isinstance(problem := data["problem"], str) and problem not in self._catalog.registry.problems:
                return ""
            case = case_of(self._catalog.registry, data)
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            return f"is damaged ({str(error).splitlines()[0]})"
        if case.hash != hash_:
            return f"({case.name}) has been changed since it was stored"
        self._cases.setdefault(hash_, case)
        return ""

    def case(self, run: RunRecord) -> Case | None:
        """None if the instance is not at hand, or if its problem is not loaded."""
        if run.instance_hash not in self._cases and run.instance not in self._tried:
            self._tried.add(run.instance)
            names = run.instance.removesuffix(f"@{run.instance_hash[:8]}"), *file_labels(run.instance_file)[:1]
            for path in filter(None, map(self._catalog.bundled.get, dict.fromkeys(names))):
                case = read_case(self._catalog.registry, path)
                self._cases.setdefault(case.hash, case)
        return self._cases.get(run.instance_hash)
