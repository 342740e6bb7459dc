"""The table of each solver against the baseline."""

from collections.abc import Sequence
from dataclasses import replace

from chipbench.io.wording import number
from chipbench.report.columns import column_named, explain
from chipbench.report.layout import Table, table_of
from chipbench.results.baseline import against_baseline, ratio
from chipbench.results.conclusion import MORE_INSTANCES, better, spell_p
from chipbench.results.scores import Group
from chipbench.results.significance import LEVEL


def baseline_table(group: Group, solvers: Sequence[str], baseline: str) -> Table:
    tests = against_baseline(group, solvers, baseline)
    measures = {test.measure: column_named(test.measure, ["nodes"]) for test in tests}
    columns = {
        "measure": [measures[test.measure].header for test in tests],
        "solver": [test.first for test in tests],
        "mean": [measures[test.measure].spell(test.first_value) for test in tests],
        "baseline": [measures[test.measure].spell(test.second_value) for test in tests],
        "ratio": [number(ratio(test)) for test in tests],
        "wins/ties/losses": [f"{test.wins}/{test.ties}/{test.losses}" for test in tests],
        "p (Holm)": [spell_p(test.p_holm) if test.ties < test.instances else "-" for test in tests],
        "better": list(map(better, tests)),
    }
    sentences = [
        "Means are over the instances that both were run on"
        + ", or for nodes that both proved" * ("nodes" in measures)
        + ".",
        "A ratio below 1 is better than the baseline.",
        *explain(list(measures.values()), group),
        f"Two-sided Wilcoxon signed-rank tests at the {LEVEL:.0%} level, with Holm's correction over a measure's rows.",
        *[MORE_INSTANCES] * any(test.too_few and test.ties < test.instances for test in tests),
    ]
    title, words = f"Against the baseline {baseline} for {group.title}", {"measure", "solver", "better"}
    table = table_of("baseline", title, columns, words=words, note=" ".join(sentences), leading=2)
    changes = {row for row in range(1, len(tests)) if tests[row].measure != tests[row - 1].measure}
    return replace(table, rules=changes if len(solvers) > 2 else ())
