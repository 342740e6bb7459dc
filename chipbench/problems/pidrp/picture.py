"""A solution as maps of the routes of its busiest periods, above the stocks."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from chipbench.problems.pidrp.balances import Entry, balances
from chipbench.problems.pidrp.schema import Instance, Solution
from chipbench.toolkit.pages import COLOURS, drawing, svg_document

_MOST_MAPS, _MAPS_IN_A_ROW = 6, 3


def picture(instance: Instance, solution: Solution) -> str:
    with drawing(5.0, 4.6) as figure:
        _draw(figure, instance, solution)
        return svg_document(figure)


def _draw(figure: Figure, instance: Instance, solution: Solution) -> None:
    """There are no maps unless every place has a position."""
    entries = balances(instance, solution)
    placed = all(d.x is not None for d in instance.depots) and all(p.x is not None for p in instance.plants)
    driven = [entry for entry in entries if entry.rounds and placed]
    shown = sorted(sorted(driven, key=lambda entry: -entry.delivered)[:_MOST_MAPS], key=lambda entry: entry.number)
    rows, columns = -(-len(shown) // _MAPS_IN_A_ROW), max(1, min(len(shown), _MAPS_IN_A_ROW))
    grid = figure.add_gridspec(rows + 1, columns, height_ratios=[*[2.6 / max(rows, 1)] * rows, 1])
    for place, entry in enumerate(shown):
        _map(figure.add_subplot(grid[divmod(place, columns)]), instance, entry)
    if len(shown) < len(driven):
        figure.suptitle(f"The {len(shown)} busiest of {len(driven)} periods with routes", fontsize=9)
    _stocks(figure.add_subplot(grid[rows, :]), entries)
    figure.legend(loc="outside lower center", ncols=3, handlelength=1.5, fontsize=8)


def _map(axes: Axes, instance: Instance, entry: Entry) -> None:
    """Depots are squares, and a plant without a delivery is grey."""
    depots = {depot.id: (depot.x, depot.y) for depot in instance.depots}
    plants = {plant.id: (plant.x, plant.y) for plant in instance.plants}
    dot = 3 if len(plants) <= 50 else 1.5
    axes.plot(*zip(*plants.values(), strict=True), "o", color="#c4c8cf", markersize=dot)
    for number, each in enumerate(entry.rounds):
        home = depots[each.route.depot]
        walk = [home, *(plants[stop.plant] for stop in each.route.stops), home]
        colour = COLOURS[number % len(COLOURS)]
        axes.plot(*zip(*walk, strict=True), "o-", color=colour, linewidth=0.8, markersize=dot)
    axes.plot(*zip(*depots.values(), strict=True), "s", color="black", markerfacecolor="white", markersize=5)
    axes.set(xticks=[], yticks=[])
    axes.set_title(f"period {entry.number}", fontsize=8, pad=2)
    axes.set_aspect("equal", adjustable="datalim")
    axes.spines[:].set(visible=True, color="#e5e7eb")


def _stocks(axes: Axes, entries: list[Entry]) -> None:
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
