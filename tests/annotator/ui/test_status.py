"""The status line, and the next step that it offers."""

import pytest
from driving import activate, answer, dialogs, open_text, press, settle
from PySide6.QtWidgets import QApplication
from samples import TAGGED, fill

from annotator.corpus.layers import UPOS
from annotator.corpus.tagset import built_in
from annotator.project import accuracy
from annotator.project.edits import answers
from annotator.review.queues import audit
from annotator.review.status.project_status import NextStep, ProjectStatus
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
    qtbot.waitUntil(lambda: "goal 60%" in window.status.text())
    assert window.status.text().startswith("Cannot know the accuracy yet")
    assert "reached" not in window.status.text()
    predictions = workspace.session.predictions
    rest = predictions.snapshot.words.places(predictions.open.nonzero()[0])
    answers.confirm(project, {place: {UPOS: "X"} for place in rest})
    qtbot.waitUntil(window.status.offer.isVisible)
    assert "reached" not in window.status.text()
    assert window.status.offer.text() == f"Audit ({key_label('Ctrl+Return')})"
    assert QApplication.focusWidget() is focus
    press("Ctrl+Return")
    activate(window)  # on a busy machine, drawing the sample shows a dialog
    for word in accuracy.sample(project):
        audit.answer(project, word.place, {UPOS: word.checks[UPOS].tested})
    qtbot.waitUntil(lambda: window.status.offer.text() == f"Export ({key_label('Ctrl+Return')})")
    assert window.status.text().startswith("Audited: 100% right")
    with dialogs(window, lambda dialog: (titles.append(dialog.windowTitle()), dialog.reject())):
        press("Ctrl+Return")
    assert "Export" in titles[0]
    fill(project, "A yak sleeps. " * 9, "more.txt")
    qtbot.waitUntil(lambda: "audit out of date" in window.status.text())


@pytest.mark.parametrize(
    ("estimate", "audited", "step", "said"),
    [
        (0.985, None, NextStep.AUDIT, "About 98.5% right · goal 98% seems reached"),
        (0.96, None, NextStep.VISITS, "About 96% right · goal 98% · "),
        (0.99, (0.99, 0.982, 0.995), NextStep.EXPORT, "(98.2% to 99.5%) · goal 98% reached"),
        (0.99, (0.985, 0.96, 0.995), NextStep.EXPORT, "goal 98% probably reached"),
        (0.99, (0.97, 0.95, 0.99), NextStep.VISITS, "· probably short of the goal"),
        (0.99, (0.92, 0.9, 0.94), NextStep.VISITS, "Audited: 92% right (90.0% to 94.0%) · short"),
    ],
)
def test_a_fully_answered_corpus_is_called_no_better_than_it_is_known_to_be(
    window, tmp_path, qtbot, estimate, audited, step, said
):
    workspace = open_text(window, tmp_path, "A yak.")
    settle(qtbot, workspace)
    result = audited and accuracy.Estimate(*audited, 200, 0)
    workspace.session.status = ProjectStatus(500, 500, 0.98, step, estimate, result)
    window.status.describe(workspace.session, saved=True)
    assert said in window.status.text()


def test_a_blind_project_shows_no_accuracy(window, workspace, qtbot):
    project = workspace.session.project
    with project.action("Blind"):
        project.change_settings(blind=True)
    assert "%" not in window.status.text()
    assert window.status.bar.isHidden()
    assert window.status.offer.isHidden()
