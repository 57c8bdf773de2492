"""Splitting words, and editing glosses and translations, by keyboard."""

import pytest
from driving import accept, answer, dialogs, open_text, press, settle
from PySide6.QtWidgets import QLineEdit
from samples import at

from annotator.corpus.layers import GLOSS, LEMMA
from annotator.corpus.translation import translation
from annotator.ui.actions.files import FileCommands
from annotator.ui.canvas.word_painter import Look


@pytest.fixture
def workspace(window, qtbot, tmp_path):
    made = open_text(window, tmp_path, "Vino del mar. Es del rey. Soy del sur.")
    settle(qtbot, made)
    made.annotate.go_to(at(made.session.project, 0, 1))
    return made


def sizes(workspace):
    return workspace.session.project.outline.words.tolist()


def test_a_split_is_offered_as_a_ticked_list_and_made_at_an_import(workspace, window, write):
    press("Ctrl+K", "Left", "Space", "Return")
    with dialogs(window, lambda dialog: press("Space", "Return")):
        press("F7")
    assert sizes(workspace) == [5, 4, 5]
    with dialogs(window, accept):
        FileCommands(workspace).import_paths([write("b.txt", "Sale del sol.")])
    assert sizes(workspace) == [5, 4, 5, 5]


@pytest.mark.parametrize(("layer", "key"), [(GLOSS, "Ctrl+Shift+G"), (LEMMA, "Ctrl+L")])
def test_enter_takes_the_earlier_text_and_an_empty_box_removes_it(workspace, qtbot, layer, key):
    project = workspace.session.project
    press(key)
    answer("of.the")
    settle(qtbot, workspace)
    workspace.annotate.go_to(place := at(project, 1, 1))
    press(key, "Return")
    assert project.state(place.sentence)[layer].values == ["", "of.the", "", ""]
    assert workspace.annotate.place == place
    press(key, "Del", "Return")
    assert not any(project.state(place.sentence)[layer].values)


def test_glosses_get_a_row_with_the_first_one_unless_they_are_hidden(workspace):
    def rows():
        workspace.annotate.view.viewport().repaint()
        return workspace.annotate.view.describe(workspace.annotate.place).parts[1:]

    assert rows() == ()
    press("Ctrl+Shift+G")
    answer("of.the")
    assert rows() == (("of.the", Look.DECIDED),)
    workspace.session.hide_layers([GLOSS])
    assert rows() == ()


def test_a_refused_translation_stays_in_its_box(workspace, window):
    def mend(dialog):
        dialog.findChild(QLineEdit).setText("He came\x7f")
        press("Return")
        assert "U+007F" in dialog.problem.text()
        press("End", "Backspace", "Return")

    with dialogs(window, mend):
        press("Ctrl+Shift+T")
    assert translation(workspace.session.project.sentence(1)) == "He came"
    assert workspace.annotate.translation.isVisible()
    assert workspace.annotate.translation.text() == "“He came”"
