"""Tables that go into a paper."""

import re
import shutil
import subprocess

import pytest

from chipbench.report.latex import latex
from chipbench.report.request import ReportRequest
from chipbench.report.view import View
from chipbench.results.summary import analyse
from tests.support.made_up_runs import AWKWARD_NAMES, run, study

NAMES = [*AWKWARD_NAMES, "木材 λ Ωø😀", "(x)", "*", "highs:formulation=thesis:param.mip_heuristic_effort=0.3", "x" * 70]


def latex_of(runs, **request):
    analysis = analyse(runs, {}, {})
    return latex(analysis, View.of(ReportRequest(**request), analysis), "my tables")


def test_headers_are_grouped_and_numbers_aligned():
    runs = [run("a", -5, bound=-5, seconds=0.012), run("b", -4, seconds=3), run("a", 7, "j", seconds=2)]
    text = latex_of(runs, columns=["cost,time"])
    assert r"\multicolumn{2}{c}{a}" in text and r"\cmidrule(lr){3-4}\cmidrule(l){5-6}" in text
    assert r"{\fontseries{b}\selectfont $^*$$-$5.00}" in text and r" 2.00\phantom{0} & not run & -- \\" in text
    assert r"\label{tab:my-tables-1-instances}" in text


def test_a_wide_and_long_table_is_divided_and_loses_nothing():
    text = latex_of(study(list("wxyz"), 60, 1), columns=["cost,bound,gap,time"])
    labels = re.findall(r"\\label\{(.*)\}", text)
    assert len(set(labels)) == len(labels) and sum("instances" in label for label in labels) == 4
    assert all(text.count(f"\ncase-{number} &") == 2 for number in range(60))
    assert all(text.count(f"{{{solver}}}") == 2 for solver in "wxyz")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("packages", ["booktabs", "booktabs,graphicx"])
def test_awkward_names_compile_and_fit_the_page(tmp_path, packages):
    instances = [*NAMES, *(f"i{number}" for number in range(30))]
    runs = [
        run(s, -1000.5 * i + j, name, metrics={"a_b": j})
        for j, s in enumerate(NAMES)
        for i, name in enumerate(instances)
        if j < 3 or i < 2
    ]
    text = latex_of(runs, columns=["cost,excess,a_b"], baseline="[red]", group_by=["seed"])
    (tmp_path / "tables.tex").write_text(text, encoding="utf-8")
    preamble = rf"\documentclass{{article}}\usepackage[T1]{{fontenc}}\usepackage{{{packages}}}"
    (tmp_path / "paper.tex").write_text(preamble + r"\begin{document}\input{tables}\end{document}")
    command = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", check=False)
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall("Overfull.*|Float too large.*|multiply defined", done.stdout)
