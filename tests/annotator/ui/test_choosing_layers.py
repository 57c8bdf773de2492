"""The gloss and a layer of the project's own, in the dialogs and in Search."""

import pytest
from driving import answer, choosing, click, dialogs, open_text, press, settle
from PySide6.QtWidgets import QLabel
from samples import at

from annotator.corpus.layers import GLOSS, LEMMA, UPOS, Kind, Layer
from annotator.project import guidelines, rules
from annotator.project.edits import layering
from annotator.project.rules import Rule
from annotator.ui.requests import ActionId

MOOD = Layer("mood", Kind.TAG, "Mood")
TEXT = (
    "1\tdi\t_\tVERB\t_\t_\t_\t_\t_\tGloss=say|Mood=real\n"
    "2\tdi\t_\tVERB\t_\t_\t_\t_\t_\tGloss=say\n"
    "3\tgo\t_\tVERB\t_\t_\t_\t_\t_\tGloss=go|Mood=wish\n\n"
)


@pytest.fixture
def workspace(window, tmp_path):
    return open_text(window, tmp_path, TEXT, "a.conllu", layers=[UPOS, MOOD, LEMMA])


def values(project, layer):
    return list(project.state(at(project, 0, 0).sentence)[layer].values)


def search(view, query, layer_caption):
    press("Ctrl+F")
    answer(query)
    view.new_value.layers.setCurrentText(layer_caption)
    view.new_value.layers.activated.emit(0)


@pytest.mark.parametrize(("tagged", "layers"), [(True, (UPOS, GLOSS)), (False, (GLOSS,))])
def test_a_new_project_can_ask_for_glosses(window, qtbot, write, monkeypatch, tagged, layers):
    def fill_in(dialog):
        click(dialog, "Add files")
        dialog.tagged.setChecked(tagged)
        dialog.beside[GLOSS].click()
        dialog.accept()

    choosing(monkeypatch, write("a.txt", "Mi waka."))
    with dialogs(window, fill_in):
        press("Ctrl+N")
    settle(qtbot, window.workspace)
    assert window.workspace.session.project.layers == layers
    assert window.workspace.review.asked


def test_a_new_project_needs_a_layer(window):
    def untick(dialog):
        dialog.tagged.click()
        click(dialog, "Start")
        assert dialog.problem.text() == "Tick at least one layer."
        dialog.reject()

    with dialogs(window, untick):
        press("Ctrl+N")
    assert window.workspace is None


def test_the_layers_dialog_adds_the_gloss_and_hides_a_layer_of_the_project(window, workspace):
    def choose(dialog):
        assert dialog.annotated[MOOD].isChecked()
        assert dialog.shown[GLOSS].isVisible()
        dialog.shown[MOOD].click()
        dialog.annotated[GLOSS].click()
        dialog.accept()

    with dialogs(window, choose):
        window.perform(ActionId.CHOOSE_LAYERS)
    session = workspace.session
    assert session.project.layers == (UPOS, MOOD, LEMMA, GLOSS)
    assert list(session.shown_layers) == [UPOS, LEMMA, GLOSS]
    assert values(session.project, GLOSS) == ["say", "say", "go"]


def test_glosses_are_found_and_changed_together_although_they_are_not_asked(workspace):
    project, view = workspace.session.project, workspace.search
    search(view, "gloss:say", "Gloss")
    click(view, "Tick all")
    view.new_value.field.setText("tell")
    click(view, "Change 2")
    assert values(project, GLOSS) == ["tell", "tell", "go"]
    project.undo()
    assert values(project, GLOSS) == ["say", "say", "go"]


def test_hits_are_retagged_in_a_layer_of_the_project(workspace):
    project, view = workspace.session.project, workspace.search
    assert any("mood:" in each.text() for each in view.findChildren(QLabel))
    search(view, "di", "Mood")
    view.picker.setFocus()
    answer("wish")
    click(view, "Tag 1 as wish")
    assert values(project, MOOD) == ["real", "wish", "wish"]
    assert values(project, UPOS) == ["VERB"] * 3


def test_search_follows_a_layer_that_is_added_and_undone(window, tmp_path):
    workspace = open_text(window, tmp_path, TEXT, "a.conllu")
    project, view = workspace.session.project, workspace.search
    layering.add_layers(project, [MOOD])
    search(view, "di", "Mood")
    assert view.lines.lines.hits.layer == MOOD
    window.perform(ActionId.UNDO)
    assert (view.lines.lines.hits.layer, view.lines.lines.rowCount()) == (UPOS, 2)
    assert "unexpected" not in window.notice.words.text()


def test_a_layer_of_the_project_takes_guidelines_and_rules(window, workspace):
    project = workspace.session.project

    def describe(dialog):
        answer("wish")
        dialog.text.setPlainText("Not yet so.")
        press("Esc")

    def write_rule(dialog):
        dialog.tag.setCurrentText("wish")
        dialog.allowed.setPlainText("go")
        click(dialog, "OK")

    def add_rule(dialog):
        with dialogs(dialog, write_rule):
            click(dialog, "Add")
        click(dialog, "Close")

    with dialogs(window, describe, add_rule):
        window.perform(ActionId.EDIT_GUIDELINES)
        window.perform(ActionId.EDIT_RULES)
    assert guidelines.read(project)[MOOD, "wish"].text == "Not yet so."
    assert rules.read(project) == [Rule(MOOD, "wish", LEMMA, ("go",))]
