"""From a model file to an instance."""

import math
import pickle
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from chipbench import InputError
from chipbench.problems.milp.reading import lp, mps
from chipbench.problems.milp.reading.text import Fault, Screened, read_lines, unmasked
from chipbench.problems.milp.schema import Instance
from chipbench.toolkit.documents import InputWarning, validate

_PARSER = Path(__file__).with_name("parser.py")
_PATIENCE_SECONDS = 600
_HARMLESS = re.compile(r"the coefficients are summed|: not integer|ignored 0 duplicate values|inconsistent bounds")
"""The parser's warnings that leave the model as it is written. Any other is an error."""
_TINY = re.compile(r"contains (\d+) \|value\|.*below tolerance")
_MAX_COMPLAINT = 300


def read_model(path: Path) -> Instance:
    """It is named after the file, as in MIPLIB's tables, since files often share the name that they state."""
    packed = path.suffix.lower() == ".gz"
    name, _, suffix = (path.stem if packed else path.name).rpartition(".")
    try:
        screened = (mps if suffix.lower() == "mps" else lp).screen(read_lines(path))
    except Fault as fault:
        raise InputError(f"{path}: {fault}") from None
    parsed = _parse(screened.text, suffix.lower(), path)
    _heed(parsed, path)
    document = {
        "name": name.encode(errors="replace").decode()[:200] or suffix,
        "sense": "maximise" if screened.maximise or parsed["maximise"] else "minimise",
        "constant": parsed["constant"] + 0.0,
        "variables": _variables(parsed, screened),
        "constraints": _constraints(parsed),
    }
    return validate(Instance, document, str(path))


def _parse(text: str, suffix: str, path: Path) -> dict[str, Any]:
    try:
        with tempfile.TemporaryDirectory(prefix="chipbench-") as folder:
            (model := Path(folder, f"model.{suffix}")).write_text(text, encoding="utf-8")
            command = [sys.executable, "-P", str(_PARSER), str(model), str(result := Path(folder, "result"))]
            ended = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE_SECONDS)
            if not ended.returncode:
                return dict(pickle.loads(result.read_bytes()))
        reason = "".join(ended.stderr.decode(errors="replace").splitlines()[-1:]) or f"exit code {ended.returncode}"
    except subprocess.TimeoutExpired:
        reason = f"it was stopped after {_PATIENCE_SECONDS} s"
    except OSError as error:
        raise InputError(f"{path}: cannot be parsed ({error.strerror}). Set TMPDIR to a folder with room.") from None
    raise InputError(f"{path}: the parser failed on it ({reason[:_MAX_COMPLAINT]}). Check the file's format.")


def _heed(parsed: dict[str, Any], path: Path) -> None:
    for message in map(unmasked, parsed["log"]):
        level, _, text = message.partition(":")
        if level == "WARNING" and (tiny := _TINY.search(text)):
            doubt = f"{path}: {int(tiny[1]):,} coefficient(s) of at most 1e-12 were read as 0."
            warnings.warn(doubt, InputWarning, stacklevel=2)
        elif level == "ERROR" or (level == "WARNING" and not _HARMLESS.search(text)):
            line, advice = re.search(r"--> .*:(\d+):\d+\n", text), re.search(r"= help: (.*)", text)
            complaint = " ".join(text.strip().partition("\n")[0].split()).replace("is ignored", "cannot be read")
            cure = advice[1][0].upper() + advice[1][1:] if advice else "Correct the file"
            place = f"{path}: line {line[1]}" if line else path
            raise InputError(f"{place}: {complaint.removesuffix(': ignored')[:_MAX_COMPLAINT]}. {cure}.")
    if parsed["quadratic"]:
        raise InputError(f"{path}: quadratic terms are not supported. Give a linear model.")
    if parsed["failed"] or not parsed["names"]:
        raise InputError(f"{path}: holds no model with variables. Check the file's format.")


def _variables(parsed: dict[str, Any], screened: Screened) -> dict[str, Any]:
    names, kinds = list(map(unmasked, parsed["names"])), list(parsed["kinds"])
    lower, upper = parsed["lower"], parsed["upper"]
    for column, name in enumerate(names):
        if kinds[column] == "S" and name in screened.integers:
            kinds[column] = "N"
        if name in screened.binaries:
            lower[column], upper[column] = max(lower[column], 0.0), min(upper[column], 1.0)
    limits = {"lower": _limits(lower), "upper": _limits(upper)}
    return {"names": names, "kinds": "".join(kinds), "objective": parsed["objective"], **limits}


def _constraints(parsed: dict[str, Any]) -> dict[str, Any]:
    """A row without a name is called after its position, from 1."""
    names = [
        f"R{row}" if name.startswith("HiGHS_R") else unmasked(name) for row, name in enumerate(parsed["row_names"], 1)
    ]
    lengths = np.diff(parsed["starts"])
    order = np.lexsort((parsed["columns"], np.repeat(np.arange(lengths.size), lengths)))
    return {
        "names": names,
        "lower": _limits(parsed["row_lower"]),
        "upper": _limits(parsed["row_upper"]),
        "lengths": lengths.tolist(),
        "columns": parsed["columns"][order].tolist(),
        "coefficients": parsed["coefficients"][order].tolist(),
    }


def _limits(limits: Iterable[float]) -> list[float | None]:
    return [limit + 0.0 if math.isfinite(limit) else None for limit in limits]
