"""Reads TOML within limits, since the memory that the parser takes grows with the square of a key's length."""

import re
import tomllib
from pathlib import Path
from typing import Any

from chipbench.errors import InputError
from chipbench.io.files import read_text

_MAX_CHARACTERS = 256_000
_DEEP_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){32}""")


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    if len(text) > _MAX_CHARACTERS:
        raise InputError(f"{path}: is longer than the limit of {_MAX_CHARACTERS:,} characters. Use a shorter file.")
    if deep := _DEEP_KEY.search(text):
        line = text.count("\n", 0, deep.start()) + 1
        raise InputError(f"{path}: line {line}: has a key that is nested too deeply. Use fewer dots in it.")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cure = "Use straight quotes, plain spaces and line breaks, and decimal points, and give each key once."
        raise InputError(f"{path}: is not valid TOML: {error}. {cure}") from None
