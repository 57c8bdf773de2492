"""Guidelines, rules, and changing hits in any layer, by keyboard."""

import pytest
from driving import click, dialogs, open_text, press, type_text
from samples import at, conllu

from annotator.corpus.layers import FEATS, LEMMA, UPOS
from annotator.project import guidelines, rules
from annotator.project.guidelines import Guideline
from annotator.project.rules import Rule
from annotator.quality.agreement import LayerAgreements, measure
from annotator.ui.dialogs.agreement import AgreementDialog

TEXT = conllu(*["Ducks duck NOUN _ Case=Nom|Number=Plur; are be AUX _ Number=Plur"] * 60)


@pytest.fixture
def workspace(window, tmp_path):
    return open_text(window, tmp_path, TEXT, "a.conllu", layers=[UPOS, FEATS, LEMMA])


def test_a_guideline_is_kept_however_it_is_left(window, workspace):
    def write(dialog):
        type_text("nou")
        press("Return")
        type_text("A thing.")
        press("Tab")
        type_text("a boat")
        dialog.filter.setText("Person")
        dialog.text.setPlainText("Who.")
        press("Esc")

    with dialogs(window, write):
        press("Ctrl+Shift+D")
    assert guidelines.read(workspace.session.project) == {
        (UPOS, "NOUN"): Guideline("A thing.", ("a boat",)),
        (FEATS, "Person"): Guideline("Who."),
    }


def test_a_malformed_rule_stays_in_its_form_to_be_mended(window, workspace):
    def write(dialog):
        dialog.allowed.setPlainText("number")
        click(dialog, "OK")
        assert "“number” is not a feature" in dialog.problem.text()
        dialog.allowed.setPlainText("Number")
        click(dialog, "OK")

    def untick_the_first(dialog):
        press("Space", "Return")

    def edit(dialog):
        with dialogs(dialog, write, untick_the_first):
            click(dialog, "Add")
            click(dialog, "Propose")
        click(dialog, "Close")

    with dialogs(window, edit):
        press("Ctrl+Shift+R")
    assert rules.read(workspace.session.project) == [
        Rule(UPOS, "AUX", FEATS, ("Number",)),
        Rule(UPOS, "NOUN", FEATS, ("Case", "Number")),
        Rule(UPOS, "NOUN", LEMMA, ("duck",)),
    ]


@pytest.mark.parametrize(
    ("downs", "typed", "layer", "value"),
    [(1, "Case=Acc", FEATS, "Case=Acc|Number=Plur"), (2, "goose", LEMMA, "goose")],
)
def test_hits_are_changed_together_in_any_layer(workspace, downs, typed, layer, value):
    project, view = workspace.session.project, workspace.search
    press("Ctrl+F")
    type_text("Case=Nom")
    press("Return")
    view.new_value.layers.setFocus()
    press(*["Down"] * downs)
    click(view, "Tick all")
    view.new_value.field.setText(typed)
    click(view, "Change 60")
    assert project.state(at(project, 59, 0).sentence)[layer].values[0] == value
    project.undo()
    assert value not in project.state(at(project, 0, 0).sentence)[layer].values


def test_agreement_is_shown_for_the_chosen_layer(qtbot):
    same, apart = measure([{"a": "X", "b": "X"}]), measure([{"a": "go", "b": "be"}])
    dialog = AgreementDialog(None, LayerAgreements({UPOS: same, LEMMA: apart}))
    qtbot.addWidget(dialog)
    assert "agree on 100.0%" in dialog.title.text()
    qtbot.keyClicks(dialog.layers, "L")
    assert "agree on 0.0%" in dialog.title.text()
