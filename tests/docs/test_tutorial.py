"""Follows the tutorial from top to bottom: saves its files, and runs its commands and its code."""

import re
import shlex
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs/plugin-author/tutorial.md"
STEP = re.compile(
    r"(?:Save this as `(?P<file>\S+)`:\n\n)?^```\w+\n(?P<code>.*?)^```$|^    chipbench (?P<command>[^\n]+)",
    re.MULTILINE | re.DOTALL,
)


def test_every_step_of_the_tutorial_works(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands, names = set(), {}
    for step in STEP.finditer(PAGE.read_text(encoding="utf-8")):
        if step["command"]:
            result = cli(*shlex.split(step["command"]))
            assert result.exit_code == 0, f"{step['command']}\n{result.output}"
            commands.add(step["command"].split()[0])
        elif step["file"]:
            Path(step["file"]).write_text(step["code"])
        else:
            exec(step["code"], names)
    assert commands == {"plugin", "solve", "compare", "nightly"}
    many, one = names["runs"]
    assert many["objective"] < one["objective"]
