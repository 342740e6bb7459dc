import io

from rich.console import Console

from chipbench.io.wording import number
from chipbench.report.terminal import print_table, say


def test_text_is_neither_markup_nor_an_escape():
    console = Console(file=(screen := io.StringIO()), force_terminal=True, color_system=None, width=200)
    text = "[red]:smile:\x1b[2J\x9b\ud800"
    say(console, text)
    print_table(console, [text], [[text]])
    assert screen.getvalue().count(r"[red]:smile:\x1b[2J\x9b\ud800") == 3


def test_numbers_keep_their_meaning_at_any_size():
    assert [number(value) for value in (None, 5017.9, -1e-13, 0.00123)] == ["-", "5,017.90", "0.00", "0.00123"]
