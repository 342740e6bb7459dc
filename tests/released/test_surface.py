"""Nothing public comes, goes or is renamed unless ``surface.toml`` says so."""

import tomllib
from pathlib import Path

import pytest

from chipbench.plugin.discovery import load_registry
from tests.released import surface

PINS = tomllib.loads(Path(__file__).with_name("surface.toml").read_text())


def pinned(table):
    return {key: " ".join(value.split()) for key, value in PINS[table].items()}


@pytest.fixture(scope="module")
def registry():
    registry = load_registry()
    assert not registry.faults
    return registry


def test_the_names_of_every_public_module():
    assert surface.names() == pinned("names")


def test_the_parameters_of_everything_public():
    assert surface.parameters() == pinned("parameters")


def test_the_arguments_and_flags_of_every_command(registry):
    assert surface.commands(registry) == pinned("commands")


def test_the_options_of_every_solver(registry):
    assert surface.options(registry) == pinned("options")
