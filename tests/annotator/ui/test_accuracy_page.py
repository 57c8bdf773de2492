"""The audit's result in the window."""

import pytest
from driving import click, open_text, press, settle
from samples import TAGGED, at, pairs

from annotator.corpus.layers import UPOS
from annotator.project import accuracy
from annotator.ui.views.review import view as review


def cells(table, row):
    return [table.item(row, column).text() for column in range(table.columnCount())]


def test_an_imported_error_is_found_listed_and_opened(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, TAGGED.replace("dog/NOUN", "dog/VERB"))
    settle(qtbot, workspace)
    view, project = workspace.review, workspace.session.project
    press("Ctrl+1")
    view.tabs.setCurrentIndex(review.ACCURACY)
    page = view.accuracy
    assert "all 23 words" in page.words.text()
    click(view, "Start an audit")
    while place := view.asked:
        view.give({UPOS: pairs(TAGGED)[project.outline.row(place.sentence)][place.word][1]})
    assert page.title.text().startswith("95.7% right, between")
    assert "22 were right and 1 wrong" in page.words.text()
    assert cells(page.origins, 0)[:4] == ["imported from text", "23", "1", "95.7%"]
    assert cells(page.errors, 0) == ["dog", "UPOS", "VERB", "NOUN", "imported from text"]
    page.details.setCurrentWidget(page.errors)
    page.errors.setFocus()
    page.errors.setCurrentCell(0, 0)
    press("Return")
    assert workspace.annotate.isVisible()
    assert workspace.annotate.place == at(project, 0, 1)


def test_the_sample_has_the_size_that_was_typed(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, TAGGED)
    press("Ctrl+1")
    workspace.review.tabs.setCurrentIndex(review.ACCURACY)
    workspace.review.accuracy.sample_size.setValue(7)
    settle(qtbot, workspace)
    click(workspace.review, "Start an audit")
    assert len(accuracy.sample(workspace.session.project)) == 7


@pytest.mark.parametrize("is_reached", [True, False])
def test_export_is_not_the_next_step_where_the_goal_is_missed(window, qtbot, tmp_path, is_reached):
    workspace = open_text(window, tmp_path, TAGGED if is_reached else TAGGED.replace("NOUN", "X"))
    settle(qtbot, workspace)
    view, project = workspace.review, workspace.session.project
    press("Ctrl+1")
    view.tabs.setCurrentIndex(review.ACCURACY)
    click(view, "Start an audit")
    while place := view.asked:
        view.give({UPOS: pairs(TAGGED)[project.outline.row(place.sentence)][place.word][1]})
    page = view.accuracy
    assert (page.export.isVisible(), page.go_on.isVisible()) == (is_reached, not is_reached)
    assert page.entry.isVisible()
