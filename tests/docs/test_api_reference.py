"""The API reference is complete, and says what the docstrings do."""

import importlib

import griffe

from docs.reference import make_api


def test_the_page_is_up_to_date():
    fresh = make_api.PAGE.read_text(encoding="utf-8") == make_api.page()
    assert fresh, f"{make_api.PAGE.name} is stale. Run: {make_api.COMMAND}"


def test_every_public_name_and_method_has_a_docstring():
    for module in make_api.public_modules():
        objects = make_api.public_objects(module)
        assert [each.name for each in objects] == importlib.import_module(module.path).__all__
        methods = [method for each in objects for method in make_api.members(each, griffe.Kind.FUNCTION)]
        assert [each.path for each in (module, *objects, *methods) if not each.docstring] == []
