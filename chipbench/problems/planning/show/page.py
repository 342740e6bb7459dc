"""A plan as one self-contained page, without scripts."""

from functools import partial
from pathlib import Path

from chipbench.problems.planning.show import maps, tables, wording
from chipbench.problems.planning.show.charts import charts
from chipbench.problems.planning.show.text import spell
from chipbench.problems.planning.show.year import Year
from chipbench.toolkit.pages import render


def page(year: Year) -> str:
    work = tables.work_list(year)
    moves, sketch = maps.moves_map(year)
    return render(
        Path(__file__).with_name("plan.html.j2"),
        year=year,
        instance=year.instance,
        verdict=year.verdict,
        tables=tables,
        wording=wording,
        spell=partial(spell, year),
        charts=charts(year),
        moves=moves,
        sketch=sketch,
        routes=maps.routes(year),
        side=maps.SIDE,
        work_columns=work.columns[1:],
        work_rows=tables.by_week(work),
    )
