"""The page of routes on a phone and on a desk."""

import pytest

from chipbench.catalog.instances import Catalog
from chipbench.plugin.problem import Verdict
from chipbench.problems.pidrp.picture import picture
from chipbench.problems.pidrp.schema import Solution
from chipbench.problems.pidrp.views import views
from tests.support.browser import every_screen, illegible_texts, open_page, scrolls_sideways  # noqa: F401


def routes(instance):
    """Two trucks from each depot share all the plants in the first period. Only the drawing matters."""
    homes = [depot.id for depot in instance.depots for _ in range(2)]
    stops = [{"plant": plant.id, "amount": 1234.5} for plant in instance.plants]
    first = [{"depot": home, "stops": stops[place :: len(homes)]} for place, home in enumerate(homes)]
    periods = [{"production": 0, "routes": [] if t else first} for t in range(len(instance.periods))]
    return Solution.model_validate({"instance": instance.name, "periods": periods})


def write(instance, path):
    path.write_text(views(instance, routes(instance), Verdict(objective=1.0), "", {})["html"]())
    return path


@pytest.fixture(scope="module")
def instance(toy_registry):
    return Catalog(toy_registry).case("chain-20x8x2").instance


@pytest.fixture(scope="module")
def path(instance, tmp_path_factory):
    return write(instance, tmp_path_factory.mktemp("routes") / "routes.html")


@every_screen
def test_a_truck_and_its_stops_are_on_the_screen_together(path, open_page, screen):  # noqa: F811
    page = open_page(path, **screen)
    boxes = [cell.bounding_box() for cell in page.locator("table").last.locator("tbody tr:first-child td").all()]
    assert len(boxes) == 7 and all(0 <= box["x"] < box["x"] + box["width"] <= screen["width"] for box in boxes)
    assert not scrolls_sideways(page.locator("html"))


@every_screen
def test_a_map_names_depots_plants_and_trucks_legibly(instance, path, open_page, screen):  # noqa: F811
    drawn = open_page(path, **screen).locator("#maps svg")
    assert drawn.count() == 1
    places = {place.id for place in [*instance.depots, *instance.plants]}
    trucks = {f"truck {truck} of {depot.id}" for depot in instance.depots for truck in (1, 2)}
    assert places | trucks <= set(drawn.locator("text").all_text_contents())
    assert illegible_texts(drawn) == []


def test_a_crowded_map_leaves_names_out_and_says_so(instance, tmp_path, open_page):  # noqa: F811
    def crowd(plant):
        return plant.model_copy(update={"id": f"<b>Varmeværket $ {plant.id}", "x": 0.0, "y": 0.0})

    crowded = instance.model_copy(update={"plants": list(map(crowd, instance.plants))})
    page = open_page(write(crowded, tmp_path / "routes.html"), 390, wide_font=True)
    assert illegible_texts(page.locator("#maps svg")) == []
    assert "no room for" in page.text_content("#maps svg") and page.locator("b").count() == 0


def test_the_picture_in_a_report_names_them_too(instance):
    drawn = picture(instance, routes(instance))
    assert all(f">{name}<" in drawn for name in (instance.plants[0].id, f"truck 2 of {instance.depots[1].id}"))
