from chipbench.studies.nightly.series import Night
from chipbench.studies.nightly.summary import Digest
from chipbench.studies.nightly.trends import page
from tests.support.browser import open_page  # noqa: F401
from tests.support.nights import QUIET, Model, Simulation

NAME = "</script><img src=x> a_b% | $x$"


def failing_night(kind="search", change=None, **machine):
    simulation = Simulation({NAME: Model(kind)}, QUIET)
    simulation.night()
    simulation.change(NAME, **change or {"worse": 1.2})
    simulation.night(**machine)
    about = {"cpu": "Some CPU", "cores": 1, "python": "3.11"}
    first, second = (Night(r.night, "2030-01-02T03:04:05", "abc", about, [r]) for r in simulation.histories[NAME])
    return Digest(second, [first])


def test_the_page_opens_offline_with_its_finding_and_charts_and_names_stay_text(tmp_path, open_page):  # noqa: F811
    (path := tmp_path / "index.html").write_text(page(failing_night()), encoding="utf-8")
    shown = open_page(path, width=380)
    assert shown.inner_text(".verdict") == "Night 2 failed, with 1 finding."
    assert NAME in shown.inner_text(".finding") and shown.locator("img").count() == 0
    assert [chart.bounding_box()["height"] > 50 for chart in shown.locator("svg.chart").all()] == [True, True]
    assert shown.evaluate("document.documentElement.scrollWidth") <= 380


def test_names_stay_text_in_markdown():
    text = failing_night().to_markdown()
    assert text.count(r"\</script\>\<img src=x\> a\_b% \| \$x\$") == 2 and NAME not in text


def test_the_note_on_a_slow_machine_agrees_with_the_finding():
    digest = failing_night("exact", {"slower": 1.5}, cpu=1.2, crowding=2)
    [finding] = digest.night.all_findings
    assert "48% longer than on night 1 (1 s → 1.8 s, on a processor that was 20% slower," in finding.message
    assert "the processor was 20% slower than usual" in digest.notes[0] and "got 50% of a core" in digest.notes[1]


def test_less_work_per_second_is_named_and_drawn():
    digest = failing_night("annealer", {"slower": 1.3})
    [finding] = digest.night.all_findings
    assert finding.message.startswith("its moves take 30% more CPU time than on night 1 (1e+06 a second → 7.69e+05")
    assert "Moves/s" in page(digest)
