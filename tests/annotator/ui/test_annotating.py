"""The Text and Review views, by key and by mouse."""

import pytest
from driving import (
    ONE_AND_SEVERAL,
    accept,
    answer,
    answer_word,
    choosing,
    click,
    dialogs,
    open_text,
    press,
    settle,
    teach,
    type_text,
)
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from samples import TAGGED, at, tags

from annotator.corpus.language.profiles import language
from annotator.corpus.layers import FEATS, LEMMA, UPOS
from annotator.corpus.sentence import Source
from annotator.corpus.tagset import Tag, built_in
from annotator.learning.suggestions.sentences import best_values
from annotator.project import accuracy
from annotator.project.edits import answers, tagsets
from annotator.ui.requests import ActionId, OpenPaths
from annotator.ui.views.review import view as review
from benchmarks.corpora import CORPORA
from benchmarks.corpora import accuracy as share_right

RAW = "We feed a yak. The duck sees a yak. A yak sleeps."


@pytest.fixture(params=ONE_AND_SEVERAL)
def layers(request):
    return request.param


@pytest.fixture
def workspace(window, qtbot, tmp_path, layers):
    made = open_text(window, tmp_path, RAW, "raw.txt", tagset=built_in("upos"), layers=layers)
    teach(made.session.project, TAGGED * 6)
    settle(qtbot, made)
    return made


def all_but_the_tag(project, *places):
    """Decides the other layers, as `teach` would for a word with no features."""
    for place in places:
        form = project.state(place.sentence).forms[place.word]
        values = {FEATS: "_", LEMMA: form.lower()}
        if others := {layer: values[layer] for layer in project.layers[1:]}:
            answers.confirm(project, {place: others})


def second_tag(tagging):
    """That of the candidate which the key 2 gives."""
    listed = tagging.panel.picker.analyses.choices
    return listed[1].values[UPOS] if listed else tagging.candidates[1].tag


def test_the_whole_loop_on_sindhi(window, qtbot, corpora, tmp_path, monkeypatch):
    gold, blanked = CORPORA["Sindhi UPOS"].train, []
    original = (corpora / "sindhi" / "train.conllu").read_text("utf-8").split("\n")
    for line in original:
        cells = line.split("\t")
        blanked.append("\t".join([*cells[:3], "_", *cells[4:]]) if cells[0].isdigit() else line)
    (tmp_path / "sindhi.conllu").write_text("\n".join(blanked), "utf-8")
    window.perform(OpenPaths([tmp_path / "sindhi.conllu"]))
    window.activateWindow()
    window.workspace.show_annotate()
    qtbot.waitUntil(window.workspace.annotate.view.hasFocus)
    workspace = window.workspace
    project = window.workspace.session.project
    given = set()
    scores = []
    untouched = [project.state(each) for each in project.outline.ids[-300:].tolist()]
    for count in (15, 400):
        for _ in range(count):
            place = workspace.annotate.place
            truth = gold[project.outline.row(place.sentence)][place.word][1]
            offered = [each.tag for each in workspace.annotate.candidates]
            given.add((project.outline.row(place.sentence), place.word))
            if truth == workspace.annotate.suggestion:
                press("Return")
            elif truth in offered:
                press(str(offered.index(truth) + 1))
            else:
                answer(truth)
        settle(qtbot, workspace)
        scores.append(
            share_right(best_values(workspace.session.model, untouched, UPOS), gold[-300:])
        )
    assert scores[1] > max(scores[0] + 0.15, 0.6)

    stopped = workspace.annotate.place
    window.perform(ActionId.CLOSE_PROJECT)
    window.perform(OpenPaths([project.path]))
    assert window.workspace.annotate.place == stopped
    choosing(monkeypatch, tmp_path / "out.conllu")
    with dialogs(window, accept):
        press("Ctrl+E")
    expected, row = [], 0
    for full, blank in zip(original, blanked, strict=True):
        number = full.partition("\t")[0]
        expected.append(full if number.isdigit() and (row, int(number) - 1) in given else blank)
        row += not full
    assert len(given) == 415
    assert (tmp_path / "out.conllu").read_text("utf-8") == "\n".join(expected)


def test_enter_confirms_one_word_and_moves_to_the_next_doubtful_one(workspace, qtbot):
    project, view = workspace.session.project, workspace.annotate
    numbers = "".join(f"{7 * number}/NUM\n" for number in range(90))
    teach(project, numbers)  # a few words prove nothing
    settle(qtbot, workspace)
    view.go_to(at(project, 0, 1))
    press("Return")
    assert tags(project, 0) == ["", "VERB", "", "", ""]
    assert view.place == at(project, 0, 3)
    assert view.view.accessibleName().startswith(f"yak, {view.suggestion}")
    press("Ctrl+Z")
    assert (tags(project, 0)[1], view.place) == ("", at(project, 0, 1))


def test_the_next_answer_uncovers_the_status_line_after_an_undo(window, workspace):
    press("Return", "Ctrl+Z")
    QApplication.processEvents()
    assert window.statusBar().currentMessage().startswith("Undone")
    press("Return")
    assert window.status.isVisible()


def test_a_new_model_never_reorders_the_candidates_in_focus(workspace, qtbot):
    project, view = workspace.session.project, workspace.annotate
    view.go_to(at(project, 0, 3))
    shown = second_tag(view)
    with view.answering():
        all_but_the_tag(project, at(project, 1, 4), at(project, 2, 1))
        answers.confirm(
            project, {at(project, 1, 4): {UPOS: "INTJ"}, at(project, 2, 1): {UPOS: "INTJ"}}
        )
    settle(qtbot, workspace)
    assert workspace.session.suggestions(1).rankings[UPOS][3][0].tag == "INTJ"
    press("2")
    assert tags(project, 0)[3] == shown


def test_a_correction_retags_the_rest_of_the_sentence_at_once(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, "x/_ y/_\n" + "x/A y/B\nx/C y/D\n" * 10)
    settle(qtbot, workspace)
    press("2")
    assert (
        workspace.annotate.suggestion == {"A": "B", "C": "D"}[tags(workspace.session.project, 0)[0]]
    )


def test_keys_work_under_a_non_latin_layout(workspace):
    def key(text, scan_code):
        event = QKeyEvent(
            QEvent.Type.KeyPress, ord(text), Qt.KeyboardModifier.NoModifier, scan_code, 0, 0, text
        )
        QApplication.sendEvent(QApplication.focusWidget(), event)

    view, project = workspace.annotate, workspace.session.project
    second = second_tag(view)
    key("੨", 11)
    view.go_to(at(project, 0, 1))
    key("ش", 53)  # where X is
    press("Return")
    assert tags(project, 0)[:2] == [second, "X"]


def test_the_picker_finds_a_tag_among_450_by_name_or_description(window, tmp_path):
    tagset = [Tag(f"N{n}x{n % 7}", "dual locative" if n == 333 else "other") for n in range(450)]
    project = open_text(window, tmp_path, "a b c.", tagset=tagset).session.project
    answer("n44x2")
    answer("loc")
    answer("Own")
    assert tags(project, 0)[:3] == ["N44x2", "N333x4", "Own"]


def test_arrows_move_as_they_look_in_mixed_text(window, tmp_path):
    view = open_text(window, tmp_path, "هو New York ۾ آهي.\n\nها.", profile=language("sd")).annotate
    visited = []
    for _ in range(6):
        press("Left")
        visited.append(view.session.form(view.place))
    assert visited == ["York", "New", "۾", "آهي", ".", "ها"]
    press("Up")
    assert view.place == (1, 0)


def test_tagging_by_mouse(workspace):
    view, project = workspace.annotate, workspace.session.project
    view.go_to(at(project, 0, 0))
    QTest.mouseClick(
        view.view.viewport(),
        Qt.MouseButton.LeftButton,
        pos=view.view.cell(at(project, 1, 1)).center().toPoint(),
    )
    picker, second = view.panel.picker, second_tag(view)
    tags_list = picker.list if picker.list.isVisible() else picker.analyses
    QTest.mouseClick(
        tags_list.viewport(),
        Qt.MouseButton.LeftButton,
        pos=tags_list.visualRect(tags_list.model().index(1, 0)).center(),
    )
    assert tags(project, 1)[1] == second
    view.go_to(at(project, 1, 0))
    click(view, "Confirm sentence")
    assert all(tags(project, 1))


def test_flags_and_filters(workspace, window):
    view, project = workspace.annotate, workspace.session.project
    view.go_to(at(project, 1, 2))
    with dialogs(window, lambda dialog: (type_text("ask later"), press("Return"))):
        press("Ctrl+M")
    assert "ask later" in view.panel.details.text()
    for index, count in ((3, 1), (1, 3), (0, 33)):
        view.filter.setCurrentIndex(index)
        view.filter.activated.emit(index)
        assert len(view.view.ids) == count


def test_a_tag_can_have_its_own_key_and_keys_can_be_rebound(workspace, window):
    project = workspace.session.project
    tagsets.save_tags(project, [Tag("SYM", key="Y")])
    window.preferences.keys["accept"] = "F9"
    workspace.session.restyled.emit()
    workspace.annotate.go_to(at(project, 0, 0))
    press("Return", "Y")
    workspace.annotate.go_to(at(project, 0, 1))
    press("F9")
    assert tags(project, 0)[:3] == ["SYM", "VERB", ""]


def test_after_a_correction_similar_words_are_one_key_away(workspace):
    project = workspace.session.project
    all_but_the_tag(project, at(project, 0, 3))
    workspace.annotate.go_to(at(project, 0, 3))
    answer("PROPN")
    assert workspace.annotate.similar.text().startswith("List 2 more")
    press("F3", "Space")
    assert (tags(project, 1)[4], tags(project, 2)[1]) == ("PROPN", "PROPN")


def test_editing_words_from_the_keyboard(workspace, window):
    project = workspace.session.project
    workspace.annotate.go_to(at(project, 0, 1))
    press("Ctrl+K", "Left", "Space", "Return")
    with dialogs(window, lambda dialog: answer("pay")):
        press("F2")
    press("Ctrl+J")
    with dialogs(window, lambda dialog: answer("all")):
        press("Ins")
    assert project.state(1).forms == ["We", "payd", "all", "a", "yak", "."]
    press("Ctrl+Del", "Ctrl+Shift+K")
    assert [project.state(at(project, row, 0).sentence).forms for row in (0, 1)] == [
        ["We", "payd"],
        ["a", "yak", "."],
    ]


def test_review_asks_from_the_first_second_and_brings_skipped_words_back(
    window, qtbot, tmp_path, layers
):
    workspace = open_text(window, tmp_path, "One two three", layers=layers)
    press("Ctrl+1")
    qtbot.waitUntil(lambda: workspace.review.asked is not None)
    skipped = workspace.review.asked
    press("Tab")
    for _ in range(2):
        assert workspace.review.asked != skipped
        answer_word(workspace.review, "NUM")
    assert workspace.review.asked == skipped
    assert workspace.session.project.outline.decided.sum() == 2


def test_a_recurring_form_is_answered_in_one_step_except_where_unticked(
    window, qtbot, tmp_path, layers
):
    workspace = open_text(window, tmp_path, "yak one\n\nyak two\n\nyak three\n", layers=layers)
    press("Ctrl+1")
    qtbot.waitUntil(lambda: workspace.review.asked is not None)
    press("F3", "Down", "Space")
    answer("NOUN")
    project = workspace.session.project
    assert [tags(project, row)[0] for row in range(3)] == ["NOUN", "", "NOUN"]
    project.undo()
    assert project.outline.decided.sum() == 0


def test_other_occurrences_are_listed_on_request(workspace):
    press("Ctrl+1")
    view, project = workspace.review, workspace.session.project
    view.go_to(at(project, 0, 3))
    press("F3")
    answer_word(view, "NOUN")
    assert [tags(project, row)[word] for row, word in ((0, 3), (1, 4), (2, 1))] == ["NOUN"] * 3
    press("Shift+Tab")
    assert view.place == at(project, 0, 3)


def test_an_audit_shows_no_suggestion_and_ends_with_an_interval(workspace):
    press("Ctrl+1")
    view, project = workspace.review, workspace.session.project
    view.tabs.setCurrentIndex(review.ACCURACY)
    view.accuracy.sample_size.setValue(15)
    click(view, "Start an audit")
    settled = 0
    while view.asked:
        assert (view.suggestion, view.view.blind, view.panel.before.text()) == ("", True, "")
        if view.offer.settling:
            asked, settled = view.asked, settled + 1
            press("Return")
            assert (view.asked, len(view.offer.choices)) == (asked, 2)
        else:
            assert [each.tag for each in view.candidates] == list(project.tagset)[:9]
        press("1")
        while view.panel.editing:
            press("Return")
    assert accuracy.audited(project).answered == 15 >= settled > 0
    assert "right, between" in view.accuracy.title.text()
    assert len(view.accuracy.chart.series) == 2


def test_a_suspect_is_explained_and_can_be_kept(workspace, qtbot):
    project = workspace.session.project
    answers.confirm(project, {at(project, 3, 1): {UPOS: "ADV"}})
    press("Ctrl+1")
    view = workspace.review
    view.tabs.setCurrentIndex(review.SUSPECTS)
    click(view, "Check the tags")
    qtbot.waitUntil(lambda: view.asked is not None, timeout=60_000)
    assert (view.asked, view.lines.isVisible()) == (at(project, 3, 1), True)
    assert "NOUN elsewhere" in view.brief.text()
    press("Return")
    assert (view.asked, project.marks("kept", UPOS)) == (None, {at(project, 3, 1): "ADV"})


def test_a_conflict_shows_both_values_and_is_settled_with_one_key(
    window, qtbot, tmp_path, write, monkeypatch
):
    workspace = open_text(window, tmp_path, TAGGED, "first.txt")
    choosing(monkeypatch, write("second.txt", TAGGED.replace("old/ADJ", "old/NOUN")))
    with dialogs(window, accept):
        window.perform(ActionId.MERGE)
    qtbot.waitUntil(lambda: workspace.review.asked is not None)
    assert workspace.review.candidates == [("ADJ", 0), ("NOUN", 0)]
    press("2")
    state = workspace.session.state(5)[UPOS]
    assert (state.values[3], state.sources[3]) == ("NOUN", Source.CONFIRMED)
    with dialogs(window, accept):
        window.perform(ActionId.SHOW_AGREEMENT)
