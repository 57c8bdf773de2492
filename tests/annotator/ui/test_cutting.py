"""Splitting and joining words in place, and questions about cuts, by keyboard."""

import pytest
from driving import accept, answer, click, dialogs, open_text, pick, press, settle, type_text
from PySide6.QtWidgets import QApplication
from samples import at

from annotator.ui.actions.files import FileCommands
from annotator.ui.requests import ActionId
from annotator.ui.views.review.view import WORDS

FRENCH = "Il voit l'avenir du port. Elle aime l'eau du lac. On ferme l'usine. Voici l'avenir."
THAI = "วันนี้อากาศดีมากเราจึงไปเดินเล่นที่สวนสาธารณะ\nนักเรียนกำลังอ่านหนังสืออยู่ในห้องสมุดของโรงเรียน\n"


def forms(workspace, row):
    project = workspace.session.project
    return project.state(at(project, row, 0).sentence).forms


def go_to(workspace, row, word):
    workspace.annotate.go_to(at(workspace.session.project, row, word))


def retype(text):
    field = QApplication.focusWidget()
    field.selectAll()
    field.insert(text)


@pytest.fixture
def french(window, tmp_path):
    return open_text(window, tmp_path, FRENCH)


def test_a_split_takes_no_dialog_and_its_like_ones_are_cut_in_one_step(french, window, qtbot):
    go_to(french, 0, 2)
    press("Ctrl+K", "Space", "Return")
    assert forms(french, 0)[2:4] == ["l'", "avenir"]
    assert french.annotate.place.word == 2
    qtbot.waitUntil(window.notice.isVisible, timeout=30_000)
    with dialogs(window, lambda dialog: press("Return")):
        press("F7")
    assert ["l'" in forms(french, row) for row in range(4)] == [True] * 4
    press("Ctrl+Z")
    assert ["l'" in forms(french, row) for row in range(4)] == [True, False, False, False]


def test_no_key_of_the_box_reaches_the_text_and_escape_changes_nothing(french):
    project = french.session.project
    step = project.history.next_step(redo=False)
    press("Ctrl+K", "Left", "Space", "1", "Tab", "Up", "Del", "Esc")
    assert project.history.next_step(redo=False) == step
    assert french.annotate.view.hasFocus()


def test_a_multiword_token_is_shown_as_written_and_opens_whole(french):
    go_to(french, 0, 3)
    press("Ctrl+K")
    retype("de le")
    press("Return", "Right")
    view = french.annotate.view
    view.viewport().repaint()
    assert view.describe(view.focus).token == ("du", range(3, 5))
    assert view.words.headroom > 0
    press("Ctrl+K")
    assert QApplication.focusWidget().text() == "de le"
    retype("du")
    press("Return")
    assert forms(french, 0)[3:5] == ["du", "port"]
    assert view.describe(view.focus).token is None


def test_the_box_takes_in_a_neighbour_so_that_a_cut_can_move(window, tmp_path):
    workspace = open_text(window, tmp_path, "ab,cd ef")
    go_to(workspace, 0, 1)
    press("Ctrl+K", "Home", "Backspace", "Left", "Space", "Return")
    assert forms(workspace, 0) == ["a", "b,", "cd", "ef"]
    assert workspace.session.project.sentence(1).text() == "ab,cd ef"


@pytest.mark.parametrize(
    ("text", "arrow", "words"),
    [("והבית", "Left", ["ו", "הבית"]), ("किताबें", "Right", ["कि", "ताबें"])],
    ids=["Hebrew", "Hindi"],
)
def test_the_caret_moves_as_on_screen_by_whole_signs(window, tmp_path, text, arrow, words):
    workspace = open_text(window, tmp_path, text)
    press("Ctrl+K", "Home", arrow, "Space", "Return")
    assert forms(workspace, 0) == words


def test_a_cut_inside_a_sign_needs_respelling(window, tmp_path):
    workspace = open_text(window, tmp_path, "കുട്ടിയും")
    press("Ctrl+K")
    retype("കുട്ടിയ ും")
    press("Return")
    assert "one sign" in workspace.annotate.panel.cuts.problem.text()
    retype("കുട്ടി ഉം")
    press("Return")
    assert forms(workspace, 0) == ["കുട്ടി", "ഉം"]


def test_editing_a_word_keeps_the_place_and_the_frames_of_a_visit(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, "One two-part three four")
    press("Ctrl+1")
    review = workspace.review
    qtbot.waitUntil(lambda: review.asked is not None)

    def framed():
        return [workspace.session.form(place) for place in sorted(review.view.framed)]

    assert framed() == ["One", "two-part", "three", "four"]
    press("Right", "Ctrl+K", "Space", "Return")
    assert framed() == ["One", "two-", "part", "three", "four"]
    assert (review.asked.word, review.place.word) == (0, 1)
    press("Ctrl+Z")
    assert framed() == ["One", "two-part", "three", "four"]


def test_a_doubtful_cut_is_asked_before_tags_and_answered_with_one_key(french, qtbot):
    go_to(french, 0, 2)
    press("Ctrl+K", "Space", "Return", "Ctrl+1")
    review, place = french.review, at(french.session.project, 3, 1)
    qtbot.waitUntil(lambda: bool(french.session.cut_question(place)), timeout=30_000)
    review.return_to(place)
    type_text("n")
    assert review.panel.cuts.isVisible()
    assert not review.panel.picker.field.text()
    press("Return")
    assert forms(french, 3) == ["Voici", "l'", "avenir", "."]
    assert {place, place._replace(word=2)} <= review.view.framed
    assert not review.panel.cuts.isVisible()


def test_a_text_without_spaces_opens_with_its_words(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, THAI)
    press("Ctrl+1")
    review, project = workspace.review, workspace.session.project
    qtbot.waitUntil(lambda: review.tabs.currentIndex() == WORDS, timeout=30_000)
    asked, sizes = review.asked, project.outline.words.tolist()
    assert review.cutting.question
    press("Shift+Return")
    assert project.outline.words.tolist() == sizes
    assert not workspace.session.cut_question(asked)
    press("Ctrl+Z")
    assert review.asked.sentence == asked.sentence
    assert review.panel.cuts.isVisible()


def test_hits_are_split_and_joined_together(french, window):
    def find(query):
        press("Ctrl+F")
        french.search.field.setText(query)
        press("Return")

    def show_the_cut(dialog):
        press("Home", "Right", "Right", "Space", "Return")

    find("l'*")
    with dialogs(window, show_the_cut, accept):
        pick(french.search, "Split the ticked")
    assert ["l'" in forms(french, row) for row in range(4)] == [True] * 4
    find("l' avenir")
    with dialogs(window, accept):
        pick(french.search, "Join the ticked")
    assert ["l'avenir" in forms(french, row) for row in range(4)] == [True, False, False, True]


def test_own_letters_are_offered_for_the_text_and_kept_for_imports(window, tmp_path, write):
    workspace = open_text(window, tmp_path, "Ana k+ra mota.")

    def fill_in(dialog):
        dialog.abbreviations.setPlainText("Atty.")
        dialog.letters.setText("+")
        dialog.accept()

    with dialogs(window, fill_in, accept):
        window.perform(ActionId.EDIT_SPELLING)
    assert forms(workspace, 0) == ["Ana", "k+ra", "mota", "."]
    with dialogs(window, accept):
        FileCommands(workspace).import_paths([write("b.txt", "Ana saw Atty. Cruz.")])
    assert forms(workspace, 1) == ["Ana", "saw", "Atty.", "Cruz", "."]


def test_sentences_that_ended_at_a_new_abbreviation_are_joined_in_one_step(window, tmp_path):
    text = "We saw Brgy. The end and Brgy. The sea. See the Brgy.\n\nThe Brgy is the Brgy here."
    workspace = open_text(window, tmp_path, text)
    project = workspace.session.project
    before = project.outline.words.tolist()

    def fill_in(dialog):
        type_text("Brgy")
        dialog.accept()

    def look(dialog):
        assert dialog.list.lines.rowCount() == 2
        press("Return")

    with dialogs(window, fill_in, look, lambda other_words: other_words.reject()):
        window.perform(ActionId.EDIT_SPELLING)
    assert project.sentence(1).text() == "We saw Brgy. The end and Brgy. The sea."
    assert forms(workspace, 0).count("Brgy.") == 2
    press("Ctrl+Z")
    assert project.outline.words.tolist() == before


def test_a_token_that_is_not_a_word_takes_no_tag_and_is_no_earlier_answer(french, window, qtbot):
    project = french.session.project
    go_to(french, 0, 3)
    press("Ctrl+Shift+X")
    answer("NOUN")
    assert "not a word" in window.notice.words.text()
    settle(qtbot, french)
    press("Ctrl+1")
    french.review.return_to(at(project, 1, 3))
    assert french.review.panel.earlier.lines.rowCount() == 0


def test_a_transcript_offers_to_mark_its_marks_as_not_words(french, window, write):
    project = french.session.project
    with dialogs(window, accept):
        FileCommands(french).import_paths([write("talk.txt", "Well (.) yes [laughs] no.")])
    click(window.advice, "Mark them")
    go_to(french, 4, 1)
    sentence = french.annotate.place.sentence
    assert project.state(sentence).not_words == {1, 3}
    assert not french.annotate.view.describe(french.annotate.place).is_word
    french.annotate.setFocus()
    press("Ctrl+Shift+X")
    assert project.state(sentence).not_words == {3}
