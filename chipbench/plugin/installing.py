"""Commands that install into the running Python. None asks an index for chipbench, which is on none."""

import importlib.metadata
import importlib.util
import shlex
import shutil
import sys


def install_command(*arguments: str) -> str:
    """A line for the shell. An environment that uv made has no pip."""
    pip = shlex.join([sys.executable, "-m", "pip", "install", *arguments])
    if importlib.util.find_spec("pip"):
        return pip
    if shutil.which("uv"):
        return shlex.join(["uv", "pip", "install", "--python", sys.executable, *arguments])
    return f"{shlex.quote(sys.executable)} -m ensurepip && {pip}"


def requirements_of(extra: str) -> list[str]:
    """What an extra of chipbench adds on this platform: nothing, if there is no such extra."""
    from packaging.requirements import Requirement

    try:
        declared = map(Requirement, importlib.metadata.requires("chipbench") or ())
    except importlib.metadata.PackageNotFoundError:
        return []
    return [
        f"{each.name}{each.specifier}"
        for each in declared
        if each.marker and each.marker.evaluate({"extra": extra}) and not each.marker.evaluate({"extra": ""})
    ]
