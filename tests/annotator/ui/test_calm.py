"""Review draws the eye to one word, and the keys keep answering it."""

import pytest
from driving import open_text, press, settle, teach, type_text
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QApplication, QLabel, QTabBar
from samples import TAGGED, at

from annotator.corpus.layers import FEATS, LEMMA, UPOS
from annotator.corpus.tagset import built_in
from annotator.project.edits import answers
from annotator.ui.canvas import features
from annotator.ui.canvas.word_painter import Cell, Look, WordPainter
from annotator.ui.canvas.wrapped_text import in_quotes
from annotator.ui.requests import Announce
from annotator.ui.widgets import theme
from annotator.ui.word_editor.analyses import decided_parts

THREE = (UPOS, FEATS, LEMMA)
TEXT = "We feed the duck. " + " ".join(
    f"A yak{letter} gnaws{letter} hay." for letter in "abcdefghij"
)


@pytest.fixture
def workspace(window, qtbot, tmp_path):
    made = open_text(window, tmp_path, TEXT, tagset=built_in("upos"), layers=THREE)
    teach(made.session.project, TAGGED * 6)
    settle(qtbot, made)
    return made


@pytest.mark.parametrize("look", [Look.CONFIDENT, Look.DOUBTFUL, Look.UNKNOWN])
def test_only_the_word_in_focus_has_colour(window, look):
    def is_coloured(focus):
        value = "" if look is Look.UNKNOWN else "NOUN"
        cell = Cell(10, 80, "yak", ((value, look),), focus=focus, framed=True)
        painter = WordPainter(window.preferences, ["NOUN"], 1)
        image, colours = painter.line((cell,), "", False, 100, 0).toImage(), theme.colours()
        found = {image.pixel(x, y) for x in range(image.width()) for y in range(image.height())}
        loud = colours.accent, colours.doubt, colours.doubt_fill
        return any(QColor(each).rgb() in found for each in loud)

    assert is_coloured(focus=True)
    assert not is_coloured(focus=None)


def test_after_one_answer_only_the_asked_word_shows_a_guess(window, qtbot, tmp_path):
    text = "The yak gnaws hay."
    workspace = open_text(window, tmp_path, text, tagset=built_in("upos"), layers=THREE)
    project = workspace.session.project
    answers.confirm(
        project, {at(project, 0, 0): {UPOS: "DET", FEATS: "Definite=Def", LEMMA: "the"}}
    )
    settle(qtbot, workspace)
    press("Ctrl+1")
    review = workspace.review
    review.return_to(at(project, 0, 1))
    review.view.viewport().repaint()
    assert review.suggestion == "DET"
    assert set(review.view.describe(at(project, 0, 2)).parts) == {("", Look.UNKNOWN)}
    press("Shift+Return")  # what is not shown is not confirmed
    assert decided_parts(workspace.session, at(project, 0, 2)) == {}
    assert review.place == at(project, 0, 2)


def test_the_confusion_matrix_shows_a_row_for_every_universal_tag(window, qtbot, tmp_path):
    line = " ".join(f"w{tag.name}/{tag.name}" for tag in built_in("upos"))
    workspace = open_text(window, tmp_path, f"{line}\n" * 10)
    workspace.show_view("models")
    models, page = workspace.models, workspace.models.results
    models.curves.setChecked(False)
    models.compare()
    qtbot.waitUntil(lambda: page.compared is not None, timeout=60_000)
    page.details.setCurrentIndex(0)
    QApplication.processEvents()
    assert page.confusion.rowCount() == 17
    assert page.matrix.verticalHeader().length() <= page.matrix.viewport().height()


def test_a_feature_keeps_its_name_where_its_value_would_mislead():
    bundle = "ExtPos=ADV|Mood=Ind|Number=Sing|Number[psor]=Plur|Own=Far|Poss=Yes"
    assert features.compact(bundle) == "ExtPos=ADV Mood=Ind Sing Plur[psor] Own=Far Poss"


def test_a_translation_has_one_pair_of_quotation_marks():
    assert in_quotes("A yak.") == "“A yak.”"
    for quoted in ('"A yak."', "‘A yak.’", "« Un yak. »", "He said “yak”."):
        assert in_quotes(quoted) == quoted


def test_the_panel_leaves_out_where_a_word_stands_in_its_file(window, tmp_path):
    row = "1\tYak" + "\t_" * 7 + "\tOriginalAt=230027|Note=odd|Gloss=yak.SG\n\n"
    details = open_text(window, tmp_path, row, "yak.conllu").annotate.panel.details.text()
    assert "Note=odd" in details
    assert "yak.SG" in details
    assert "OriginalAt" not in details


def test_correcting_the_lemma_confirms_the_other_suggestions_in_one_step(workspace, qtbot):
    lines = (f"we/PRON feed/VERB the/DET {a}{b}s/NOUN\n" for a in "bcdfghjklm" for b in "aeiou")
    teach(workspace.session.project, "".join(lines))
    settle(qtbot, workspace)
    workspace.show_place(place := at(workspace.session.project, 0, 2))
    assert not workspace.annotate.doubted(place)
    press("Ctrl+L", "Ctrl+A")
    type_text("thee")
    press("Return")
    expected = {UPOS: "DET", FEATS: "PronType=Art", LEMMA: "thee"}
    assert decided_parts(workspace.session, place) == expected
    press("Ctrl+Z")
    assert decided_parts(workspace.session, place) == {}


def test_correcting_the_lemma_leaves_a_doubtful_tag_to_be_answered(workspace):
    press("Ctrl+1")
    review = workspace.review
    review.return_to(place := at(review.project, 1, 2))
    assert UPOS in review.doubted(place)
    press("Ctrl+L", "Ctrl+A")
    type_text("gnaw")
    press("Return")
    assert decided_parts(workspace.session, place) == {LEMMA: "gnaw"}
    assert review.asked == place


def test_the_layers_buttons_keep_their_names_when_the_theme_changes(workspace):
    layers = workspace.annotate.panel.layers
    press("Ctrl+D", "Ctrl+D")
    assert layers.buttons[LEMMA].text().startswith("Lemma")


def test_the_word_and_its_sentence_are_copied(workspace):
    workspace.show_place(at(workspace.session.project, 0, 1))
    press("Ctrl+C")
    assert QApplication.clipboard().text() == "feed"
    press("Ctrl+Shift+C")
    assert QApplication.clipboard().text() == "We feed the duck."


def test_search_forgets_the_tag_that_was_chosen_for_another_query(workspace):
    workspace.show_search()
    search = workspace.search
    search.find_form("hay", "NOUN")
    search.run()
    assert search.retag_button.text() == "Tag 10 as NOUN"
    search.field.setText("yak*")
    search.run()
    assert search.lines.ticked()
    assert not search.retag_button.isEnabled()


def click_at(window, widget, point):
    """Through the window, which moves the focus as it does for a real mouse."""
    where = widget.mapTo(window, point)
    QTest.mouseClick(window.windowHandle(), Qt.MouseButton.LeftButton, pos=where)
    QApplication.processEvents()


@pytest.mark.parametrize("name", ["review", "annotate"])
def test_the_keys_answer_after_a_click_on_any_control(window, workspace, monkeypatch, name):
    workspace.show_view(name)
    tagging, accepted = workspace.tagging, []
    monkeypatch.setattr(tagging, "accept", lambda: accepted.append(True))
    monkeypatch.setattr("annotator.ui.widgets.chooser.Chooser._choose", lambda *arguments: [])

    def show_notices():
        for lasting in (False, True):
            window.perform(Announce("News", ("Do it", lambda: None), lasting=lasting))
        QApplication.processEvents()

    show_notices()
    kinds = QAbstractButton, QLabel, QTabBar, QAbstractItemView
    controls = [each for kind in kinds for each in window.findChildren(kind) if each.isVisible()]
    assert len(controls) > 15
    for control in controls:
        show_notices()
        if not control.isVisible():
            continue
        is_bar = isinstance(control, QTabBar)
        box = control.tabRect(control.currentIndex()) if is_bar else control.rect()
        click_at(window, control, box.center())
        if tagging.panel.editing or tagging.panel.picker.field.hasFocus():
            press("Esc")  # the control opened a box to type in
        accepted.clear()
        press("Return")
        assert accepted, (control, control.accessibleName(), QApplication.focusWidget())


def test_the_keys_answer_after_a_round_of_the_tabs(window, workspace):
    workspace.show_review()
    for bar in (workspace.tabBar(), workspace.review.tabs):
        for tab in range(1, bar.count()):
            click_at(window, bar, bar.tabRect(tab).center())
            assert bar.currentIndex() == tab
            click_at(window, bar, bar.tabRect(0).center())
            assert workspace.review.view.hasFocus(), bar.tabText(tab)
