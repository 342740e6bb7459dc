import io

from rich.console import Console

from chipbench.io.wording import number
from chipbench.report.request import ReportRequest
from chipbench.report.runs import print_runs
from chipbench.report.tables import group_tables
from chipbench.report.terminal import print_panels, print_table, say
from chipbench.report.view import View
from chipbench.results.summary import analyse
from tests.support.made_up_runs import run, study


def test_text_is_neither_markup_nor_an_escape():
    console = Console(file=(screen := io.StringIO()), force_terminal=True, color_system=None, width=200)
    text = "[red]:smile:\x1b[2J\x9b\ud800"
    say(console, text)
    print_table(console, [text], [[text]])
    assert screen.getvalue().count(r"[red]:smile:\x1b[2J\x9b\ud800") == 3


def test_numbers_keep_their_meaning_at_any_size():
    assert [number(value) for value in (None, 5017.9, -1e-13, 0.00123)] == ["-", "5,017.90", "0.00", "0.00123"]


def test_a_wide_table_comes_in_parts_that_fit_with_no_number_broken():
    analysis = analyse(study(["first", "second", "highs:formulation=thesis"], 2, 1), {}, {})
    view = View.of(ReportRequest(columns=["cost,bound,gap,time"]), analysis)
    [table] = (table for table in group_tables(analysis, 0, view) if table.name == "instances")
    console = Console(file=(buffer := io.StringIO()), width=60, force_terminal=True, color_system=None)
    print_panels(console, table)
    text = buffer.getvalue()
    assert max(map(len, text.splitlines())) <= 60 and text.count("case-0") == 3
    assert all(cell in text for row in table.rows for cell in row)


def test_a_single_run_shows_its_metrics():
    console = Console(file=(buffer := io.StringIO()), width=200)
    print_runs(console, [run("a", 125, bound=100, metrics={"nodes": 1234.0, "root_bound": 90.0})], {"i": 100})
    assert buffer.getvalue().splitlines()[2:] == [
        "Metrics: nodes 1,234; root_bound 90.00",
        "Root gap, to the best solution seen or known: 10.00%",
        "Primal-dual integral: 2.80 s",
    ]
