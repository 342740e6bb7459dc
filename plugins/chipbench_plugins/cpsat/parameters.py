"""CP-SAT's own parameters. A file of them is in protobuf's text format, and a list is typed with commas."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import chipbench
from chipbench_plugins._shared import engines


def apply(settings: Any, name: str, value: object) -> None:
    """Set one of a solver's ``parameters``. A list replaces the one that is there."""
    field = _message().DESCRIPTOR.fields_by_name[name]
    if field.is_repeated:
        getattr(settings, name).clear()
    for item in _items(value) if field.is_repeated else [value]:
        if field.type == field.TYPE_STRING:
            getattr(settings, name).append(item) if field.is_repeated else setattr(settings, name, item)
        elif not settings.merge_text_format(f"{name}: {item}"):
            raise ValueError("CP-SAT cannot read it")


def _message() -> Any:
    from ortools.sat import sat_parameters_pb2

    return sat_parameters_pb2.SatParameters()


def _items(value: object) -> list[str]:
    return [item.strip() for item in str(value).split(",") if item.strip()]


def _spelled(field: Any, value: Any) -> Any:
    items = list(value) if field.is_repeated else [value]
    if field.enum_type:
        items = [field.enum_type.values_by_number[item].name for item in items]
    return ",".join(map(str, items)) if field.is_repeated else items[0]


def _declare() -> Iterator[chipbench.Option]:
    message = _message()
    for field in message.DESCRIPTOR.fields:
        default = _spelled(field, getattr(message, field.name))
        most = None if field.is_repeated else {field.TYPE_INT32: 2**31 - 1, field.TYPE_INT64: 2**63 - 1}.get(field.type)
        least, parse = most and -most, partial(_accepted, field)
        yield chipbench.Option(f"param.{field.name}", default, minimum=least, maximum=most, parse=parse)


def _accepted(field: Any, value: object) -> object:
    """CP-SAT validates its parameters when it solves, so it is given an empty model."""
    from ortools.sat.python import cp_model

    if field.enum_type:
        names = {key: each.name for each in field.enum_type.values for key in (each.name, str(each.number))}
        items = [item.upper() for item in _items(value)]
        if not set(items) <= names.keys() or (len(items) != 1 and not field.is_repeated):
            raise ValueError(f"choose from {', '.join(dict.fromkeys(names.values()))}.")
        value = ",".join(names[item] for item in items)
    elif field.is_repeated:
        value = ",".join(_items(value))
    solver = cp_model.CpSolver()
    apply(solver.parameters, field.name, value)
    solver.parameters.log_search_progress = False
    if solver.solve(cp_model.CpModel()) == cp_model.MODEL_INVALID:
        raise ValueError(solver.solution_info())
    return value


def _read(text: str) -> Iterator[tuple[str, str]]:
    from google.protobuf import text_format

    try:
        message = text_format.Merge(text, _message())
    except text_format.ParseError as error:
        raise ValueError(f"{str(error).rstrip('.')}. Write name: value, with the names of SatParameters.") from None
    for field, value in message.ListFields():
        yield field.name, str(_spelled(field, value))


PARAMETERS = chipbench.Parameters(
    _declare,
    reserved={
        "max_time_in_seconds": engines.TIME,
        "max_memory_in_mb": engines.MEMORY,
        **dict.fromkeys(["num_workers", "num_search_workers"], engines.THREADS),
        **dict.fromkeys(["random_seed", "use_absl_random"], engines.SEED),
        "subsolver_params": "It could give a subsolver its own limits and seed. Set the parameters for all of them.",
        **dict.fromkeys(["catch_sigint_signal", "debug_*"], engines.HARNESS),
    },
    read=_read,
)
