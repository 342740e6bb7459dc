"""Self-contained HTML pages. A template extends ``base.html.j2`` and fills its blocks."""

import base64
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from chipbench.io.wording import duration, number, percent
from chipbench.plugin.version import VERSION

TEMPLATES = Path(__file__).with_name("templates")


def render(template: Path, **values: object) -> str:
    """Fill a template, escaping every value. It may extend and include what is in its own folder or the shared one."""
    return _environment(template.parent).get_template(template.name).render(values)


def image_source(svg: str) -> str:
    """An SVG document as the ``src`` of an ``img``, in which it can neither run scripts nor load anything."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode(errors="replace")).decode()


@cache
def _environment(folder: Path) -> Environment:
    environment = Environment(
        loader=FileSystemLoader([folder, TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=number, percent=percent, duration=duration, image_source=image_source)
    environment.globals["version"] = VERSION
    return environment
