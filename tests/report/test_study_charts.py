"""The profile of quality, the scatter plots, and time against size."""

from pathlib import Path

import pytest

from chipbench.report.charts import overview_charts
from chipbench.report.figures import drawing
from chipbench.report.request import ReportRequest
from chipbench.report.view import View
from chipbench.results.summary import analyse
from tests.support.made_up_runs import contest, run, write_runs


def axes_of(name, runs, **request):
    analysis = analyse(runs, {}, {}, shift=1)
    view = View.of(ReportRequest(**request), analysis)
    for chart in overview_charts(analysis, analysis.groups[0], view):
        if chart.name == name:
            with drawing() as figure:
                chart.plot(axes := figure.add_subplot(), chart.styles)
                return axes
    return None


def test_the_profile_of_quality_never_counts_a_failure_and_has_outside_results():
    rival = run("rival", 100, "i0", outside=True, time_limit=0.0, trace=[])
    a, _, outside = axes_of("profile-quality", [*contest(a=[100, 125, None, 1], b=[100] * 4), rival]).lines
    shares = dict(a.get_xydata())
    assert (shares[0], shares[0.2], max(shares.values())) == (0.5, 0.75, 0.75)
    assert set(outside.get_ydata()) == {0.25}


@pytest.mark.parametrize(
    ("request_", "names", "point"),
    [({}, "ab", [0, 0.2]), ({"baseline": "c"}, "ca", [0.5, 0]), ({"scatter": ["c,b"]}, "cb", [0.5, 0.2])],
)
def test_the_solvers_of_a_scatter_plot(request_, names, point):
    axes = axes_of("scatter-gap", contest(a=[100], b=[125], c=[200]), **request_)
    assert axes.get_xlabel() + axes.get_ylabel() == names and axes.lines[-1].get_xydata().tolist() == [point]


def test_an_outside_result_has_no_time_to_plot():
    assert axes_of("scatter-time", [run(), run("rival", 90, outside=True, time_limit=0.0, trace=[])]) is None


def test_time_against_size_is_a_geometric_mean_and_hollow_for_a_failure():
    runs = [
        run("a", 100, f"i{n}", bound=bound, seconds=seconds, parameters={"weeks": weeks, "seed": n, "price": n / 2})
        for n, (weeks, seconds, bound) in enumerate([(10, 1, 100), (10, 7, 100), (20, 2, None)])
    ]
    axes = axes_of("size", runs)
    _, filled, hollow, _ = (line.get_xydata().ravel().tolist() for line in axes.lines)
    assert axes.get_xlabel() == "weeks" and (filled, hollow) == (pytest.approx([10, 3]), pytest.approx([20, 10]))
    assert axes_of("size", runs, size="price").get_xlabel() == "price"


def test_without_parameters_the_size_is_that_of_the_smallest_model():
    runs = [run(s, 1, f"i{n}", metrics={"nonzeros": n * k}) for s, k in (("a", 30), ("b", 10)) for n in (1, 2)]
    assert axes_of("size", runs).lines[0].get_xdata().tolist() == [10, 20]
    assert axes_of("size", contest(a=[1, 2])) is None


def test_every_chart_is_also_a_pdf_with_truetype_fonts(toy_cli):
    toy_cli("report", write_runs(Path("r.json"), [run("木 $x$", None)]), "--pdf", "out", "--svg", "out")
    pdfs = sorted(Path("out").glob("*.pdf"))
    assert pdfs and [path.with_suffix(".svg") for path in pdfs] == sorted(Path("out").glob("*.svg"))
    assert all(b"/FontFile2" in (content := path.read_bytes()) and b"/Type3" not in content for path in pdfs)


def test_the_names_of_a_scatter_plot_may_hold_commas():
    axes = axes_of("scatter-gap", [run("a, tight", 100), run("b, loose", 125)], scatter=["b, loose,a, tight"])
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("b, loose", "a, tight")
