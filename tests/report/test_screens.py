"""The report's page on a phone and on a desk."""

import re
from itertools import pairwise

import pytest

from chipbench.report import charts
from chipbench.report.html import html
from chipbench.report.view import View
from chipbench.results.summary import analyse
from tests.support.browser import every_screen, illegible_texts, open_page, scrolls_sideways  # noqa: F401
from tests.support.made_up_runs import run

LOG = "\n".join(" | ".join(f"{row * column:12d}" for column in range(14)) for row in range(5))
FLAT = [(0.1, 947.4800000002, 947.4799999), (0.2, 947.48, 947.48)]
LARGE = [(7.0, 98765432101.5, -1234567.8), (977.7, 87654321098.7, 5.5)]
SMALL = [(0.0001, 3.3e-7, 1.1e-7), (0.0007, 2.9e-7, 1.3e-7)]
RUNS = [
    run("a", 947.48, seconds=3.137, bound=811.13, trace=[(0.3, 1234.567, 703.3)], log=LOG, cpu_seconds=2.5),
    run("b", 950.0, disturbed="it was paused for 2.0 s"),
    run("c", None),
    *(run("d", t[-1][1], f"j{n}", seconds=t[-1][0], trace=t) for n, t in enumerate([FLAT, LARGE, SMALL])),
]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    path.write_text(html(analyse(RUNS, {}, {}), ["chipbench compare " + "long-name," * 30], lambda _: None, View()))
    return path


def open_run(page, solver, place=0):
    page.locator(f"#table tbody tr:has(td:text-is('{solver}')) button").nth(place).dispatch_event("click")


def assert_round(labels):
    values = sorted(float(label.removesuffix(" s").replace(",", "").replace("−", "-")) for label in labels)
    steps = {f"{high - low:.3e}" for low, high in pairwise(values)}
    assert len(steps) == 1 and re.match(r"(1\.0|2\.0|2\.5|5\.0)00e", step := steps.pop()), labels
    assert values[0] / float(step) == pytest.approx(round(values[0] / float(step)), abs=1e-6), labels
    assert all(len(re.sub(r"[eE].*|\D", "", label).strip("0")) <= 6 for label in labels), labels


@pytest.mark.parametrize("width", [390, 1300])
@pytest.mark.parametrize("way", ["back", "reload"])
def test_the_table_obeys_the_filters_that_its_controls_show(report, open_page, width, way):  # noqa: F811
    page = open_page(report, width)
    page.select_option("#solver", "d")
    page.fill("#filter", "feasible")
    if way == "back":
        page.evaluate("history.replaceState(1, '')")  # Chromium saves the controls now, and otherwise a second later
        page.goto("data:text/html,elsewhere")
        page.go_back()
    else:
        page.reload()
    page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done, 50)))")
    solver, word = page.input_value("#solver"), page.input_value("#filter")
    assert way != "back" or (solver, word) == ("d", "feasible")
    expected = [each.solver for each in RUNS if solver in ("", each.solver) and word in each.status]
    assert page.locator("#table tbody td:nth-child(2)").all_text_contents() == expected


@every_screen
def test_a_log_scrolls_sideways_and_the_page_does_not(report, open_page, screen):  # noqa: F811
    page = open_page(report, **screen)
    open_run(page, "a")
    log = page.locator("#run-log")
    assert scrolls_sideways(log) and log.bounding_box()["height"] < 8 * 20
    assert not scrolls_sideways(page.locator("dialog")) and not scrolls_sideways(page.locator("html"))


@every_screen
def test_the_chart_of_a_run_has_round_and_legible_ticks(report, open_page, screen):  # noqa: F811
    page = open_page(report, **screen)
    for solver, place in [("a", 0), ("b", 0), ("d", 0), ("d", 1), ("d", 2)]:
        open_run(page, solver, place)
        labels = page.locator("#run-chart text").all_text_contents()
        assert_round([label for label in labels if label.endswith(" s")])
        assert_round([label for label in labels if not label.endswith(" s")])
        assert illegible_texts(page.locator("#run-chart svg")) == []
        page.keyboard.press("Escape")


@pytest.mark.parametrize("trace", [FLAT, LARGE, SMALL])
def test_the_chart_of_an_instance_has_round_ticks(trace):
    analysis = analyse([run("a", trace[-1][1], bound=trace[-1][2], trace=trace)], {}, {})
    [chart] = charts.instance_charts(analysis, analysis.groups[0])
    assert_round(re.findall(r'text-anchor: end"[^>]*>([−\d.]+)<', chart.svg()))


def test_a_disturbed_run_shows_in_the_table_and_cpu_time_is_named(report, open_page):  # noqa: F811
    page = open_page(report, 390, wide_font=True)
    marked = page.locator("#table tbody tr:has-text('disturbed') td:nth-child(2)")
    assert marked.all_text_contents() == ["b"]
    page.fill("#filter", "disturbed")
    assert page.locator("#table tbody tr").count() == 1
    page.fill("#filter", "")
    open_run(page, "a")
    facts = dict(zip(*(page.locator(tag).all_text_contents() for tag in ("dt", "dd")), strict=True))
    assert (facts["CPU time, s"], facts["Wall time, s"]) == ("2.5", "3.137")
