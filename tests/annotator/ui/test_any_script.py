"""Input methods, AltGr, and choosing a language by its name."""

import pytest
from driving import ONE_AND_SEVERAL, dialogs, open_text, press, settle, teach
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QInputMethodEvent, QKeyEvent
from PySide6.QtWidgets import QApplication
from samples import TAGGED

from annotator.corpus.layers import UPOS
from annotator.corpus.tagset import built_in

CTRL_ALT = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


@pytest.fixture(params=ONE_AND_SEVERAL)
def layers(request):
    return request.param


@pytest.fixture(params=["annotate", "review"])
def pane(request, window, qtbot, tmp_path, layers):
    made = open_text(
        window, tmp_path, "We feed a yak. A yak sleeps.", tagset=built_in("upos"), layers=layers
    )
    teach(made.session.project, TAGGED * 6)
    settle(qtbot, made)
    press("Ctrl+1" if request.param == "review" else "Ctrl+2")
    settle(qtbot, made)
    return getattr(made, request.param)


def compose(unfinished, finished=""):
    event = QInputMethodEvent(unfinished, [])
    event.setCommitString(finished)
    QApplication.sendEvent(QApplication.focusWidget(), event)


def test_an_input_method_types_into_the_filter(pane):
    assert pane.view.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
    compose("nam")
    assert pane.view.hasFocus()
    compose("k", "नाम")
    compose("", "क")
    assert pane.panel.picker.field.text() == "नामक"
    assert pane.panel.picker.field.hasFocus()


def test_a_digit_from_an_input_method_answers(pane):
    place, tag = pane.place, pane.offer.choices[1].values[UPOS]
    compose("", "२")
    assert pane.project.states([place.sentence])[place.sentence][UPOS].values[place.word] == tag


def test_alt_gr_types_but_a_shortcut_does_not(pane):
    for key, text in [(Qt.Key.Key_K, "k"), (Qt.Key.Key_L, "ł"), (Qt.Key.Key_V, "@")]:
        event = QKeyEvent(QEvent.Type.KeyPress, key, CTRL_ALT, 46, 0, 0, text)
        QApplication.sendEvent(QApplication.focusWidget(), event)
    assert pane.panel.picker.field.text() == "ł@"


@pytest.mark.parametrize("typed", ["marathi", "mar"])
def test_a_language_is_chosen_by_typing(window, typed):
    def fill_in(dialog):
        dialog.languages.setEditText("Marathy")
        dialog.accept()
        assert dialog.problem.isVisible()
        dialog.languages.setEditText(typed)
        dialog.accept()

    with dialogs(window, fill_in):
        press("Ctrl+N")
    project = window.workspace.session.project
    assert (project.language.code, project.path.stem) == ("mr", "Marathi")
