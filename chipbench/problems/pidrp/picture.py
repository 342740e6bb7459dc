"""A solution as maps of the routes of its busiest periods, and a chart of its stocks."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from chipbench.problems.pidrp.balances import Entry, balances
from chipbench.problems.pidrp.route_map import WIDTH, draw_map, map_height
from chipbench.problems.pidrp.schema import Instance, Solution
from chipbench.toolkit.pages import COLOURS, drawing, inline_svg, svg_document

_MOST_MAPS = 12
_STOCKS_HEIGHT = 130
_POINTS_PER_INCH = 72


def picture(instance: Instance, solution: Solution) -> str:
    """For a report: the map of the busiest period, above the stocks."""
    entries = balances(instance, solution)
    busiest = _mappable(instance, entries)
    if not busiest:
        return stocks_chart(entries)
    heights = [map_height(busiest[0]), _STOCKS_HEIGHT]
    with drawing(WIDTH / _POINTS_PER_INCH, sum(heights) / _POINTS_PER_INCH) as figure:
        share = _STOCKS_HEIGHT / sum(heights)
        title = f"Period {busiest[0].number}" + ", the busiest" * (len(busiest) > 1)
        draw_map(figure.add_axes((0, share, 1, 1 - share)), instance, busiest[0], title)
        _stocks(figure, entries, share)
        return svg_document(figure)


def stocks_chart(entries: list[Entry]) -> str:
    with drawing(WIDTH / _POINTS_PER_INCH, _STOCKS_HEIGHT / _POINTS_PER_INCH) as figure:
        _stocks(figure, entries, 1.0)
        return svg_document(figure)


def maps(instance: Instance, entries: list[Entry]) -> tuple[list[str], int]:
    """For a page: the maps of the busiest periods in their order, and how many more periods have routes."""

    def one(entry: Entry) -> str:
        with drawing(WIDTH / _POINTS_PER_INCH, map_height(entry) / _POINTS_PER_INCH) as figure:
            figure.set_layout_engine("none")
            draw_map(figure.add_axes((0, 0, 1, 1)), instance, entry, f"Period {entry.number}")
            return inline_svg(figure, f"The routes of period {entry.number}")

    busiest = _mappable(instance, entries)
    shown = sorted(busiest[:_MOST_MAPS], key=lambda entry: entry.number)
    return list(map(one, shown)), len(busiest) - len(shown)


def _mappable(instance: Instance, entries: list[Entry]) -> list[Entry]:
    """The periods with routes, busiest first. There are none unless every place has a position."""
    placed = all(d.x is not None for d in instance.depots) and all(p.x is not None for p in instance.plants)
    return sorted((entry for entry in entries if entry.rounds and placed), key=lambda entry: -entry.delivered)


def _stocks(figure: Figure, entries: list[Entry], share: float) -> None:
    """In the lowest ``share`` of the figure."""
    figure.set_layout_engine("constrained", rect=(0, 0, 1, share))
    axes = figure.add_subplot()
    numbers = [entry.number for entry in entries]
    terminal = [max(entry.terminal_stock, 0) for entry in entries]
    plants = [max(sum(entry.plant_stocks.values()), 0) for entry in entries]
    axes.bar(numbers, terminal, color=COLOURS[5], label="stock at the terminal")
    axes.bar(numbers, plants, bottom=terminal, color=COLOURS[6], label="stock at the plants")
    made = [entry for entry in entries if entry.production > 0]
    axes.plot([e.number for e in made], [e.production for e in made], "D", color=COLOURS[4], ms=3, label="production")
    axes.set(xlabel="period", xlim=(0.4, len(entries) + 0.6))
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, handlelength=1, borderaxespad=0, fontsize=8)
