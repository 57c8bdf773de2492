"""Looking at the open project's file must not drop SQLite's lock on it."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import pytest

from annotator.errors import UserError
from annotator.formats.files.input_file import InputFile
from annotator.formats.files.output_file import refuse_project
from annotator.formats.files.sqlite_file import is_database
from annotator.project import recovery
from annotator.project.edits import documents
from annotator.project.project import Project
from annotator.project.storage import backups, schema

WRITER = "import sqlite3, sys; sqlite3.connect(sys.argv[1], timeout=0).execute('BEGIN IMMEDIATE')"


def is_locked(path):
    """As another process finds it."""
    tried = subprocess.run([sys.executable, "-c", WRITER, path], capture_output=True, check=False)
    return b"database is locked" in tried.stderr


LOOKS = {
    "telling its kind": is_database,
    "reading it as a project": lambda path: Project(path, writable=False).close(),
    "opening it again": lambda path: Project(path.with_name("test.tagloom")),
    "reading it as a text, lexicon, tagset or sheet": InputFile,
    "exporting to it": refuse_project,
}


@pytest.mark.parametrize("name", ["test.tagloom", "link.txt"])
@pytest.mark.parametrize("look", LOOKS)
def test_the_lock_outlasts_a_look_at_the_file(started, tmp_path, look, name):
    os.link(started.path, tmp_path / "link.txt")
    with started.store.transaction():
        with suppress(UserError):
            LOOKS[look](tmp_path / name)
        assert is_locked(started.path)
    assert not is_locked(started.path)


def test_the_lock_outlasts_importing_its_folder_and_a_refused_restore(started, tmp_path):
    backups.back_up(started.store)
    with started.store.transaction():
        with suppress(UserError):
            documents.survey([tmp_path], documents.project_options(started))
        with pytest.raises(UserError, match="open in another"):
            recovery.restore(started.path, recovery.last_good(started.path))
        assert is_locked(started.path)


@pytest.fixture
def crashed(started, tmp_path):
    """A file in the middle of a large commit, with its journal."""
    started.close()
    with closing(sqlite3.connect(started.path)) as connection:
        connection.execute("PRAGMA cache_size=1")
        connection.execute("DELETE FROM tags")
        connection.execute("INSERT INTO bookmarks VALUES ('large', zeroblob(500000))")
        for suffix in ("", "-journal"):
            shutil.copy(f"{started.path}{suffix}", tmp_path / f"crashed.tagloom{suffix}")
    return tmp_path / "crashed.tagloom"


def put_in_header(path, offset, number):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(number.to_bytes(4))


def test_a_newer_file_is_not_even_rolled_back(crashed, tmp_path):
    put_in_header(crashed, 60, schema.VERSION + 1)
    put_in_header(crashed, 28, 10_000)  # more pages than were written
    before = [each.read_bytes() for each in sorted(tmp_path.glob("crashed*"))]
    with pytest.raises(UserError, match="newer Tagloom"):
        Project(crashed)
    assert [each.read_bytes() for each in sorted(tmp_path.glob("crashed*"))] == before


def test_a_commit_that_a_crash_cut_short_is_rolled_back(crashed):
    with closing(sqlite3.connect(crashed.with_name("test.tagloom"))) as whole:
        (count,) = whole.execute("SELECT count(*) FROM tags").fetchone()
    with Project(crashed) as project:
        assert project.store.value("SELECT count(*) FROM tags") == count > 0


def test_the_journal_of_a_file_that_a_copy_replaces_is_not_applied_to_the_copy(crashed, tmp_path):
    with Project.create(tmp_path / "empty.tagloom") as empty:
        empty.store.copy_to(crashed)
    with Project(crashed) as copy:
        assert not copy.outline.documents


def test_commits_are_synced_as_far_as_sqlite_can(project):
    extra = 3
    assert project.store.value("PRAGMA synchronous") == extra
    assert project.store.value("PRAGMA fullfsync") == 1
