import os
from pathlib import Path

import pytest

from chipbench import InputError
from chipbench.io import files


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    (path := tmp_path / "plan.json").write_text("old")
    with pytest.raises(KeyboardInterrupt), files.replacing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_writing_keeps_links_and_permissions(tmp_path):
    (target := tmp_path / "plan.json").touch(mode=0o600)
    (link := tmp_path / "link.json").symlink_to(target)
    files.write_text(link, "new")
    assert link.is_symlink() and target.read_text() == "new" and target.stat().st_mode & 0o777 == 0o600


def test_a_pipe_is_written_in_place(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        files.write_text(pipe, "through")
        assert reader.read() == "through" and pipe.is_fifo()


@pytest.mark.parametrize(
    ("outputs", "words"),
    [
        (["absent/a.json"], "Make that folder"),
        (["input.json/a.json"], "cannot be written"),
        (["x" * 300], "cannot be written"),
        (["."], "is a folder"),
        (["link.json"], "also an input"),
        (["a.json", "a.json"], "also another output"),
    ],
)
def test_a_bad_output_is_refused_beforehand(tmp_path, monkeypatch, outputs, words):
    monkeypatch.chdir(tmp_path)
    Path("input.json").touch()
    Path("link.json").symlink_to("input.json")
    with pytest.raises(InputError, match=words):
        files.check_outputs(map(Path, outputs), [Path("input.json")])
    assert len(list(tmp_path.iterdir())) == 2
