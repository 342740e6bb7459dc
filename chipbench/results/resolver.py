"""Finds the instance that an earlier run was made on."""

import json
from collections.abc import Mapping
from dataclasses import dataclass

from chipbench.catalog.cases import Case, case_of, read_case
from chipbench.catalog.instances import Catalog
from chipbench.errors import InputError
from chipbench.results.record import RunRecord


@dataclass(frozen=True)
class Resolver:
    catalog: Catalog
    documents: Mapping[str, str]
    """The JSON of instances, by hash."""

    def case(self, run: RunRecord) -> Case | None:
        """None if the instance is neither stored nor bundled, or if its problem is not loaded."""
        if run.instance_hash not in self.documents:
            return self.bundled(run)
        try:
            return case_of(self.catalog.registry, json.loads(self.documents[run.instance_hash]))
        except (InputError, ValueError):
            return None

    def bundled(self, run: RunRecord) -> Case | None:
        """The bundled instance of that name, if it has the same content."""
        if path := self.catalog.bundled.get(run.instance.removesuffix(f"@{run.instance_hash[:8]}")):
            case = read_case(self.catalog.registry, path)
            return case if case.hash == run.instance_hash else None
        return None
