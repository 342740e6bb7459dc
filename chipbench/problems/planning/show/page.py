"""A yearly plan as one self-contained page."""

from pathlib import Path

from markupsafe import Markup

from chipbench.problems._forest.orders import page as orders
from chipbench.problems.planning.show import maps, tables, wording
from chipbench.problems.planning.show.charts import charts
from chipbench.problems.planning.show.year import Year
from chipbench.toolkit.pages import render


def page(year: Year) -> str:
    moves, sketch = maps.moves_map(year)
    overview = render(
        Path(__file__).with_name("overview.html.j2"),
        year=year,
        verdict=year.verdict,
        tables=tables,
        wording=wording,
        charts=charts(year),
        moves=moves,
        sketch=sketch,
        schedule=orders.schedule(year.orders),
        grid=orders.grid,
    )
    template = Path(__file__).with_name("routes.html.j2")
    routes = {
        week: Markup(render(template, routes=own, side=maps.SIDE)) for week, own in maps.routes(year).items() if own
    }
    notes = {week.number: wording.week(week) for week in year.weeks}
    title, origin = wording.title(year), year.instance.origin
    return orders.page(year.orders, title, year.verdict, overview, origin=origin, notes=notes, figures=routes)
