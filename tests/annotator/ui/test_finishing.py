"""From the audit to the finished corpus, in the window."""

import pytest
from driving import accept, choosing, click, dialogs, open_text, press, settle
from samples import RAW, TAGGED, fill, read

from annotator.corpus.layers import UPOS
from annotator.project import accuracy
from annotator.project.edits import answers
from annotator.ui.canvas.word_painter import Look
from annotator.ui.requests import ActionId


@pytest.fixture
def workspace(window, qtbot, tmp_path):
    made = open_text(window, tmp_path, TAGGED)
    fill(made.session.project, RAW, "raw.txt")
    settle(qtbot, made)
    return made


def test_an_audit_hides_tags_given_elsewhere_and_leads_to_the_export(
    window, workspace, monkeypatch, tmp_path
):
    window.perform(ActionId.START_AUDIT)
    view, project = workspace.review, workspace.session.project
    answers.confirm(project, {word.place: word.tested for word in accuracy.sample(project)})
    while place := view.asked:
        state = project.state(place.sentence)
        assert view.view.describe(place).parts == (("", Look.UNKNOWN),)
        assert state[UPOS].values[place.word] not in view.panel.status.text()
        assert (view.suggestion, view.candidates[0].tag) == ("", next(iter(project.tagset)))
        press("1")
    assert accuracy.audited(project).errors > 0
    assert view.accuracy.go_on.isVisible()
    assert not view.accuracy.export.isVisible()
    click(view, "Start a new audit")
    tested = {word.place: word.tested for word in accuracy.sample(project)}
    while place := view.asked:
        view.give(tested[place])
    choosing(monkeypatch, tmp_path / "finished.conllu")
    with dialogs(window, accept):
        click(view, "Export the finished corpus…")
    assert all(tag for sentence in read(tmp_path / "finished.conllu") for _, tag in sentence)


def test_the_finished_corpus_is_preselected_and_has_no_marks(
    window, workspace, monkeypatch, tmp_path
):
    choosing(monkeypatch, path := tmp_path / "finished.conllu")
    with dialogs(window, accept):
        window.perform(ActionId.EXPORT_FINISHED)
    assert all(tag for sentence in read(path) for _, tag in sentence)
    assert "Suggested" not in path.read_text(encoding="utf-8")
