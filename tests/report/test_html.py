from dataclasses import replace

import pytest

from chipbench.catalog.cases import case_of
from chipbench.catalog.instances import Catalog
from chipbench.report import html
from chipbench.report.pictures import draw_pictures
from chipbench.report.view import View
from chipbench.results.summary import analyse
from tests.support.browser import open_page  # noqa: F401
from tests.support.made_up_runs import AWKWARD_NAMES, run, study

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="alert(1)"><script>alert(2)</script></svg>'
SOLUTION = {"instance": "i", "value": 100}


@pytest.fixture
def write(tmp_path):
    def write_(runs, case=None):
        text = html.html(analyse(runs, {}, {}), ["chipbench compare <b>"], lambda _: case, View())
        (tmp_path / "r.html").write_text(text, errors="backslashreplace")
        return tmp_path / "r.html"

    return write_


@pytest.fixture
def toy_with(toy_registry):
    case = case_of(toy_registry, {"problem": "toy", "version": 1, "name": "i"})
    return lambda picture: replace(case, problem=replace(case.problem, picture=picture))


def column(page, number):
    return page.locator(f"#table tbody td:nth-child({number})").all_text_contents()


def test_a_reader_sees_the_charts_and_can_sort_filter_and_open_a_run(write, open_page):  # noqa: F811
    failed = run("slow", None, "case-0", seed=99, message="ran dry", log="the last line")
    page = open_page(write([failed, *study(["fast", "slow"], 1, 15)]), width=390)
    assert page.locator("main p").nth(1).text_content().startswith("fast leads slow")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    charts = page.locator("main .grid svg.chart")
    assert charts.count() == 8 and all(chart.bounding_box()["height"] > 150 for chart in charts.all())
    assert len(column(page, 1)) == 25
    page.click("#more")
    page.click("#table th:has(:text-is('seed'))")
    assert list(map(int, column(page, 3))) == sorted([*range(15), *range(15), 99])
    page.click("#table th:has(:text-is('seed'))")
    assert column(page, 3)[:2] == ["99", "14"]
    page.select_option("#solver", "slow")
    assert column(page, 2) == ["slow"] * 16
    page.locator("#table tbody button").last.click()
    assert page.locator("#run-chart .series").count() == 2
    page.click("#close")
    page.fill("#filter", "DRY")
    page.click("#table tbody button")
    assert (column(page, 3), page.text_content("#run-log")) == (["99"], "the last line")


def test_names_stay_text_and_a_picture_runs_no_script(write, open_page, toy_with):  # noqa: F811
    texts = [dict.fromkeys(("message", "log", "host", "notice"), name) for name in AWKWARD_NAMES]
    runs = [run(n, 100, AWKWARD_NAMES[0], solution=SOLUTION, **t) for n, t in zip(AWKWARD_NAMES, texts, strict=True)]
    page = open_page(write(runs, toy_with(lambda *_: SVG)))
    assert column(page, 2)[:-1] == AWKWARD_NAMES[:-1]
    assert set(AWKWARD_NAMES[:-1]) <= set(page.locator("svg.chart text").all_text_contents())
    page.locator("#table tbody button").first.click()
    assert page.text_content("#run-log") == page.text_content("#run-message") == AWKWARD_NAMES[0]
    assert page.evaluate("[...document.images].map(image => image.naturalWidth)") == [9]
    assert page.locator("script").count() == 2 and page.locator("b").count() == 0


def test_the_page_says_what_it_leaves_out(write, monkeypatch):
    for name, value in {"_LOG_CHARACTERS": 40, "_TRACE_POINTS": 10, "_GROUPS_DRAWN": 0}.items():
        monkeypatch.setattr(html, name, value)
    text = write([*study(["a"], 2, 1, log="x" * 99 + "end"), run(log="short")]).read_text()
    assert "2 logs show only their ends" in text and "2 runs show only some" in text and "groups have charts" in text
    assert '"short"' in text and "x" * 14 + 'end"' in text and "x" * 15 not in text


@pytest.mark.parametrize("picture", [lambda *_: 1 / 0, lambda *_: "<p/>", lambda *_: "<svg", lambda *_: 5])
def test_a_failing_picture_costs_only_itself(toy_with, picture):
    pictures, notes = draw_pictures(analyse([run(solution=SOLUTION)], {}, {}), lambda _: toy_with(picture))
    assert not pictures and "The picture of i failed" in notes[0]


def test_a_plan_is_drawn_with_its_districts_and_stock(toy_registry, request):
    case = Catalog(toy_registry).case("thesis-h0")
    plan = case.read_solution(request.config.rootpath / "tests/data/thesis/plans/thesis-h0.json")
    svg = case.problem.picture(case.instance, plan)
    assert "stock" in svg and all(f">{visit.district}<" in svg for week in plan.weeks for visit in week.visits)


def test_a_route_is_drawn_in_its_order_if_it_has_positions(toy_registry):
    def picture(order, **fields):
        case = case_of(toy_registry, {"problem": "routing", "version": 1, "name": "r", **fields})
        return case.problem.picture(case.instance, case.solution({"instance": "r", "order": list(order)}))

    nodes = [{"id": id_, "x": n, "y": n * n} for n, id_ in enumerate("abcd")]
    assert picture("abcd", nodes=nodes) != picture("acbd", nodes=nodes)
    assert picture("a", nodes=[{"id": "a"}], distances=[[0]]) is None


def test_extreme_values_are_drawn(write):
    runs = [run("a", 1e308, seed=seed, bound=-1e308) for seed in (0, 1)] + [run("b", 0, "zero", bound=0, seconds=0)]
    assert write(runs).read_text().count('<svg class="chart"') == 7
