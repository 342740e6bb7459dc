import json
import subprocess
import sys

from tests.support.toys import TOY_PLUGINS, solver_plugin


def command(folder, body):
    (folder / "probed.py").write_text(solver_plugin("probed", body, "import time"))
    (folder / "ten.toy").write_text("10")
    words = "solve", folder / "ten.toy", "--solver", "probed", "--in-process", "--json", "-"
    return [*words, "--plugins-dir", folder, "--plugins-dir", TOY_PLUGINS]


def test_a_breakpoint_reads_standard_input(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONBREAKPOINT", raising=False)
    words = command(tmp_path, "found = {'instance': 'ten'}\n    breakpoint()\n    run.submit(found)")
    typed = "found['value'] = instance.floor + 7\ncontinue\n"
    done = subprocess.run([sys.executable, "-m", "chipbench", *words], input=typed, capture_output=True, text=True)
    run = json.loads(done.stdout)
    assert (done.returncode, run["objective"], run["key"]) == (0, 17, "")
    assert "limits were not enforced" in run["message"]


def test_a_solution_after_the_limit_counts(cli, tmp_path):
    words = command(tmp_path, "time.sleep(0.05); run.submit({'instance': 'ten', 'value': 12})")
    assert json.loads(cli(*words, "--time-limit", 0.01).stdout)["objective"] == 12


def test_solutions_are_checked_against_an_instance_that_the_solver_cannot_change(cli, tmp_path):
    result = cli(*command(tmp_path, "instance.floor = 0; run.submit({'instance': 'ten', 'value': 1})"))
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (1, "invalid")


def test_an_exception_shows_its_traceback(cli, tmp_path):
    result = cli(*command(tmp_path, "1 / 0"))
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (1, "error")
    assert 'probed.py", line 4, in solve' in result.stderr
