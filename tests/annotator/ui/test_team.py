"""Handing out, sending back, settling and updating, in the window."""

from driving import accept, choosing, click, dialogs, open_text, press, settle, type_text
from samples import at, tags
from team import handed

from annotator.corpus.layers import UPOS
from annotator.project import exporting
from annotator.project.edits import answers
from annotator.project.edits.answers import Asked
from annotator.project.project import Project
from annotator.project.team import assignment
from annotator.ui.actions.team import TeamCommands
from annotator.ui.requests import ActionId, HandOutAnswers, OpenPaths

TEXT = "".join(f"Word{n} goes .\n\n" for n in range(4))


def test_one_persons_answers_are_handed_out_and_sent_back(window, qtbot, tmp_path, monkeypatch):
    project = open_text(window, tmp_path, TEXT).session.project
    answers.confirm(project, {at(project, 1, 0): {UPOS: "NOUN"}}, annotator="ben")
    answers.confirm(project, {at(project, 2, 0): {UPOS: "NOUN"}}, annotator="cy")
    choosing(monkeypatch, tmp_path, back := tmp_path / "back.tagloom")
    with dialogs(window, lambda dialog: (type_text("ana"), press("Return"))):
        window.perform(HandOutAnswers("ben"))
    window.perform(OpenPaths([tmp_path / "test-ana.tagloom"]))
    handout = window.workspace.session.project
    assert assignment.of(handout).words.sum() == 1
    answers.confirm(handout, {at(handout, 0, 0): {UPOS: "VERB"}})
    settle(qtbot, window.workspace)
    qtbot.waitUntil(lambda: "Send it back" in window.status.offer.text())
    assert "Handout for ana: 1 of 1" in window.status.text()
    with dialogs(window, accept):
        window.perform(ActionId.NEXT_STEP)
    with Project(back, writable=False) as copy:
        assert tags(copy, 0)[0] == "VERB"


def test_one_key_settles_the_conflicts_of_a_retagged_form(window, qtbot, tmp_path):
    workspace = open_text(window, tmp_path, TEXT)
    project = workspace.session.project
    (path,) = handed(project, "ben")
    places = [at(project, row, 1) for row in range(4)]
    with Project(path) as ben:
        answers.confirm(ben, {place: {UPOS: "NOUN"} for place in places})
    how = dict.fromkeys(places, Asked(in_bulk=True))
    answers.confirm(project, {place: {UPOS: "VERB"} for place in places}, asked=how)
    with dialogs(window, accept):
        TeamCommands(workspace).merge_files([path])
    settle(qtbot, workspace)
    qtbot.waitUntil(lambda: workspace.review.asked == places[0])
    press("2")
    assert [tags(project, row)[1] for row in range(4)] == ["VERB"] * 4


def test_an_update_says_what_it_will_do(window, tmp_path, monkeypatch):
    workspace = open_text(window, tmp_path, TEXT)
    project, path = workspace.session.project, tmp_path / "out.conllu"
    exporting.write(project, path, exporting.Export())
    path.write_text(path.read_text("utf-8").replace("goes\t_\t_", "goes\t_\tVERB"), "utf-8")
    choosing(monkeypatch, path)

    def go_ahead(dialog):
        assert "4 answers" in dialog.summary.text()
        click(dialog, "Update")

    with dialogs(window, go_ahead):
        TeamCommands(workspace).update()
    assert tags(project, 3)[1] == "VERB"
