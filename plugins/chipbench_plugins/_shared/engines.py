"""What the engines' plugins share in declaring their parameters."""

import re
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

TIME = "The harness keeps the time: use --time-limit."
MEMORY = "The harness limits the memory: use --memory-limit."
THREADS = "The harness gives out the threads: use --threads."
SEED = "The harness gives the seed: use --seed or --seeds."
FILES = "A run reads and writes no file of its own, so that it can be repeated anywhere. Leave it out."
HARNESS = "The harness depends on its value. Leave it out."

_DESCRIBED = re.compile(r"^# \[type: (\w+),(?:.*?range: [\[{](.*?)[\]}],)?.*\n(\S+) =", re.MULTILINE)


def described(write: Callable[[str], object]) -> dict[str, tuple[str, str]]:
    """Each parameter's type and range, from the comments of the file that HiGHS or SCIP writes to a given path."""
    with TemporaryDirectory() as folder:
        write(str(path := Path(folder, "all.set")))
        return {name: (kind, limits) for kind, limits, name in _DESCRIBED.findall(path.read_text(errors="replace"))}
