"""Writes api.md, beside this file, from the docstrings of the public names."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import griffe

COMMAND = "python docs/reference/make_api.py"
PAGE = Path(__file__).with_name("api.md")
ROOT = Path(__file__).parents[2]
WIDTH = 110


@cache
def public_modules() -> list[griffe.Module]:
    package = griffe.load("chipbench", search_paths=[ROOT], allow_inspection=False)
    modules = [package, package["mip"]]
    for parent in ("toolkit", "problems"):
        modules += [module for name, module in sorted(package[parent].members.items()) if not name.startswith("_")]
    return [module for module in modules if module.is_module and module.exports]


def public_objects(module: griffe.Module) -> list[griffe.Object]:
    found = (module[name] for name in module.exports)
    return [each.final_target if each.is_alias else each for each in found]


def members(owner: griffe.Object, kind: griffe.Kind) -> list[griffe.Object]:
    """A class's public members of one kind, in the order of the source."""
    named = (each for name, each in owner.members.items() if not name.startswith("_") and name != "model_config")
    return [each for each in named if not each.is_alias and each.kind is kind]


def page() -> str:
    modules = public_modules()
    blocks = ["# API reference", f"`{COMMAND}` makes this page from the docstrings, so edit those."]
    blocks.append("\n".join(f"- [`{module.path}`](#{module.path.replace('.', '')})" for module in modules))
    for module in modules:
        blocks += [f"## `{module.path}`", _prose(module)]
        objects = public_objects(module)
        shown = {each.path for each in objects}
        for each in objects:
            blocks += [f"### `{module.name}.{each.name}`", *_describe(each)]
            for part in _parts(each, shown):
                blocks += [f"#### Its part `{part.name}`", *_describe(part)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _describe(thing: griffe.Object) -> Iterator[str]:
    if thing.is_attribute:
        yield from (_code(f"{thing.name} = {thing.value}"), _prose(thing))
    elif thing.is_function:
        yield from (_code(_signature(thing.name, thing)), _prose(thing))
    else:
        yield from (_code(_heading(thing)), _prose(thing), _fields(thing))
        for method in members(thing, griffe.Kind.FUNCTION):
            yield from (_code(_signature(f"{thing.name}.{method.name}", method)), _prose(method))


def _heading(class_: griffe.Class) -> str:
    """The call that makes one, if that is for users: a dataclass's, or an ``__init__`` with a docstring."""
    init = class_.members.get("__init__")
    if init and ("dataclass" in class_.labels or init.docstring):
        return _signature(class_.name, init, typed=bool(init.docstring))
    bases = ", ".join(map(str, class_.bases))
    return f"class {class_.name}({bases}): ..." if bases else f"class {class_.name}: ..."


def _signature(name: str, function: griffe.Function, typed: bool = True) -> str:
    words, kinds = [], griffe.ParameterKind
    for parameter in function.parameters:
        stars = {kinds.var_positional: "*", kinds.var_keyword: "**"}.get(parameter.kind, "")
        if parameter.kind is kinds.keyword_only and not any(word.startswith("*") for word in words):
            words.append("*")
        word = stars + parameter.name + (f": {parameter.annotation}" if typed and parameter.annotation else "")
        if parameter.default is not None and not stars:
            word += f" = {parameter.default}" if typed else f"={parameter.default}"
        if parameter.name != "self":
            words.append(word)
    returns = "" if function.name == "__init__" else f" -> {function.returns}"
    line = f"{name}({', '.join(words)}){returns}"
    return line if len(line) <= WIDTH else "\n".join([f"{name}(", *(f"    {word}," for word in words), f"){returns}"])


def _fields(class_: griffe.Class) -> str:
    rows = []
    for field in members(class_, griffe.Kind.ATTRIBUTE):
        has_default = field.value is not None and "class-attribute" in field.labels and "dataclass" not in class_.labels
        type_ = re.sub(r"Annotated\[(.*), Field\(.*\)\]", r"\1", str(field.annotation))
        default = re.sub(r"Field\(default=(.*?),.*", r"\1", str(field.value))
        cells = f"`{field.name}`", f"`{type_} = {default}`" if has_default else f"`{type_}`", _prose(field)
        rows.append("| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in cells) + " |")
    return "\n".join(["| Field | Type | Meaning |", "|---|---|---|", *rows]) if rows else ""


def _parts(thing: griffe.Object, shown: set[str]) -> Iterator[griffe.Object]:
    """The classes of its own module that its fields hold, directly or not, and that are not in ``shown`` yet."""
    for field in members(thing, griffe.Kind.ATTRIBUTE) if thing.is_class else ():
        for name in re.findall(r"\w+", str(field.annotation)):
            part = thing.module.members.get(name)
            if part is not None and not part.is_alias and part.is_class and part.path not in shown:
                shown.add(part.path)
                yield part
                yield from _parts(part, shown)


def _prose(thing: griffe.Object) -> str:
    return thing.docstring.value.replace("``", "`") if thing.docstring else ""


def _code(text: str) -> str:
    return f"```text\n{text}\n```"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
