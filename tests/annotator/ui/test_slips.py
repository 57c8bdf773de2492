"""Slips of the hand do no harm, and each answer records how it was given."""

import numpy as np
import pytest
from driving import (
    MOOD,
    answer,
    click,
    dialogs,
    open_text,
    press,
    settle,
    teach,
    type_text,
)
from PySide6.QtWidgets import QApplication, QLabel
from samples import TAGGED, at, fill

from annotator.corpus.layers import FEATS, UPOS
from annotator.corpus.tagset import built_in, near_twins
from annotator.learning.training.worker import Report
from annotator.project.edits import answers
from annotator.project.storage.opinions import Manner
from annotator.review.haste import ReadingClock
from annotator.review.visits import Visit
from annotator.ui.preferences import Preferences
from annotator.ui.requests import ActionId, OpenPaths

YAKS = "A yak sleeps. " * 20


@pytest.fixture
def workspace(window, tmp_path):
    return open_text(window, tmp_path, YAKS, tagset=built_in("upos"))


@pytest.fixture
def layered(window, tmp_path):
    layers = UPOS, MOOD, FEATS
    return open_text(window, tmp_path, "A yak.", tagset=built_in("upos"), layers=layers)


def enter(dialog):
    press("Return")


def value(workspace, row, word, layer=UPOS):
    place = at(workspace.session.project, row, word)
    return workspace.session.state(place.sentence)[layer].values[word]


def manners(project, row):
    given = project.opinions([at(project, row, 0).sentence], UPOS)
    return {each.word: each.manner for each in given}


def test_enter_2_enter_enter_makes_no_tag(window, workspace):
    with dialogs(window, enter):
        press("Return", "2", "Return")
    assert "2" not in workspace.session.project.tagset
    assert value(workspace, 0, 0) == ""


def test_a_digit_in_the_empty_filter_chooses_its_candidate(workspace, qtbot):
    teach(workspace.session.project, TAGGED)
    settle(qtbot, workspace)
    view = workspace.annotate
    view.go_to(at(view.project, 0, 1))
    second = view.candidates[1].tag
    view.edit_part(UPOS)
    press("2")
    assert value(workspace, 0, 1) == second


def test_a_new_tag_is_added_on_request(window, workspace):
    type_text("CLF")
    with dialogs(window, lambda dialog: click(dialog, "&Add")):
        press("Return")
    assert value(workspace, 0, 0) == "CLF"


def test_another_spelling_finds_the_tag_that_exists(window, tmp_path):
    workspace = open_text(window, tmp_path, YAKS, tagset=built_in("bis"))
    answer("N__NN")
    assert value(workspace, 0, 0) == "N_NN"


@pytest.mark.parametrize(("layer", "typed"), [(FEATS, "Gendre=Fem"), (MOOD, "2")])
def test_typing_alone_makes_no_value_in_another_layer(window, layered, layer, typed):
    layered.annotate.edit_part(layer)
    type_text(typed)
    with dialogs(window, enter):
        press("Return")
    assert value(layered, 0, 0, layer) == ""


def test_a_misspelt_feature_is_offered_its_right_spelling(window, layered):
    layered.annotate.edit_part(FEATS)
    type_text("Case=Nom Gendre=Fem")
    with dialogs(window, lambda dialog: click(dialog, "&Use Gender=Fem")):
        press("Return")
    assert value(layered, 0, 0, FEATS) == "Case=Nom|Gender=Fem"


def test_a_bulk_edit_asks_about_a_new_feature(window, layered):
    press("Ctrl+3")
    answer("yak")
    new_value = layered.search.new_value
    new_value.layers.setCurrentText("Features")
    new_value.layers.activated.emit(0)
    new_value.field.setText("Gendre=Fem")
    with dialogs(window, enter):
        click(layered.search, "Change")
    assert value(layered, 0, 1, FEATS) == ""
    with dialogs(window, lambda dialog: click(dialog, "&Use")):
        click(layered.search, "Change")
    assert value(layered, 0, 1, FEATS) == "Gender=Fem"


def test_near_twins_are_pointed_out_and_merged_into_the_commoner(window, tmp_path):
    workspace = open_text(window, tmp_path, TAGGED)
    project = workspace.session.project
    answers.confirm(project, {at(project, 0, 1): {UPOS: "noun"}})
    assert "NOUN and noun" in window.advice.words.text()
    with dialogs(window, enter):
        click(window.advice, "Merge")
    assert (near_twins(project.tagset), value(workspace, 0, 1)) == ([], "NOUN")


@pytest.fixture
def review(workspace, qtbot):
    settle(qtbot, workspace)
    press("Ctrl+1")
    return workspace.review


@pytest.mark.parametrize("by_keyboard", [False, True])
def test_closing_the_hint_leaves_the_keys_with_the_text(review, by_keyboard):
    (got_it,) = [
        each for each in review.findChildren(type(review._more)) if each.text() == "Got it"
    ]
    if by_keyboard:
        got_it.setFocus()
        press("Space")
    else:
        click(review, "Got it")
    assert not got_it.isVisible()
    assert QApplication.focusWidget() is review.view


@pytest.mark.parametrize("key", ["Esc", "F3"])
def test_the_list_of_similar_words_can_be_closed(review, key):
    press("F3")
    assert len(review.lines.ticked()) > 10
    press(key)
    answer("noun")
    assert review.project.outline.decided.sum() == 1


@pytest.mark.parametrize("key", ["Esc", "F3"])
def test_similar_words_listed_from_the_text_lead_back_to_it(workspace, key):
    press("F3")
    assert workspace.current_view is workspace.search
    press(key)
    assert workspace.current_view is workspace.annotate


def test_the_listed_words_are_recorded_as_tagged_in_bulk(review):
    asked = review.asked
    press("F3")
    answer("noun")
    given = review.project.opinions(review.project.outline.ids.tolist(), UPOS)
    assert {(each.place == asked, each.manner) for each in given} == {
        (True, Manner.BLIND),
        (False, Manner.BULK),
    }


def test_one_enter_too_many_does_not_press_the_next_pages_button(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, "Yak", tagset=built_in("upos"))
    settle(qtbot, workspace)
    press("Ctrl+1")
    answer("noun")
    settle(qtbot, workspace)
    with dialogs(window):
        press("Return")
    assert workspace.review.tabs.currentIndex() == 0


@pytest.mark.parametrize(("pause", "manner"), [(0.1, Manner.HASTY), (3, Manner.ACCEPTED)])
def test_unread_answers_are_recorded_and_mentioned_once(window, tmp_path, pause, manner):
    rows = "".join(f"1\tyak{n}\t_\tNOUN\t_\t_\t_\t_\t_\tSuggested=UPOS\n\n" for n in range(24))
    workspace = open_text(window, tmp_path, rows, "tagger.conllu", tagset=built_in("upos"))
    ticks = iter(np.arange(1000) * pause)
    workspace.session.clock = ReadingClock(lambda: next(ticks))
    workspace.session.take(Report())
    workspace.session.take = lambda report: None  # with no model, the suggestions stay doubtful
    workspace.annotate.go_to(at(workspace.session.project, 0, 0))
    press(*["Return"] * 12)
    assert manners(workspace.session.project, 5) == {0: manner}
    assert window.advice.isVisible() == (manner == Manner.HASTY)
    press("Esc", *["Return"] * 11)
    assert not window.advice.isVisible()


def test_the_name_is_asked_before_the_first_answer_only(window, workspace):
    window.preferences.annotator = ""

    def name(dialog):
        press("Return")
        assert dialog.problem.isVisible()
        type_text("Mira")
        press("Return")

    type_text("det")
    with dialogs(window, lambda dialog: dialog.reject()):
        press("Return")
    assert value(workspace, 0, 0) == ""
    type_text("det")
    with dialogs(window, name):
        press("Return")
    answer("noun")
    project = workspace.session.project
    given = project.opinions(project.outline.ids.tolist(), UPOS)
    assert [each.annotator for each in given] == ["Mira", "Mira"]
    assert Preferences.load().annotator == "Mira"


def test_a_recent_answer_can_be_gone_back_to_and_changed(window, review):
    first = review.asked
    answer("adj")
    answer("adv")
    with dialogs(window, lambda dialog: press("Down", "Return")):
        press("Ctrl+B")
    assert review.place == first
    answer("verb")
    assert review.session.state(first.sentence)[UPOS].values[first.word] == "VERB"


def test_undo_and_redo_name_the_word_and_its_value(window, workspace):
    answer("det")
    window.menus.actions[ActionId.UNDO].parent().aboutToShow.emit()
    assert window.menus.actions[ActionId.UNDO].text() == "Undo: Tag “A” as DET"
    press("Ctrl+Z")
    assert window.statusBar().currentMessage() == "Undone: Tag “A” as DET"
    press("Ctrl+Shift+Z")
    assert window.statusBar().currentMessage() == "Redone: Tag “A” as DET"


def second_look(window, qtbot, folder, tag):
    """Review, asking again about the first of two words that were given this tag."""
    folder.mkdir()
    workspace = open_text(window, folder, "A yak sees a yak.", tagset=built_in("upos"))
    session = workspace.session
    fill(session.project, TAGGED)
    answers.confirm(session.project, {at(session.project, 0, word): {UPOS: tag} for word in (1, 4)})
    settle(qtbot, workspace)
    visit = Visit(0, (0, 1), np.full(6, np.inf), second_looks=frozenset({1}))
    session.take(Report(session.predictions, (visit,)))
    session.take = lambda report: None
    workspace.show_review()
    workspace.review.go_to(place := at(session.project, 0, 1))
    assert workspace.review.asked == place
    qtbot.wait(20)  # for the layout
    return workspace.review


def test_a_second_look_is_dropped_once_the_text_has_been_in_view(window, qtbot, tmp_path):
    review = second_look(window, qtbot, tmp_path / "project", "NOUN")
    press("Ctrl+2", "Ctrl+1")
    assert (review.asked, review.blind) == (at(review.project, 0, 0), False)


def test_the_screen_of_a_second_look_is_the_same_whatever_the_first_answer(window, qtbot, tmp_path):
    screens = []
    for tag in ("NOUN", "INTJ"):
        review = second_look(window, qtbot, tmp_path / tag, tag)
        tips = [(each.text(), each.toolTip()) for each in review.findChildren(QLabel)]
        screens.append((review.grab().toImage(), tips, review.view.accessibleName()))
    assert screens[0] == screens[1]
    for key in ("F3", "Del", "Shift+Return"):
        window.notice.words.clear()
        press(key)
        assert "hidden" in window.notice.words.text()


def test_a_handout_shows_no_suggestion_for_a_word_that_everyone_answers(
    window, qtbot, started, run
):
    fill(fill(started, YAKS, "yaks.txt"), YAKS * 2, "more.txt").close()
    run("handout", started.path, "Ana", "Ben", "--overlap", "0.3", "--in-full")
    window.perform(OpenPaths([started.path.with_name("test-Ana.tagloom")]))
    workspace = window.workspace
    settle(qtbot, workspace)
    session, view = workspace.session, workspace.annotate
    words = session.predictions.snapshot.words
    assigned = session.assignment.words & session.predictions.open
    for blind in (True, False):
        places = words.places(np.flatnonzero(assigned & (session.assignment.blind == blind)))
        workspace.show_place(next(place for place in places if session.form(place) == "."))
        assert view.suggestion == ("" if blind else "PUNCT")
        assert bool(view.panel.before.text()) != blind
    assert "Handout for Ana" in window.status.text()
    assert window.menus.actions[ActionId.SEND_BACK].isEnabled()
