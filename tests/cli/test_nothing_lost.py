"""Full disks, closed streams, signals and a lack of memory."""

import json
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from chipbench.cli import common
from chipbench.io import files
from tests.support.toys import TOY_PLUGINS

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
SOLVE = f"{sys.executable} -m chipbench solve ten.toy --plugins-dir {TOY_PLUGINS}"


@pytest.fixture(autouse=True)
def _rescue_here(toy_cli, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path))


def shell(command):
    return subprocess.run(command, shell=True, capture_output=True, text=True)


def rescued(text):
    return json.loads(Path(re.search(r"is in (\S+)", text)[1]).read_text())


def test_a_solution_survives_a_full_disk(toy_cli):
    result = toy_cli("solve", "ten.toy", "--out", "/dev/full", "--json", "run.json")
    assert result.exit_code == 2 and "No space left" in result.stderr and "10.00" in result.stdout
    assert rescued(result.stderr)["value"] == json.loads(Path("run.json").read_text())["objective"] == 10
    assert "Wrote" not in result.output


def test_with_no_room_anywhere_it_is_printed(toy_cli, monkeypatch):
    monkeypatch.setattr(files, "keep_somewhere", lambda *_: None)
    assert '"value": 10' in toy_cli("solve", "ten.toy", "--out", "/dev/full").stderr


def test_a_full_standard_output_is_an_error_that_loses_nothing():
    done = shell(f"{SOLVE} --out - >/dev/full")
    assert done.returncode == 2 and rescued(done.stderr)["value"] == 10 and "Traceback" not in done.stderr
    done = shell(f"{sys.executable} -m chipbench --help >/dev/full")
    assert done.returncode == 2 and done.stderr.startswith("Error: Standard output cannot be written")


@pytest.mark.parametrize("streams", ["2>&-", "<&- >&- 2>&-", "2>/dev/full", "2>&1 | true"])
def test_a_closed_stream_stops_nothing(streams):
    assert shell(f"{SOLVE} --json run.json {streams}").returncode == 0
    assert json.loads(Path("run.json").read_text())["objective"] == 10


def test_the_python_api_works_with_closed_streams():
    rows = f"chipbench.compare('ten.toy', 'says', plugins_dir='{TOY_PLUGINS}')"
    code = f"import chipbench; exit(int({rows}[0]['objective']))"
    assert shell(f'{sys.executable} -c "{code}" <&- >&- 2>&-').returncode == 10


def test_sigterm_exits_130_outside_a_run_too(tmp_path):
    pipe = tmp_path / "instance.json"
    shell(f"mkfifo {pipe}")
    with (
        subprocess.Popen([sys.executable, "-m", "chipbench", "solve", pipe], stderr=subprocess.PIPE) as child,
        pipe.open("w"),
    ):
        child.send_signal(signal.SIGTERM)
        assert child.wait() == common.INTERRUPTED and b"Traceback" not in child.stderr.read()


def test_an_export_that_runs_out_of_memory_says_so_and_leaves_no_file(toy_cli):
    result = toy_cli("export", "gen-12x400x26", "--out", "big.mps", "--memory-limit", 30)
    assert result.exit_code == 2 and "needs more than 30 MB of memory" in result.stderr
    assert not list(Path().glob("*.mps"))


def test_an_export_to_a_full_disk_says_so(toy_cli):
    Path("full.lp").symlink_to("/dev/full")
    result = toy_cli("export", "gen-3x12x3", "--out", "full.lp")
    assert result.exit_code == 2 and "No space left" in result.stderr


def test_results_of_any_size_are_read_back(toy_cli, monkeypatch):
    toy_cli("compare", "ten.toy", "--solvers", "says", "--json", "c.json")
    monkeypatch.setattr(files, "MAX_BYTES", 100)
    assert toy_cli("report", "c.json").exit_code == 0


def test_an_instance_too_large_to_read_back_is_not_written(toy_cli, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 1000)
    result = toy_cli("generate", "--out", "big.json")
    assert result.exit_code == 2 and "could not be read back" in result.stderr and not Path("big.json").exists()
