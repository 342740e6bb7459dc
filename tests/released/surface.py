"""What chipbench offers to other people's programs, in the form of the tables of ``surface.toml``."""

import importlib
import inspect
import pkgutil
from functools import cached_property
from pathlib import Path

import typer

import chipbench
from chipbench.cli import app


def public_modules():
    names = ["chipbench", "chipbench.mip"]
    for package in ("toolkit", "problems"):
        found = pkgutil.iter_modules([str(Path(chipbench.__file__).with_name(package))])
        wanted = (each.name for each in found if each.ispkg or package == "toolkit")
        names += [f"chipbench.{package}.{name}" for name in wanted if not name.startswith("_")]
    return [importlib.import_module(name) for name in names]


def names():
    return {module.__name__: " ".join(sorted(module.__all__)) for module in public_modules()}


def parameters():
    """Of each public function and class, and of the classes' methods. A property has the word ``property``."""
    found = {}
    for module in public_modules():
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(value):
                found |= _of_class(path, value)
            elif inspect.isfunction(inspect.unwrap(value)):
                found[path] = _signature(value)
    return found


def _of_class(path, cls):
    found = {}
    if getattr(cls, "_is_protocol", False):
        found[path] = ", ".join(cls.__annotations__)
    elif not issubclass(cls, Exception):
        found[path] = _signature(cls)
    own = (base for base in reversed(cls.__mro__) if base.__module__.startswith("chipbench"))
    for name, member in (item for base in own for item in vars(base).items() if not item[0].startswith("_")):
        if inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            found[f"{path}.{name}"] = _signature(getattr(cls, name))
        elif isinstance(member, property | cached_property):
            found[f"{path}.{name}"] = "property"
    return found


def _signature(function):
    """Without annotations, and with a bare ``=`` for a default."""
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else ...)
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]
    return str(inspect.Signature(bare))[1:-1].replace("Ellipsis", "")


def commands(registry):
    """Arguments in order, then flags. ``!`` marks what is required, and ``...`` what takes many values."""
    root = typer.main.get_command(app)
    context = typer.Context(root)
    calls = [[name] for name in root.list_commands(context)]
    for name, problem in registry.problems.items():
        offered = {"generate": problem.generate, "import": problem.importer}
        calls += [[command, "--problem", name] for command, function in offered.items() if function]
    found = {"chipbench": _usage(root)}
    for words in calls:
        command = root.resolve_command(context, words)[1]
        found[" ".join(words)] = _usage(command)
        found |= {f"{words[0]} {name}": _usage(inner) for name, inner in getattr(command, "commands", {}).items()}
    return found


def _usage(command):
    arguments, flags = [], []
    for each in command.params:
        marks = "..." * (each.multiple or each.nargs == -1) + "!" * each.required
        if each.param_type_name == "argument":
            arguments.append((each.metavar or each.name).strip("[].").upper() + marks)
        else:
            flags += [flag + marks for flag in (*each.opts, *each.secondary_opts)]
    return " ".join([*arguments, *sorted(flags)])


def options(registry):
    return {name: " ".join(sorted(each.name for each in solver.options)) for name, solver in registry.solvers.items()}
