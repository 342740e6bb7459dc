"""Keeps the refusal of a bad document cheap. Left alone, pydantic spends a kilobyte on each of a million faults."""

import json
from collections.abc import Mapping
from typing import Any

from pydantic_core import ErrorDetails, SchemaValidator, ValidationError

from chipbench.errors import InputError

_FEW = 20_000
"""So many values, or faults, can be listed in full."""
_MANY_BRACKETS = 500_000
_LEAST_CHARACTERS = 6
"""For each list or object, on average. An empty one takes two characters, and 60 bytes once it is parsed."""


def refuse_dense(text: str, origin: str) -> None:
    """Refuse JSON that is little but brackets, before it is parsed."""
    brackets = text.count("[") + text.count("{")
    if brackets > _MANY_BRACKETS and brackets * _LEAST_CHARACTERS > len(text):
        found = f"opens {brackets:,} lists and objects, which are empty or nested too deeply"
        raise InputError(f"{origin}: {found}. `chipbench schema` describes the layout.")


def fail_fast(schema: Mapping[str, Any]) -> SchemaValidator:
    """A validator of this core schema that leaves each list at its first faulty entry."""
    marked = _marked(schema)
    try:
        return SchemaValidator(marked, _use_prebuilt=False)  # or nested models would keep their own validators
    except TypeError:  # an older pydantic
        return SchemaValidator(marked)


def is_small(data: Any) -> bool:
    """Whether all its faults could be listed."""
    values = [data]
    for value in values:
        if isinstance(value, dict | list):
            if len(values) + len(value) > _FEW:
                return False
            values += value.values() if isinstance(value, dict) else value
    return True


def first_faults(error: ValidationError, most: int) -> list[ErrorDetails]:
    """Of very many faults, only the first is given, without its input and context; of still more, none is."""
    if error.error_count() <= _FEW:
        return error.errors(include_url=False)[:most]
    if error.error_count() > 10 * _FEW:
        found = "Some object has hundreds of thousands of unknown or faulty keys"
        return [ErrorDetails(type="too_many", loc=(), msg=found, input=None)]
    text = error.json(include_url=False, include_context=False, include_input=False)
    return [json.JSONDecoder().raw_decode(text, 1)[0]]


def _marked(schema: Any) -> Any:
    if type(schema) in (list, tuple):
        return type(schema)(map(_marked, schema))
    if not isinstance(schema, dict):
        return schema
    holds_data = ("default", "metadata", "expected") if isinstance(schema.get("type"), str) else ()
    copy = {key: value if key in holds_data else _marked(value) for key, value in schema.items()}
    return copy | {"fail_fast": True} if schema.get("type") in ("list", "tuple", "set", "frozenset", "dict") else copy
