"""The names of generated instances."""

from collections.abc import Collection, Mapping, Sequence

from chipbench import Option


def name_suffix(declared: Sequence[Option], given: Mapping[str, object], spelt: Collection[str]) -> str:
    """As in ``-season=0.9``, for each option that is not at its default and not ``spelt`` in the name already."""
    changed = (option.name for option in declared if given[option.name] != option.default)
    return "".join(f"-{name}={str(given[name]).removesuffix('.0')}" for name in changed if name not in spelt)
