"""The window keeps up with a sync service."""

import os
import shutil

import pytest
from driving import answer, click, open_text
from samples import TAGGED, at, tags

from annotator.corpus.layers import UPOS
from annotator.project.edits import answers
from annotator.project.project import Project
from annotator.ui.actions import syncing
from annotator.ui.actions.team import TeamCommands
from annotator.ui.requests import OpenPaths

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows replaces no open file")


@pytest.fixture
def opened(window, tmp_path, monkeypatch):
    """We have answered the first word, and another computer's version the second."""
    monkeypatch.setattr(syncing, "LOOK_MILLISECONDS", 10)
    project = open_text(window, tmp_path, TAGGED).session.project
    with project.store.lock:
        shutil.copy(project.path, tmp_path / "incoming")
    with Project(tmp_path / "incoming") as other:
        answers.confirm(other, {at(other, 0, 1): {UPOS: "ADJ"}})
    answers.confirm(project, {at(project, 0, 0): {UPOS: "NUM"}})
    return project


def test_a_replaced_project_is_reopened_and_our_work_is_offered_for_merging(
    window, opened, tmp_path, qtbot, monkeypatch
):
    (tmp_path / "incoming").replace(opened.path)
    qtbot.waitUntil(window.sync.isVisible, timeout=60_000)
    (kept,) = tmp_path.glob("test (kept *).tagloom")
    project = window.workspace.session.project
    assert kept.name in window.notice.words.text()
    assert tags(project, 0)[:2] == ["DET", "ADJ"]
    answer("VERB")
    assert window.sync.isVisible()
    merged = []

    def merge_files(commands, paths):
        merged.extend(paths)
        answers.confirm(project, {at(project, 0, 0): {UPOS: "NUM"}})
        return True

    monkeypatch.setattr(TeamCommands, "merge_files", merge_files)
    click(window.sync, "Merge")
    assert (merged, window.sync.isVisible()) == ([kept], False)


def test_copies_are_offered_on_opening_until_they_are_left(window, opened, tmp_path, qtbot):
    window.close_project()
    (tmp_path / "incoming").rename(tmp_path / "test 2.tagloom")
    for _ in range(2):
        window.perform(OpenPaths([opened.path]))
        qtbot.waitUntil(window.sync.isVisible, timeout=60_000)
        assert "test 2.tagloom" in window.sync.words.text()
    click(window.sync, "Leave it")
    window.close_project()
    shutil.copy(tmp_path / "test 2.tagloom", tmp_path / "test 3.tagloom")
    with Project(tmp_path / "test 3.tagloom") as other:
        answers.confirm(other, {at(other, 0, 2): {UPOS: "ADJ"}})
    window.perform(OpenPaths([opened.path]))
    qtbot.waitUntil(window.sync.isVisible, timeout=60_000)
    assert "test 3.tagloom" in window.sync.words.text()


def test_closing_just_after_a_replacement_keeps_our_work(window, opened, tmp_path):
    (tmp_path / "incoming").replace(opened.path)
    window.close_project()
    (kept,) = tmp_path.glob("test (kept *).tagloom")
    assert kept.name in window.notice.words.text()
    with Project(kept) as project:
        assert tags(project, 0)[0] == "NUM"


def test_if_the_new_file_is_damaged_the_work_goes_on_in_our_copy(window, opened, tmp_path, qtbot):
    (tmp_path / "incoming").write_bytes(b"ruined")
    (tmp_path / "incoming").replace(opened.path)
    qtbot.waitUntil(lambda: "now working in" in window.notice.words.text(), timeout=60_000)
    assert tags(window.workspace.session.project, 0)[0] == "NUM"
    assert opened.path.read_bytes() == b"ruined"
