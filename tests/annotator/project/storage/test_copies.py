"""A sync service replaces the open project, or leaves another version beside it."""

import os
import shutil
from pathlib import Path

import pytest
from project_fixture import FIXTURES
from samples import RAW, TAGGED, at, fill, tags

from annotator.corpus.layers import UPOS
from annotator.errors import FileError
from annotator.project.edits import answers
from annotator.project.project import Project
from annotator.project.storage import backups, copies
from annotator.project.storage.store import NotSaved
from annotator.project.team import handouts


def worked_on_elsewhere(project, path, word=1):
    shutil.copy(project.path, path)
    with Project(path) as other:
        answers.confirm(other, {at(other, 0, word): {UPOS: "ADJ"}})
    return path


@pytest.fixture
def theirs(started, tmp_path_factory):
    """Each side has made one answer, so SQLite's counts of their commits are the same."""
    path = worked_on_elsewhere(started, tmp_path_factory.mktemp("elsewhere") / "test.tagloom")
    answers.confirm(started, {at(started, 0, 0): {UPOS: "NUM"}})
    os.utime(path, (1e9, 1e9))
    return path


def first_tags(path):
    with Project(path, writable=False) as project:
        return tags(project, 0)[:2]


def offered(project):
    return [copy.path.name for copy in copies.Lookout(project.store).copies()]


replaces_open_files = pytest.mark.skipif(os.name == "nt", reason="Windows does not allow it")
ways = pytest.mark.parametrize(
    "replace", [pytest.param(os.replace, marks=replaces_open_files), shutil.copy2]
)


@ways
def test_a_replaced_project_takes_no_action_and_both_versions_survive(started, theirs, replace):
    store, lookout, content = started.store, copies.Lookout(started.store), theirs.read_bytes()
    lookout.keep_spare()
    assert not store.was_replaced()
    replace(theirs, started.path)
    with pytest.raises(NotSaved):
        answers.confirm(started, {at(started, 0, 2): {UPOS: "X"}})
    assert [lookout.replaced(), lookout.replaced()] == [False, True]
    store.renew_spare()
    rescue = copies.rescue(store)
    started.close()
    assert rescue.whole
    assert first_tags(rescue.path) == ["NUM", "NOUN"]
    assert started.path.read_bytes() == content
    with Project(started.path) as reopened:
        assert offered(reopened) == [rescue.path.name]


def test_a_file_that_is_written_over_says_what_could_not_be_kept(started, theirs):
    started.store.renew_spare()
    answers.confirm(started, {at(started, 0, 1): {UPOS: "X"}})
    shutil.copy2(theirs, started.path)
    rescue = copies.rescue(started.store)
    assert (first_tags(rescue.path), rescue.whole) == (["NUM", "NOUN"], False)


def test_a_file_that_is_still_arriving_is_not_opened_yet(started, theirs):
    lookout, content = copies.Lookout(started.store), theirs.read_bytes()
    for size in (0, 5000, len(content)):
        started.path.write_bytes(content[:size])
        assert not lookout.replaced()
    assert lookout.replaced()


def test_a_new_time_on_the_file_is_no_replacement(started):
    os.utime(started.path, (1e9, 1e9))
    assert not started.store.was_replaced()
    answers.confirm(started, {at(started, 0, 0): {UPOS: "NUM"}})
    assert first_tags(started.path)[0] == "NUM"


@ways
def test_a_later_version_of_our_work_leaves_no_copy(started, tmp_path, replace):
    replace(worked_on_elsewhere(started, tmp_path / "incoming"), started.path)
    assert started.store.was_replaced()
    assert copies.rescue(started.store).path == started.path
    assert list(tmp_path.glob("*.tagloom")) == [started.path]


@replaces_open_files
def test_our_file_under_a_new_name_is_not_copied_again(started, theirs):
    renamed = started.path.rename(started.path.with_name("test (conflicted copy).tagloom"))
    theirs.replace(started.path)
    assert copies.rescue(started.store) == (renamed, True)


@replaces_open_files
def test_work_that_cannot_be_kept_beside_the_project_becomes_a_backup(started, theirs, monkeypatch):
    copy_to = started.store.copy_to

    def not_beside(target, progress):
        if target.parent == started.path.parent:
            raise FileError(target, "cannot be written.")
        copy_to(target, progress)

    monkeypatch.setattr(started.store, "copy_to", not_beside)
    theirs.replace(started.path)
    assert copies.rescue(started.store).path == backups.listed(started.path)[0].path


@pytest.mark.parametrize(
    "name",
    [
        "test (Ana's conflicted copy 2026-01-31).tagloom",
        "test (In Konflikt stehende Kopie von Ana 2026-01-31).tagloom",
        "test-LAPTOP-4F2K.tagloom",
        "test 2.tagloom",
        "test (1).tagloom",
        "test.sync-conflict-20260131-101500-ABCDEFG.tagloom",
        "test_Ana-PC_Jan-31-1015-2026_Conflict.tagloom",
        "Test.Conflict.TAGLOOM",
    ],
)
def test_a_conflict_copy_is_found_whatever_the_service_calls_it(started, tmp_path, name):
    worked_on_elsewhere(started, tmp_path / name)
    assert offered(started) == [name]


def test_a_copy_is_offered_again_only_with_new_work(started, tmp_path):
    path = worked_on_elsewhere(started, tmp_path / "test 2.tagloom")
    copies.settle(started.store, copies.Lookout(started.store).copies())
    path = path.rename(tmp_path / "test 3.tagloom")
    assert not offered(started)
    with Project(path) as other:
        answers.confirm(other, {at(other, 0, 0): {UPOS: "X"}})
    assert offered(started) == [path.name]


def test_handouts_plain_copies_and_other_files_are_not_offered(started, tmp_path):
    (handout,) = handouts.hand_out(started, tmp_path, ["Ana"])
    with Project(handout) as other:
        answers.confirm(other, {at(other, 0, 0): {UPOS: "X"}})
    started.store.copy_to(tmp_path / "test copy.tagloom")
    worked_on_elsewhere(started, tmp_path / "tests.tagloom")
    with Project.create(tmp_path / "test 2.tagloom") as other:
        fill(other, "Another text.", "other.txt")
    (tmp_path / "test 3.tagloom").write_bytes(b"ruined")
    (tmp_path / "test 4.tagloom").mkdir()
    answers.confirm(started, {at(started, 0, 0): {UPOS: "NUM"}})
    assert not offered(started)


def test_a_copy_of_a_project_of_the_first_format_is_found_and_left_untouched(tmp_path):
    path = Path(shutil.copy(FIXTURES / "project-1.tagloom", tmp_path / "old.tagloom"))
    copy = Path(shutil.copy(path, tmp_path / "old-PC.tagloom"))
    with Project(path) as project:
        project.undo()
        fill(project, RAW + TAGGED, "more.txt")
        assert offered(project) == [copy.name]
    assert copy.read_bytes() == (FIXTURES / "project-1.tagloom").read_bytes()
