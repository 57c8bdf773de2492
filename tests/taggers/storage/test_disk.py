"""Each system's way of replacing a file, with its calls stood in for."""

import os
import shutil
import stat
from pathlib import Path

import pytest

from taggers.storage import disk
from taggers.storage.atomic import replacing

on_posix = pytest.mark.skipif(os.name == "nt", reason="it plays systems whose calls Windows lacks")


def write_over(path):
    path.write_text("old")
    with replacing(path) as scratch:
        scratch.write_text("new")


def refuse(*arguments):
    raise PermissionError(13, "Access is denied")


@on_posix
@pytest.mark.parametrize(
    ("system", "has_full_sync", "expected"),
    [
        ("linux", False, ["fsync file, old", "fsync folder, new"]),
        ("darwin", True, ["51 file, old", "51 folder, new"]),
        ("darwin", False, ["fsync file, old", "fsync folder, new"]),
        ("win32", False, ["fsync file, old"]),
    ],
)
def test_the_file_is_synced_before_the_rename_and_the_folder_after(
    tmp_path, monkeypatch, system, has_full_sync, expected
):
    path, calls = tmp_path / "file", []

    def sync(descriptor, command="fsync"):
        kind = "folder" if stat.S_ISDIR(os.fstat(descriptor).st_mode) else "file"
        calls.append(f"{command} {kind}, {path.read_text()}")

    monkeypatch.setattr(disk, "SYSTEM", system)
    monkeypatch.setattr(os, "fsync", sync)
    monkeypatch.setattr("fcntl.fcntl", sync if has_full_sync else refuse)
    write_over(path)
    assert calls == expected


def held(monkeypatch, system, times):
    """Another program has the file open for so many tries."""
    tries = [refuse] * times + [Path.replace]
    monkeypatch.setattr(disk, "SYSTEM", system)
    monkeypatch.setattr(disk.time, "sleep", lambda seconds: None)
    monkeypatch.setattr(Path, "replace", lambda *paths: tries.pop(0)(*paths))


@pytest.mark.skipif(os.name != "nt", reason="only Windows holds an open file so")
def test_a_file_that_is_really_open_stays_and_the_cause_is_named(tmp_path):
    path = tmp_path / "file"
    with path.open("w"), pytest.raises(PermissionError, match="open in another program"):
        write_over(path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(("name", "cause"), [("a|b.txt", "allow '[|]'"), ("aux.txt", "a device")])
def test_a_name_that_windows_refuses_is_explained(tmp_path, monkeypatch, name, cause):
    monkeypatch.setattr(disk, "SYSTEM", "win32")
    with pytest.raises(OSError, match=cause), replacing(tmp_path / name):
        pass
    assert not list(tmp_path.iterdir())


def test_windows_waits_for_a_scanner_to_let_go(tmp_path, monkeypatch):
    held(monkeypatch, "win32", 3)
    write_over(tmp_path / "file")
    assert (tmp_path / "file").read_text() == "new"


@pytest.mark.parametrize(
    ("system", "times", "cause"), [("win32", 99, "open in another program"), ("linux", 1, "denied")]
)
def test_a_file_that_cannot_be_replaced_stays(tmp_path, monkeypatch, system, times, cause):
    held(monkeypatch, system, times)
    with pytest.raises(PermissionError, match=cause):
        write_over(tmp_path / "file")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


@on_posix
def test_permissions_are_kept_where_the_drive_has_them(tmp_path, monkeypatch):
    path = tmp_path / "file"
    path.touch(0o600)
    write_over(path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    monkeypatch.setattr(shutil, "copymode", refuse)
    write_over(path)
    assert path.read_text() == "new"


@pytest.mark.parametrize(("system", "by_number"), [("linux", True), ("win32", False)])
def test_the_numbers_of_files_count_except_on_windows(tmp_path, monkeypatch, system, by_number):
    one, other, link = (tmp_path / name for name in ("one", "other", "link"))
    one.touch()
    other.touch()
    os.link(one, link)
    monkeypatch.setattr(disk, "SYSTEM", system)
    assert disk.is_still(one.stat(), other.stat()) != by_number
    assert disk.is_same(one, link) == by_number
    assert disk.is_same(one, tmp_path / ".." / tmp_path.name / "one")
    assert not disk.is_same(one, other)
    assert not disk.is_same(one, tmp_path / "missing")
