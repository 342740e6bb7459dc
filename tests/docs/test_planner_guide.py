"""Follows the planner's guide from top to bottom."""

import re
import shlex
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs/planner/guide.md"


def test_the_guide_leads_from_the_template_to_a_schedule_with_its_gap(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    said = {}
    for command in re.findall(r"(?m)^    chipbench (.+)", PAGE.read_text(encoding="utf-8")):
        result = cli(*shlex.split(command))
        assert result.exit_code == 0, f"{command}\n{result.output}"
        said.setdefault(command.split()[0], result.stdout)
    assert list(said) == ["import", "solve", "show", "replan", "whatif"]
    assert re.search("Proven optimal by decomp|The proven gap is", said["show"])
    assert "Mon 4 Jan 08:00" in Path("schedule.html").read_text(encoding="utf-8")
    assert Path("schedule.xlsx").read_bytes().startswith(b"PK")
