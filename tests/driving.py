"""Using the window as a person does: keys go to whatever has the focus."""

from contextlib import contextmanager

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton
from samples import conllu, fill, pairs

from annotator.corpus.layers import FEATS, LEMMA, UPOS, Kind, Layer
from annotator.project.project import Project
from annotator.ui.requests import OpenPaths
from annotator.ui.widgets.chooser import Chooser
from annotator.ui.widgets.new_values import NewValueDialog

MOOD = Layer("mood", Kind.TAG, "Mood")
"""A layer that the program knows nothing of."""
ONE_AND_SEVERAL = [
    pytest.param((UPOS,), id="one layer"),
    pytest.param((UPOS, FEATS, LEMMA), id="three layers"),
]
_FEATURES = {
    "NOUN": "Number=Sing",
    "VERB": "Tense=Pres",
    "DET": "PronType=Art",
    "PRON": "Case=Nom",
    "ADJ": "Degree=Pos",
    "NUM": "NumType=Card",
}


def press(*keys):
    for key in keys:
        combination = QKeySequence(key)[0]
        QTest.keyClick(
            QApplication.focusWidget(), combination.key(), combination.keyboardModifiers()
        )
        QApplication.processEvents()


def type_text(text):
    for letter in text:
        QTest.keyClicks(QApplication.focusWidget(), letter)


def answer(tag):
    """Adds the tag if it is new."""

    def add():
        if isinstance(dialog := QApplication.activeModalWidget(), NewValueDialog):
            dialog.accept()
            asked.append(dialog)

    window, asked, timer = QApplication.activeWindow(), [], QTimer(interval=5)
    timer.timeout.connect(add)
    type_text(tag)
    timer.start()
    press("Return")
    timer.stop()
    if asked:
        activate(window)


def answer_word(tagging, tag):
    """Types the tag, and takes what is offered in the layers that are then still asked."""
    place = tagging.place
    answer(tag)
    for _ in tagging.project.layers[1:]:
        if tagging.place == place and tagging.doubted(place):
            press("Return")


def click(parent, text):
    (found,) = [
        each
        for each in parent.findChildren(QPushButton)
        if each.text().startswith(text) and each.isVisible()
    ]
    QTest.mouseClick(found, Qt.MouseButton.LeftButton)
    QApplication.processEvents()


def pick(parent, text):
    """From the menu of one of its buttons."""
    menus = [button.menu() for button in parent.findChildren(QPushButton) if button.menu()]
    (found,) = [item for menu in menus for item in menu.actions() if item.text().startswith(text)]
    assert found.isEnabled()
    found.trigger()


def open_text(window, folder, text, name="text.txt", **settings):
    """A new project, turned to the Text view."""
    with Project.create(folder / "test.tagloom", **settings) as project:
        fill(project, text, name)
    window.perform(OpenPaths([folder / "test.tagloom"]))
    window.workspace.show_annotate()
    QApplication.processEvents()
    return window.workspace


def teach(project, tagged):
    """Adds `word/TAG` lines, with features and lemmas too, which follow from the words."""
    sentences = [
        "; ".join(
            f"{form} {form.lower()} {tag} _ {_FEATURES.get(tag, '_')}" for form, tag in sentence
        )
        for sentence in pairs(tagged)
    ]
    return fill(project, conllu(*sentences), f"taught {len(project.outline.ids)}.conllu")


def settle(qtbot, workspace):
    """Waits until the chosen tagger has learned everything."""
    session = workspace.session

    def settled():
        predictions = session.predictions
        wanted = session.project.tagger
        if (
            session.report.busy
            or not predictions
            or predictions.snapshot is not session.project.snapshot()
        ):
            return False
        return not session.model or session.model.name == wanted

    qtbot.waitUntil(settled, timeout=300_000)


def choosing(monkeypatch, *paths):
    """The next file dialogs give these paths."""
    waiting = list(paths)
    monkeypatch.setattr(Chooser, "_choose", lambda *arguments: [waiting.pop(0)])


def activate(window):
    """Off screen there is no window manager to do it."""
    for _ in range(500):
        window.activateWindow()
        QTest.qWait(10)
        if (focused := QApplication.focusWidget()) and focused.window() is window:
            return
    raise AssertionError(f"{window.windowTitle()} does not take the keys")


@contextmanager
def dialogs(window, *steps):
    """Hands each dialog that opens to the next step, which must close it."""
    waiting, failures = list(steps), []

    def look():
        dialog = QApplication.activeModalWidget()
        if dialog not in (None, window) and type(dialog).__name__ != "_Waiting":
            timer.stop()
            try:
                activate(dialog)
                assert waiting, f"an unforeseen dialog: {dialog.windowTitle()}"
                waiting.pop(0)(dialog)
            except BaseException as failure:
                failures.append(failure)
                dialog.reject()
            timer.start()

    timer = QTimer(interval=10)
    timer.timeout.connect(look)
    timer.start()
    try:
        yield
    finally:
        timer.stop()
    if failures:
        raise failures[0]
    assert not waiting, window.notice.words.text()
    activate(window)


def accept(dialog):
    dialog.accept()
