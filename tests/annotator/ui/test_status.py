"""The status line, and the next step that it offers."""

import pytest
from driving import answer, dialogs, open_text, press, settle
from PySide6.QtWidgets import QApplication
from samples import TAGGED, fill

from annotator.corpus.tagset import built_in
from annotator.project import accuracy
from annotator.review.queues import audit
from annotator.ui.action_table import key_label
from annotator.ui.requests import ActionId
from annotator.ui.status import time_to_go


@pytest.fixture
def workspace(window, qtbot, tmp_path):
    made = open_text(window, tmp_path, "We feed a yak. " * 10, "raw.txt", tagset=built_in("upos"))
    settle(qtbot, made)
    assert window.status.text().startswith("Too early to tell")
    fill(made.session.project, TAGGED * 6)
    settle(qtbot, made)
    return made


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(20, "a few minutes"), (2290, "about 40 minutes"), (444_000, "about 120 hours")],
)
def test_the_time_is_rounded(seconds, text):
    assert time_to_go(seconds) == f"{text} to go"


def test_one_key_leads_to_the_audit_and_then_to_the_export(window, workspace, qtbot):
    project, titles = workspace.session.project, []
    with dialogs(window, lambda dialog: answer("60")):
        window.perform(ActionId.SET_GOAL)
    focus = QApplication.focusWidget()
    qtbot.waitUntil(lambda: "goal 60% seems reached" in window.status.text())
    assert window.status.offer.text() == f"Audit ({key_label('Ctrl+Return')})"
    assert QApplication.focusWidget() is focus
    press("Ctrl+Return")
    for word in accuracy.sample(project):
        audit.answer(project, word.place, word.tested)
    qtbot.waitUntil(lambda: window.status.offer.text() == f"Export ({key_label('Ctrl+Return')})")
    assert window.status.text().startswith("Audited: 100% right")
    with dialogs(window, lambda dialog: (titles.append(dialog.windowTitle()), dialog.reject())):
        press("Ctrl+Return")
    assert "Export" in titles[0]
    fill(project, "A yak sleeps. " * 9, "more.txt")
    qtbot.waitUntil(lambda: "audit out of date" in window.status.text())


def test_a_blind_project_shows_no_accuracy(window, workspace, qtbot):
    project = workspace.session.project
    with project.action("Blind"):
        project.change_settings(blind=True)
    assert "%" not in window.status.text()
    assert window.status.bar.isHidden()
    assert window.status.offer.isHidden()
