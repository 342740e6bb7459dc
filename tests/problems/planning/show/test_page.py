from tests.support.browser import open_page  # noqa: F401
from tests.support.shown import AWKWARD_IDS, THESIS_PLANS, awkward_files


def test_the_page_in_chromium(cli, tmp_path, open_page):  # noqa: F811
    cli("show", *awkward_files(tmp_path), "--html", tmp_path / "plan.html", "--start-date", "2027-01-04")
    page = open_page(tmp_path / "plan.html", width=390)
    assert page.locator("#costs dd").all_inner_texts()[:3] == ["350.00", "50.00", "300.00"]
    assert page.locator("#week-1 tr:not(.aside) .job b").all_inner_texts() == [f"Chip {i}" for i in AWKWARD_IDS[:4]]
    assert page.locator("#week-2 .jobs tbody").inner_text().split()[:4] == ["Mon", "11", "Jan", "08:00–10:00"]
    assert page.locator("#week-1 .route circle").count() == 4
    assert "<b>$a$" in page.locator(".cramped svg").text_content()
    assert AWKWARD_IDS[-1] in page.locator("#left").inner_text()
    assert "Sketch" not in page.content()
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.emulate_media(media="print")
    assert page.locator("#week-1 .list").first.evaluate("week => getComputedStyle(week).breakInside") == "avoid"


def test_a_map_without_positions_is_called_a_sketch(cli, tmp_path):
    cli("show", "thesis-h10", THESIS_PLANS / "thesis-h10.json", "--html", tmp_path / "plan.html")
    assert "Sketch from the distances" in (tmp_path / "plan.html").read_text(encoding="utf-8")
