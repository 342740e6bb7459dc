"""A report as LaTeX that needs only booktabs."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import accumulate

from chipbench.io import escaping
from chipbench.report.layout import Table, fit, wrap
from chipbench.report.tables import MOST_FINDINGS, group_tables, notices, remarks
from chipbench.report.view import View
from chipbench.results.cautions import origins, unchecked_note
from chipbench.results.summary import Analysis

_PREAMBLE = r"""% Written by chipbench. Needs \usepackage{booktabs} and \usepackage[T1]{fontenc}.
% With \usepackage{graphicx}, a table is scaled to fit any width of text."""
_FIT = r"""\sbox0{\chipbenchtable}\ifdim\wd0>\linewidth
\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\chipbenchtable}}\else
\sbox0{\scriptsize\setlength{\tabcolsep}{2.5pt}\chipbenchtable}\fi\fi
\ifdim\wd0>1.001\linewidth\sbox0{\tiny\setlength{\tabcolsep}{1.5pt}\chipbenchtable}\fi
\usebox0\par"""
_LINES_ON_A_PAGE = 40
_CHARACTERS_IN_A_NOTE = 80
"""On one of its lines."""
_CHARACTERS_ACROSS = 114
"""Of a table, with two between columns. That fills a page with margins of an inch, and is scaled down on others."""
_LONGEST_UNBROKEN = 16
_FLOATS_IN_WAITING = 16
"""LaTeX stops with an error if too many have found no page."""
_DECIMALS = re.compile(r"(?<=\d\.)\d+$")
_BEYOND_T1 = re.compile("[^\x00-\u017e–—‘’“”…€]|[ĦħĸĿŀŉŦŧ]")  # noqa: RUF001
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def latex(analysis: Analysis, view: View, name: str) -> str:
    """To be ``\\input``; ``name`` goes into the labels. Each table has the notices, since it may be copied alone."""
    summary = analysis.summary
    paragraphs = [
        *summary.verdict.split("\n"),
        *(text for _, text in remarks(summary, MOST_FINDINGS)),
        *origins(entry.run for entry in analysis.scores),
    ]
    blocks = [_PREAMBLE, *(rf"{{\sloppy {_prose(paragraph)}\par}}" for paragraph in paragraphs)]
    warnings = [*notices(summary), *unchecked_note(summary.unchecked)]
    floats = (
        each
        for index in range(len(analysis.groups))
        for table in group_tables(analysis, index, view)
        for each in _floats(table, f"{name}-{index + 1}-{table.name}", " ".join([table.note, *warnings]))
    )
    for count, each in enumerate(floats):
        blocks += [r"\clearpage", each] if count and not count % _FLOATS_IN_WAITING else [each]
    return "\n\n".join(blocks) + "\n"


def _floats(table: Table, label: str, note: str) -> Iterator[str]:
    """A float cannot break, so a table that is too wide or too long becomes several."""
    label = "tab:" + re.sub("[^A-Za-z0-9]+", "-", label).strip("-")
    fitted = fit(table, _CHARACTERS_ACROSS)
    cells, headers = fitted.cells, fitted.headers
    spelt = [_column(table, column, [row[column] for row in cells]) for column in range(len(headers))]
    room = max(_LINES_ON_A_PAGE - len(note) // _CHARACTERS_IN_A_NOTE, 10)
    pages = _pages([max(map(len, row)) + 0.5 * (place in table.rules) for place, row in enumerate(cells)], room)
    parts = [(columns, rows) for columns in fitted.panels for rows in pages]
    for place, (columns, rows) in enumerate(parts, start=1):
        body = []
        for row in rows:
            body += [r"\midrule"] * (row in table.rules or row == rows[0])
            body.append(_row([spelt[column][row] for column in columns]))
        yield "\n".join(
            [
                r"\begin{table}[htbp]\centering",
                rf"\caption{{{_prose(table.title)}{f' (part {place} of {len(parts)})' * (len(parts) > 1)}.}}",
                rf"\label{{{label}{f'-{place}' * (place > 1)}}}",
                r"\smallskip\footnotesize\setlength{\tabcolsep}{4pt}",
                rf"\def\chipbenchtable{{\begin{{tabular}}{{@{{}}{''.join(_side(table, c) for c in columns)}@{{}}}}",
                r"\toprule",
                *_spans(table, columns, fitted.widths),
                _row([_stack(headers[column], _side(table, column), "b") for column in columns]),
                *body,
                r"\bottomrule",
                r"\end{tabular}}",
                _FIT,
                rf"\smallskip\parbox{{\linewidth}}{{\scriptsize {_prose(note)}}}",
                r"\end{table}",
            ]
        )


def _pages(heights: Sequence[float], room: int) -> list[list[int]]:
    """The rows of each page. They are shared evenly, so that the summary is not left alone."""
    total = sum(heights)
    count = -(-total // room)
    pages: dict[int, list[int]] = {}
    for row, above in enumerate(accumulate(heights[:-1], initial=0.0)):
        pages.setdefault(int(above * count / total), []).append(row)
    return list(pages.values())


def _spans(table: Table, columns: Sequence[int], widths: Sequence[int]) -> Iterator[str]:
    if not table.spans:
        return
    cells, rules = [], []
    for span, block in table.blocks(columns):
        text = _stack(wrap(span, sum(widths[column] for column in block) - 3), "c", "b")
        last = block[-1] == columns[-1]
        cells.append(rf"\multicolumn{{{len(block)}}}{{c{'@{}' * last}}}{{{text}}}" if span else "")
        if span:
            first = columns.index(block[0]) + 1
            rules.append(rf"\cmidrule({'l' if last else 'lr'}){{{first}-{first + len(block) - 1}}}")
    yield _row(cells)
    yield "".join(rules)


def _column(table: Table, column: int, cells: Sequence[Sequence[str]]) -> list[str]:
    """Numbers are padded so that their decimal points line up. The bold is the narrow kind, which keeps them so."""
    if not table.numeric[column]:
        return [_stack(lines, "l", "t") for lines in cells]
    found = [_DECIMALS.search(lines[0]) if len(lines) == 1 else None for lines in cells]
    longest = max((len(match[0]) for match in found if match), default=0)
    spelt = []
    for row, (lines, match) in enumerate(zip(cells, found, strict=True)):
        text = "--" if lines == ["-"] else re.sub(r"(?<![\w-])-(?=\d)", "$-$", _stack(lines, "r", "t"))
        text = text.replace("{*}", "$^*$")
        if (row, column) in table.bold:
            text = rf"{{\fontseries{{b}}\selectfont {text}}}"
        padding = "0" * (longest - len(match[0])) if match else ""
        spelt.append(text + (rf"\phantom{{{padding}}}" if padding else ""))
    return spelt


def _side(table: Table, column: int) -> str:
    return "r" if table.numeric[column] else "l"


def _row(cells: Sequence[str]) -> str:
    """A rule would take a bracket that begins the next row for its argument."""
    return "{}" * cells[0].startswith("(") + " & ".join(cells) + r" \\"


def _stack(lines: Sequence[str], side: str, level: str) -> str:
    text = r"\\".join(map(_escape, lines))
    return rf"\begin{{tabular}}[{level}]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}" if len(lines) > 1 else text


def _prose(text: str) -> str:
    """A long name may break."""
    words = escaping.one_line(text).split(" ")
    return " ".join(r"\allowbreak{}".join(map(_escape, wrap(word, _LONGEST_UNBROKEN))) for word in words)


def _escape(text: str) -> str:
    """pdfLaTeX stops at a character that its fonts lack, so there it gets the character's number."""

    def spell(found: re.Match[str]) -> str:
        if found[0] in _GREEK:
            name = unicodedata.name(found[0]).split()[-1].replace("LAMDA", "LAMBDA")
            return f"$\\{name.title() if found[0].isupper() else name.lower()}$"
        return rf"\ifdefined\Umathchar {found[0]}\else U+{ord(found[0]):04X}\fi{{}}"

    return _BEYOND_T1.sub(spell, escaping.latex(unicodedata.normalize("NFC", text)))
