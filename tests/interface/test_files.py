"""Output is written whole or not at all."""

import os
from pathlib import Path

import pytest

from wakeproof import InputError
from wakeproof.files import read_bytes, write_whole


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    path = write_whole(tmp_path / "page.html", "old")
    monkeypatch.setattr(Path, "replace", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_whole(path, "new")
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


def test_a_link_and_the_permissions_survive(tmp_path):
    path = write_whole(tmp_path / "private.md", "old")
    path.chmod(0o600)
    (link := tmp_path / "link.md").symlink_to(path)
    write_whole(link, "new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (True, "new", 0o600)


def test_the_longest_name_and_text_that_is_not_unicode(tmp_path):
    assert write_whole(tmp_path / ("x" * 255), "caf\udce9").read_text() == r"caf\udce9"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("", "a folder"),
        ("pipe", "not a plain file"),
        ("pipe/a", "not a folder"),
        ("a\0", "name"),
        ("x" * 300, "long"),
    ],
    ids=lambda text: ascii(text)[:20],
)
def test_a_bad_destination_is_named(tmp_path, name, cause):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match=cause):
        write_whole(tmp_path / name, "text")
    assert (tmp_path / "pipe").is_fifo()


def test_an_impossible_name_cannot_be_read():
    with pytest.raises(InputError, match="not a file's name"):
        read_bytes(Path("a\0.csv"))
