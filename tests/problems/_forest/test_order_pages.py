"""The pages of both forest problems, in Chromium."""

import pytest
from typer.testing import CliRunner

from chipbench.cli import app
from tests.support.browser import every_screen, illegible_texts, open_page, scrolls_sideways  # noqa: F401
from tests.support.shown import EASTER, awkward_files, easter_files


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    def written(files, **changes):
        folder = tmp_path_factory.mktemp("page")
        words = ["show", *files(folder, **changes), "--html", folder / "plan.html"]
        assert CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False).exit_code == 0
        return folder / "plan.html"

    return {"planning": written(awkward_files, calendar=EASTER), "network": written(easter_files, record={"weeks": 1})}


@every_screen
@pytest.mark.parametrize("problem", ["planning", "network"])
def test_a_page_fits_the_screen_and_hides_nothing_of_a_job(pages, open_page, problem, screen):  # noqa: F811
    page = open_page(pages[problem], **screen)
    assert not any(scrolls_sideways(page.locator(part).first) for part in ("html", ".bar", ".list", ".jobs"))
    job = page.locator("#week-1 .jobs tr:has(.time)").first.inner_text()
    assert all(
        words in job
        for words in ("08:00–1", "Chip ", " m³ in ", " loads to ", "Map: " if problem == "network" else " km")
    )
    assert not [text for svg in page.locator("svg.chart:visible").all() for text in illegible_texts(svg)]


def test_every_list_is_two_links_from_the_top_and_the_page_opens_at_the_next_week(pages, open_page):  # noqa: F811
    page = open_page(pages["network"], width=390)
    assert page.url.endswith("#week-2") and "Done" in page.inner_text("#week-1 h3")
    assert page.evaluate("[...document.querySelectorAll('a[href^=\"#\"]')].every(a => document.querySelector(a.hash))")
    for party, title in (("C", "Chipper C"), ("P", "Plant P"), ("T", "Terminal T"), ("H", "Haulier H")):
        page.locator("#index").get_by_text(party, exact=True).click()
        page.locator(":target a").last.click()
        assert page.inner_text(":target h4").startswith(f"{title}, week 13")
    assert page.locator("#week-1 a[href='tel:+4500000000']").count() and not page.locator(".details b").count()


def test_the_schedule_keeps_its_district_names_when_scrolled(pages, open_page):  # noqa: F811
    page = open_page(pages["planning"], width=390)
    page.add_style_tag(content=".schedule { min-width: 60rem; }")
    name = page.locator(".schedule tbody th").first
    left = name.bounding_box()["x"]
    assert page.locator(".block").evaluate("block => { block.scrollLeft = 400; return block.scrollLeft; }") == 400
    assert name.bounding_box()["x"] == pytest.approx(left, abs=1)
