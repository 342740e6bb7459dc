import os
import subprocess
import sys

import pytest

KERNEL = """
import chipbench
from {prefix}middle import twice

@chipbench.jit
def kernel():
    return twice()

print(kernel(), len(kernel.stats.cache_hits))
"""
MIDDLE = """
import chipbench
from {prefix}deep import VALUE

@chipbench.jit
def twice():
    return 2 * VALUE
"""


@pytest.mark.parametrize("package", ["", "mine"], ids=["loose", "package"])
def test_a_kernel_is_cached_until_a_file_that_it_imports_changes(tmp_path, package):
    (folder := tmp_path / package).mkdir(exist_ok=True)
    for name, code in {"top": KERNEL, "middle": MIDDLE}.items():
        (folder / f"{name}.py").write_text(code.format(prefix="." if package else ""))

    def value_and_cache_hits(value):
        (folder / "deep.py").write_text(f"VALUE = {value}")
        command = [sys.executable, "-B", "-c", f"import {package}.top" if package else "import top"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert [value_and_cache_hits(value) for value in (1, 1, 2)] == [["2", "0"], ["2", "1"], ["4", "0"]]


def test_a_process_killed_while_it_saves_a_kernel_leaves_no_old_code_behind(tmp_path):
    def printed(value, prelude=""):
        kernel = f"import chipbench\n@chipbench.jit\ndef kernel():\n    return {value}\n"
        (tmp_path / "top.py").write_text(kernel)
        command = [sys.executable, "-B", "-c", f"import os, top\n{prelude}\nprint(top.kernel())"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    dying = "top.kernel._cache._cache_file._save_data = lambda *_: os._exit(0)"
    assert [printed(1), printed(22, dying), printed(22)] == ["1", "", "22"]


def test_a_kernel_is_compiled_anew_when_the_type_of_its_argument_has_moved(tmp_path):
    def printed(home):
        (tmp_path / f"{home}.py").write_text("import collections\nPair = collections.namedtuple('Pair', 'a b')")
        kernel = f"import chipbench\nfrom {home} import Pair\n@chipbench.jit\ndef kernel(pair):\n    return pair.b\n"
        (tmp_path / "top.py").write_text(kernel)
        command = [sys.executable, "-B", "-c", "import top\nprint(top.kernel(top.Pair(1, 2)))"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    assert printed("old") == "2"
    (tmp_path / "old.py").unlink()
    assert printed("new") == "2"
