from pathlib import Path

import pytest

from chipbench import InputError
from chipbench.plugin.discovery import load_registry
from chipbench.studies.config import read_config
from chipbench.studies.nightly.benchmarks import check_benchmarks
from chipbench.studies.nightly.plan import make_plan

SHIPPED = Path(__file__).parents[3] / "reports/nightly.toml"
ENTRY = '[[entry]]\ninstances = ["thesis-h0"]\nsolvers = ["greedy"]\n'


def test_the_shipped_configuration_names_only_what_exists():
    config = read_config(SHIPPED)
    check_benchmarks(SHIPPED, config.benchmarks)
    plan = make_plan(SHIPPED, config, load_registry(), ran_before=())
    assert plan.jobs and not plan.not_loaded


def test_one_name_needs_no_list_and_one_entry_no_double_brackets(tmp_path):
    (tmp_path / "short.toml").write_text('[entry]\ninstances = "thesis-h0"\nsolvers = "greedy"\n')
    (tmp_path / "long.toml").write_bytes(b"\xef\xbb\xbf" + ENTRY.replace("\n", "\r\n").encode())
    assert read_config(tmp_path / "short.toml") == read_config(tmp_path / "long.toml")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (ENTRY + "time_limt = 3", "entry[0].time_limt: is an unknown key. Did you mean 'time_limit'?"),
        (ENTRY + ENTRY + "seeds = 0", "entry[1].seeds: is 0. Give a number of at least 1."),
        (ENTRY + "seeds = [0, 1]", "entry[0].seeds: is a list. Give a whole number"),
        (ENTRY + "time_limit = 0", "entry[0].time_limit: is 0. Give a number above 0."),
        (ENTRY + 'time_limit = "3"', "without quotes"),
        (ENTRY + "time_limit = inf", "Give a finite number."),
        (ENTRY + "time_limit = 1,5", "line 4"),
        (ENTRY + 'store = "h.db"', "entry[0].store: belongs to no table. Move it to the top"),
        (ENTRY.replace("entry", "entries"), "Did you mean 'entry'?"),
        (ENTRY.replace("greedy", "gredy"), "entry[0].solvers: There is no solver 'gredy'. Did you mean 'greedy'?"),
        (ENTRY.replace("h0", "h1"), "entry[0].instances: thesis-h1: there is no such file"),
        ('[benchmarks]\npaths = ["gone"]', "benchmarks.paths[0]: there is no 'gone'"),
        ("", "names nothing to run"),
    ],
)
def test_a_fault_is_named_with_its_place_and_nothing_is_written(toy_cli, tmp_path, text, complaint):
    Path("n.toml").write_text(text)
    result = toy_cli("nightly", "--config", "n.toml")
    assert result.exit_code == 2
    assert "n.toml: " in result.stderr and complaint in result.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["n.toml", "ten.toy"]


def test_a_missing_file_comes_with_an_example_that_works(tmp_path):
    with pytest.raises(InputError) as raised:
        read_config(path := tmp_path / "n.toml")
    path.write_text(str(raised.value).partition("\n")[2])
    assert read_config(path).entry


def test_the_configuration_is_not_overwritten(toy_cli):
    Path("n.toml").write_text(ENTRY)
    assert toy_cli("nightly", "--config", "n.toml", "--json", "n.toml").exit_code == 2
    assert Path("n.toml").read_text() == ENTRY
