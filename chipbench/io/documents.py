"""From JSON text to a validated document and back. Every complaint names the place and the cure."""

import hashlib
import json
import reprlib
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from chipbench.errors import InputError, did_you_mean
from chipbench.io import bounded, files

M = TypeVar("M", bound=BaseModel)
Place = Sequence[int | str]

_SHOWN = 10
_LONGEST_INTEGER = 300
_CURES = {
    "missing": "is missing. Add it.",
    "finite_number": "is {found}. Give a finite number.",
    "float_type": "is {found}. Give a number, without quotes and with a decimal point, as in 12.5.",
    "int_type": "is {found}. Give a whole number, without quotes.",
    "string_type": "is {found}. Give text in double quotes.",
    "string_too_short": "is empty. Give some text.",
    "list_type": "is {found}. Give a list in square brackets.",
    "model_type": "is {found}. Give an object in curly brackets.",
    "dict_type": "is {found}. Give an object in curly brackets.",
    "greater_than_equal": "is {found}. Give a number of at least {ge:g}.",
    "less_than_equal": "is {found}. Give a number of at most {le:g}.",
    "too_long": "has more than the limit of {max_length:,} entries. Give fewer.",
    "too_short": "has too few entries. Give at least {min_length}.",
}


class _Repeating(dict[str, Any]):
    """An object in which the key ``repeated`` stood twice."""

    __slots__ = ("repeated",)
    repeated: str


def parse_json(text: str, origin: str) -> dict[str, Any]:
    """The JSON object in ``text``. ``origin`` names it in complaints."""
    repeats: list[_Repeating] = []

    def to_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(plain := dict(pairs)) == len(pairs):
            return plain
        first: dict[str, int] = {}
        repeats.append(marked := _Repeating(plain))
        marked.repeated = next(key for index, (key, _) in enumerate(pairs) if first.setdefault(key, index) != index)
        return marked

    if not text or text.isspace():
        raise InputError(f"{origin}: is empty. Give a JSON document; `chipbench schema` describes it.")
    bounded.refuse_dense(text, origin)
    try:
        data = json.loads(text, object_pairs_hook=to_object, parse_int=_to_number)
        if not isinstance(data, dict):
            raise InputError(f"{origin}: holds {_show(data)}. Give a JSON object; `chipbench schema` describes it.")
        if repeats:
            raise InputError(f"{origin}: {_spell(next(_repeats(data, ())))}: is given twice. Keep one of them.")
    except json.JSONDecodeError as error:
        cure = "Look there for a missing or extra comma, quote or bracket, or for a comment or other stray text."
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{origin}: {place}: is not valid JSON ({error.msg.removesuffix(' at')}). {cure}") from None
    except RecursionError:
        raise InputError(f"{origin}: is nested too deeply. `chipbench schema` describes the layout.") from None
    return data


def check_header(model: type[BaseModel], data: dict[str, Any], problem: str, origin: str) -> None:
    """Require the ``problem`` and ``version`` that every file carries."""
    if "problem" not in data:
        raise InputError(f'{origin}: problem: is missing. Add "problem": "{problem}".')
    if data["problem"] != problem:
        raise InputError(f"{origin}: problem: is {_show(data['problem'])}. Give a file for {problem!r}.")
    field = model.model_fields["version"]
    known = [value for value in (*get_args(field.annotation), field.default) if type(value) is int]
    newest, version = max(known, default=1), data.get("version")
    if type(version) is not int:
        found = _show(version) if "version" in data else "missing"
        raise InputError(f'{origin}: version: is {found}. Write "version": {newest}.')
    if version > newest:
        advice = "Upgrade chipbench from the source that you installed it from."
        raise InputError(f"{origin}: version: is {_show(version)}, but this chipbench reads up to {newest}. {advice}")


def validate(model: type[M], data: Any, origin: str) -> M:
    """``data`` as a ``model``, or an ``InputError`` that lists its first faults."""
    try:
        document: M = _validator(model)(data)
        return document
    except ValidationError as first:
        error, complete = first, bounded.is_small(data)
    if complete:
        try:
            return model.model_validate(data)
        except ValidationError as full:
            error = full
    faults = bounded.first_faults(error, _SHOWN)
    lines = [line for fault in faults for line in _complain(model, fault).splitlines()]
    if more := max(len(lines) - _SHOWN, 0) + error.error_count() - len(faults):
        lines[_SHOWN:] = [f"and {'' if complete else 'at least '}{more:,} more."]
    raise InputError("\n".join(f"{origin}: {line}" for line in lines))


def first_fault(error: Exception) -> str:
    """What is wrong with a record that no person wrote, in one line."""
    if not isinstance(error, ValidationError):
        return str(error)
    fault = bounded.first_faults(error, 1)[0]
    return f"{_spell(fault['loc'])}: {fault['msg']}".removeprefix(": ")


def to_data(document: BaseModel) -> dict[str, Any]:
    """A document's JSON form, without the optional keys that it does not use."""
    return document.model_dump(mode="json", by_alias=True, exclude_none=True)


def to_text(data: dict[str, Any]) -> str:
    """A document's JSON form as text, with each entry of a list on a line of its own."""

    def spell(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict | list):
            return "[\n  " + ",\n  ".join(map(spell_flat, value)) + "\n ]"
        return spell_flat(value)

    spell_flat = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    text = "{\n" + ",\n".join(f" {spell_flat(key)}: {spell(value)}" for key, value in data.items()) + "\n}\n"
    if (size := len(text.encode(errors="backslashreplace"))) > files.MAX_BYTES:
        excess = f"{size / 2**20:,.0f} MB, and could not be read back beyond {files.MAX_BYTES // 2**20} MB"
        raise InputError(f"Nothing was written: the file would take {excess}. Make the instance smaller.")
    return text


def content_hash(document: BaseModel) -> str:
    """A digest that ignores layout, the order of keys, and keys left at their defaults."""
    data = document.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


@cache
def _validator(model: type[BaseModel]) -> Callable[[Any], Any]:
    """One that fails fast, unless the model is not built yet or validates in a way of its own."""
    plain = not any("model_validate" in vars(base) for base in model.__mro__ if base is not BaseModel)
    if plain and model.__pydantic_complete__:
        return bounded.fail_fast(model.__pydantic_core_schema__).validate_python
    return model.model_validate


def _to_number(digits: str) -> int | float:
    """An absurdly long integer becomes a float, so that validation refuses it by its place."""
    return int(digits) if len(digits) < _LONGEST_INTEGER else float(digits)


def _repeats(value: Any, place: Place) -> Iterator[Place]:
    if isinstance(value, _Repeating):
        yield (*place, value.repeated)
    elif isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _repeats(inner, (*place, key))


def _complain(model: type[BaseModel], fault: ErrorDetails) -> str:
    kind, place, context = fault["type"], fault["loc"], fault.get("ctx", {})
    if kind == "extra_forbidden":
        text = f"is an unknown key. {did_you_mean(str(place[-1]), _keys_at(model, place[:-1]), listed=20)}"
    elif "input" not in fault or kind == "too_many":
        text = f"{fault['msg']}."
    elif kind == "value_error":
        text = str(context["error"])
    elif kind == "greater_than_equal" and fault["input"] <= 0 < context["ge"] < 1e-6:
        text = f"is {_show(fault['input'])}. Give a number above 0."
    elif kind in _CURES:
        text = _CURES[kind].format(found=_show(fault["input"]), **context)
    else:
        text = f"is {_show(fault['input'])}. {fault['msg']}."
    return f"{_spell(place)}: {text}" if place else text


def _keys_at(model: type[BaseModel], place: Place) -> list[str]:
    for step in place:
        if step in model.model_fields:
            model = next(_models_in(model.model_fields[str(step)].annotation), model)
    return list(model.model_fields)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if hasattr(annotation, "model_fields"):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _spell(place: Place) -> str:
    steps = (f"[{s}]" if isinstance(s, int) else f".{s}" if s[:80].isidentifier() else f"[{_show(s)}]" for s in place)
    return "".join(step[:80] for step in steps).removeprefix(".")


def _show(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    return json.dumps(value) if value is None or isinstance(value, bool | float) else reprlib.repr(value)
