"""The public functions. They import what they need when called, so that importing chipbench stays quick."""

import os
from pathlib import Path
from typing import Any

from chipbench.plugin.problem import Verdict


def load_instance(name_or_path: str | os.PathLike[str]) -> Any:
    """The validated instance in a file, or the bundled one of this name. Raises ``InputError``."""
    from chipbench.catalog import Catalog
    from chipbench.discovery import ambient

    return Catalog(ambient()).case(name_or_path).instance


def load_solution(path: str | os.PathLike[str], instance: Any) -> Any:
    """The solution in a file, which must be for ``instance``. It is not checked against the rules."""
    from chipbench.cases import case_of
    from chipbench.discovery import ambient

    return case_of(ambient(), instance).read_solution(Path(path))


def check(instance: Any, solution: Any) -> Verdict:
    """The checker's verdict. Each argument is an object, or its JSON form as a dict."""
    from chipbench.cases import case_of
    from chipbench.discovery import ambient

    case = case_of(ambient(), instance)
    return case.check(case.solution(solution))
