"""What Review shows of a visit."""

import pytest
from driving import ONE_AND_SEVERAL, answer, open_text, press, settle, teach, type_text
from PySide6.QtCore import QPointF
from samples import TAGGED, at, fill

from annotator.corpus.tagset import Tag, built_in
from annotator.project.edits import restructuring, tagsets
from annotator.ui.requests import ActionId, OpenPaths


def visit(qtbot, workspace, row, word=0):
    settle(qtbot, workspace)
    press("Ctrl+1")
    workspace.review.go_to(at(workspace.session.project, row, word))
    return workspace.review


def numbers_around(review):
    return sorted(each.number for each in review.view.surroundings().neighbours)


@pytest.fixture(params=ONE_AND_SEVERAL)
def workspace(request, window, tmp_path):
    text = "We feed a duck. A yak sleeps."
    made = open_text(window, tmp_path, text, tagset=built_in("upos"), layers=request.param)
    teach(made.session.project, TAGGED * 6)
    return made


def test_a_project_opens_in_review_and_reopens_where_it_was_left(window, project):
    fill(project, TAGGED).close()
    window.perform(OpenPaths([project.path]))
    assert window.workspace.current_view is window.workspace.review
    for action in (ActionId.SHOW_ANNOTATE, ActionId.SHOW_LEXICON):
        window.perform(action)
        left_in = window.workspace.currentIndex()
        window.perform(ActionId.CLOSE_PROJECT)
        window.perform(OpenPaths([project.path]))
        assert window.workspace.currentIndex() == left_in > 0


def test_every_word_of_the_visit_is_framed_until_it_is_answered(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, "One two three", tagset=built_in("upos"))
    review = visit(qtbot, workspace, 0)
    words = {at(review.project, 0, word) for word in range(3)}
    assert review.view.framed == words
    assert "Type the start of a tag" in review.panel.status.text()
    first = review.asked
    answer("nu")
    assert review.view.framed == words - {first}
    assert "2 words to go" in review.where.text()


def test_the_neighbours_come_from_the_same_document_only(workspace, qtbot):
    assert numbers_around(visit(qtbot, workspace, 0)) == [2]
    assert numbers_around(visit(qtbot, workspace, 1)) == [1]
    assert workspace.review.view.place_at(QPointF(100, 5)) is None


@pytest.mark.parametrize("row", [0, 40, 79])
def test_the_neighbours_fill_the_view_anywhere_in_a_document(window, qtbot, tmp_path, row):
    view = visit(qtbot, open_text(window, tmp_path, "A yak sleeps. " * 80), row).view
    top, neighbours, _ = view.surroundings()
    line, own = neighbours[0].wrapped.line_height, view.words.line_height
    assert min(top, *(each.top for each in neighbours)) < line
    assert max(top + own, *(each.top + line for each in neighbours)) > view.height() - line


def test_an_edit_of_the_text_renews_the_neighbours(workspace, qtbot):
    review = visit(qtbot, workspace, 0)
    assert numbers_around(review) == [2]
    restructuring.split_sentence(review.project, at(review.project, 1, 2))
    assert numbers_around(review) == [2, 3]


def test_the_translation_is_shown_for_the_sentence_that_has_one(window, qtbot, tmp_path):
    blank = "\t_" * 8
    text = f"# text_en = <b>A dog\n1\tPas{blank}\n\n1\tJak{blank}\n\n"
    workspace = open_text(window, tmp_path, text, "two.conllu")
    assert visit(qtbot, workspace, 0).view.translation == "<b>A dog"
    assert visit(qtbot, workspace, 1).view.translation == ""


def test_the_description_is_of_the_suggested_tag_or_the_one_being_typed(workspace, qtbot):
    guideline = "a word that names a thing, and takes the plural ending, " * 2 + "unlike a name"
    tagsets.save_tags(workspace.session.project, [Tag("NOUN", guideline)])
    panel = visit(qtbot, workspace, 0, 3).panel
    assert guideline in panel.description.text()
    type_text("intj")
    assert "interjection" in panel.description.text()


def test_earlier_answers_are_shown_in_context_with_every_tag(workspace, qtbot):
    lines = visit(qtbot, workspace, 0, 3).panel.earlier.lines
    assert [lines.hits.value(each) for each in lines.positions[:2]] == ["NOUN", "VERB"]
    assert lines.hits.line(lines.positions[1]) == (["we"], ["duck"], ["."])
    assert not visit(qtbot, workspace, 1, 1).panel.earlier.isVisible()
