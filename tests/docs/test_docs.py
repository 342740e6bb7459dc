"""The manual names only what exists, and leaves out no page, command or suite."""

import re
import shlex
from pathlib import Path

import pytest
import typer

from chipbench.catalog.instances import Catalog
from chipbench.cli import app
from chipbench.plugin.discovery import load_registry
from tests.support.installing import install

ROOT = Path(__file__).parents[2]
README, INDEX, COMMANDS = ROOT / "README.md", ROOT / "docs/README.md", ROOT / "docs/reference/commands.md"
DOCS = sorted((ROOT / "docs").rglob("*.md"))
every_page = pytest.mark.parametrize("page", [README, *DOCS], ids=lambda page: str(page.relative_to(ROOT)))


def read(page):
    return page.read_text(encoding="utf-8")


def links(page):
    """The file and the anchor of each link within the project."""
    prose = re.sub(r"(?ms)^```.*?^```|^    [^\n]*|`[^`\n]*`", "", read(page))
    for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", prose):
        yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", read(page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@every_page
def test_links_lead_somewhere(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_leads_to_the_index_and_that_to_every_page():
    assert INDEX.resolve() in dict(links(README))
    assert {page.resolve() for page in DOCS if page != INDEX} <= dict(links(INDEX)).keys()


@every_page
def test_examples_use_commands_and_flags_that_exist(cli, page, tmp_path, monkeypatch):
    if page.name == "adding-a-problem.md":
        install(ROOT / "plugins/example_problem", tmp_path, monkeypatch)
    for example in re.findall(r"(?m)^    (?:.*\.venv/bin/)?chipbench (.+)", read(page)):
        command, *words = shlex.split(example, comments=True)
        flags = {word.partition("=")[0] for word in words if word.startswith("--")}
        subcommand = [word for word in words[:1] if not word.startswith("-")]
        shown = cli(command, *subcommand, "--help")
        assert shown.exit_code == 0, example
        assert flags <= set(re.findall(r"--[\w-]+", shown.output)), example


def test_every_command_and_suite_is_listed():
    listed = set(re.findall(r"(?m)^\| \[?`([\w-]+)", read(COMMANDS)))
    assert set(typer.main.get_command(app).list_commands(None)) <= listed
    assert {suite.name for suite in Catalog(load_registry()).suites} <= listed
