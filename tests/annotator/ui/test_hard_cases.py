"""Uses of the window of the kinds that break other annotation tools."""

import signal
import subprocess
import sys

import conllu
import pytest
from driving import answer, click, open_text, press, settle
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QLabel
from samples import ROOT, TAGGED, at, exported, fill, read, tags

from annotator.corpus.language.profiles import language
from annotator.corpus.tagset import Tag
from annotator.project import exporting
from annotator.project.project import Project
from annotator.quality import report
from annotator.ui.canvas.flow import reading_order
from annotator.ui.requests import ActionId


def test_tagging_a_latin_word_in_a_sindhi_sentence_moves_no_word(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, "هي 25 PDF آهن.", profile=language("sd"))
    project, view = workspace.session.project, workspace.annotate.view

    def lefts(view):
        return [view.cell(at(project, 0, word)).left() for word in range(5)]

    before = lefts(view)
    press("Left", "Left")
    answer("NOUN")
    settle(qtbot, workspace)
    assert tags(project, 0)[2] == "NOUN"
    assert lefts(view) == before == sorted(before, reverse=True)
    press("Ctrl+1")
    assert lefts(workspace.review.view) == sorted(lefts(workspace.review.view), reverse=True)
    assert reading_order(project.state(1).forms, True) == [
        0,
        1,
        2,
        3,
        4,
    ]  # as search lines are drawn
    assert 'dir="rtl"' in report.page(project)


def test_a_skipped_sentence_is_not_confirmed(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, "a/DET? cat/NOUN?\nthe/DET? dog/NOUN?\n")
    settle(qtbot, workspace)
    press("Shift+Return", "Tab", "Tab")
    assert [
        [word["upos"] for word in each]
        for each in conllu.parse(exported(workspace.session.project))
    ] == [["DET", "NOUN"], ["_", "_"]]


def test_tagging_a_form_everywhere_in_a_large_project_is_one_step_and_the_window_paints(
    window, qtbot, tmp_path
):
    workspace = open_text(
        window, tmp_path, "Ovo je jedna duga i prilično obična stara rečenica. " * 20_000
    )
    project, ticks = workspace.session.project, []
    workspace.show_search()
    workspace.search.find_form("je", "AUX")
    timer = QTimer(interval=5)
    timer.timeout.connect(lambda: ticks.append(project.outline.decided.sum() == 0))
    timer.start()
    click(workspace.search, "Tag 20,000 as AUX")
    timer.stop()
    assert (project.outline.decided.sum(), any(ticks)) == (20_000, True)
    window.perform(ActionId.UNDO)
    assert project.outline.decided.sum() == 0


def test_with_nothing_confirmed_the_window_explains_and_tagging_works(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, "Mi waka.")
    settle(qtbot, workspace)
    assert "Type the start of a tag" in workspace.annotate.panel.status.text()
    answer("PRON")
    assert tags(workspace.session.project, 0) == ["PRON", "", ""]


def test_markup_and_formulas_stay_text(window, tmp_path):
    workspace = open_text(window, tmp_path, "<b>\tX\n=1+1\tX\n", "a.tsv")
    assert workspace.annotate.panel.form.text() == "<b>"
    assert {each.textFormat() for each in window.findChildren(QLabel)} == {Qt.TextFormat.PlainText}
    workspace.annotate.panel.picker.shown[0] = Tag("X", "<s>")
    tip = workspace.annotate.panel.picker.list.model().index(0).data(Qt.ItemDataRole.ToolTipRole)
    assert QTextDocumentFragment.fromHtml(tip).toPlainText() == "<s>"
    assert "<b>" not in report.page(workspace.session.project)
    for name in ("a.csv", "a.xlsx"):
        exporting.write(workspace.session.project, tmp_path / name, exporting.Export())
        assert read(tmp_path / name) == [[("<b>", "X"), ("=1+1", "X")]]
    assert ",'=1+1," in (tmp_path / "a.csv").read_text("utf-8")


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs SIGKILL")
def test_a_tag_survives_scrolling_away_and_being_killed(project):
    fill(project, TAGGED * 200).close()
    code = """
import os, pathlib, signal, sys
sys.path.append("tests")
from PySide6.QtWidgets import QApplication
from annotator.ui.preferences import Preferences
from annotator.ui.requests import OpenPaths
from annotator.ui.shell.window import Window
from driving import answer, press
app, window = QApplication([]), Window(Preferences(annotator="tester"))
window.show()
window.perform(OpenPaths([pathlib.Path(sys.argv[1])]))
app.processEvents()
press("Ctrl+2")
answer("PRON")
press("Ctrl+End")
os.kill(os.getpid(), signal.SIGKILL)"""
    assert (
        subprocess.run(
            [sys.executable, "-c", code, project.path],
            cwd=ROOT,
            check=False,
            timeout=120,
        ).returncode
        == -signal.SIGKILL
    )
    with Project(project.path) as reopened:
        assert tags(reopened, 0)[0] == "PRON"
