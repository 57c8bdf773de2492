"""Nothing is lost."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from samples import TAGGED, at, exported, fill, tags

from annotator.corpus.layers import UPOS
from annotator.errors import UserError
from annotator.project import exporting, recovery
from annotator.project.edits import answers
from annotator.project.project import Project
from annotator.project.storage import backups, schema
from annotator.project.storage.store import Damaged, InUse, NotSaved
from benchmarks import kills


def change_from_outside(path, sql):
    with closing(sqlite3.connect(path)) as other:
        other.executescript(sql)


@pytest.mark.skipif(sys.platform != "linux", reason="only there is forking safe")
def test_a_killed_program_keeps_every_acknowledged_action(tmp_path):
    # In a process of its own, since this one may have threads that a fork would leave locked.
    program = "import sys, pathlib, benchmarks.kills as k; "
    program += "print(k.survive(pathlib.Path(sys.argv[1]), 20).acknowledged.total())"
    root = Path(kills.__file__).parent.parent
    assert int(subprocess.check_output([sys.executable, "-c", program, tmp_path], cwd=root)) > 0


def test_a_copy_of_the_open_file_holds_every_action(project, tmp_path):
    answers.confirm(fill(project, TAGGED), {at(project, 0, 0): {UPOS: "X"}})
    with Project(Path(shutil.copy(project.path, tmp_path / "copy"))) as copy:
        assert tags(copy, 0)[0] == "X"


@pytest.mark.parametrize(
    ("pragma", "cause"), [("max_page_count=1", "disk is full"), ("query_only=ON", "read-only")]
)
def test_a_full_or_read_only_disk_is_reported_and_a_copy_can_be_saved(
    project, tmp_path, pragma, cause
):
    before = exported(fill(project, TAGGED))
    project.store.run(f"PRAGMA {pragma}")
    with pytest.raises(NotSaved, match=cause):
        answers.flag(project, at(project, 0, 0), "a long note " * 9000)
    assert not project.state(1).flags
    project.store.copy_to(tmp_path / "copy")
    with Project(tmp_path / "copy") as copy:
        assert exported(copy) == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows deletes no open file")
def test_a_vanished_folder_is_reported_and_the_work_can_be_saved(tmp_path):
    (tmp_path / "stick").mkdir()
    with Project.create(tmp_path / "stick" / "p") as project:
        before = exported(fill(project, TAGGED))
        shutil.rmtree(tmp_path / "stick")
        with pytest.raises(NotSaved, match="moved, replaced or deleted"):
            answers.confirm(project, {at(project, 0, 0): {UPOS: "X"}})
        project.store.copy_to(tmp_path / "copy")
    with Project(tmp_path / "copy") as copy:
        assert exported(copy) == before


def test_a_second_program_may_read_but_not_write(project):
    with pytest.raises(InUse):
        Project(fill(project, TAGGED).path)
    with Project(project.path, writable=False) as reader:
        assert exported(reader) == exported(project)
    change_from_outside(project.path, "UPDATE documents SET name = 'other'")
    with pytest.raises(NotSaved, match="another program has changed it"):
        answers.confirm(project, {at(project, 0, 0): {UPOS: "X"}})


def test_a_newer_format_is_refused_untouched(project):
    project.close()
    change_from_outside(project.path, f"PRAGMA user_version={schema.VERSION + 1}")
    before = project.path.read_bytes()
    with pytest.raises(UserError, match="newer Tagloom"):
        Project(project.path)
    assert project.path.read_bytes() == before


def test_a_strangers_trigger_never_runs(project):
    project.close()
    change_from_outside(
        project.path, "CREATE TRIGGER t AFTER INSERT ON tags BEGIN DELETE FROM sentences; END"
    )
    with pytest.raises(Damaged):
        Project(project.path)


@pytest.mark.parametrize(
    "harm",
    [
        lambda data: data[: len(data) // 2],
        lambda data: b"",
        lambda data: data[:9000] + b"\xff" * 30_000 + data[39_000:],
    ],
)
def test_a_damaged_project_is_restored_from_the_last_good_backup(project, harm):
    before = exported(fill(project, TAGGED))
    backups.back_up(project.store)
    backups.back_up(project.store)
    project.close()
    for path in (project.path, backups.listed(project.path)[0].path):
        path.write_bytes(damaged := harm(path.read_bytes()))
    with pytest.raises(Damaged):
        Project(project.path)
    recovery.restore(project.path, recovery.last_good(project.path))
    with Project(project.path) as restored:
        assert exported(restored) == before
    assert len(backups.listed(project.path)[0].path.read_bytes()) == len(damaged)


def test_backups_thin_out_with_age():
    now, kept = datetime(2030, 1, 1, tzinfo=UTC), []
    for _ in range(24 * 365):
        now += timedelta(hours=1)
        kept.insert(0, backups.Backup(now, Path()))
        kept = (
            [each for each in kept if each not in backups.surplus(kept, now)]
            if now.hour == 0
            else kept
        )
    ages = [(now - each.time).days for each in kept]
    assert len(kept) < 40
    assert all(
        any(low <= age < high for age in ages)
        for low, high in [(0, 1), (2, 4), (14, 30), (100, 200), (364, 366)]
    )


def test_an_export_never_replaces_the_project(project, tmp_path):
    link = Path.hardlink_to if sys.platform == "win32" else Path.symlink_to  # needs no privilege
    link(tmp_path / "link.conllu", fill(project, TAGGED).path)
    before = project.path.read_bytes()
    for target in (project.path, tmp_path / "link.conllu"):
        with pytest.raises(UserError, match="never replaces"):
            exporting.write(project, target, exporting.Export("conllu"))
    assert project.path.read_bytes() == before
