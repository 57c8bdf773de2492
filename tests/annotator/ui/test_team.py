"""Merging from the window."""

from driving import accept, choosing, dialogs, open_text, press
from samples import at, tags
from team import handed

from annotator.corpus.layers import UPOS
from annotator.project.edits import answers
from annotator.project.project import Project
from annotator.ui.requests import ActionId


def test_a_merge_says_what_it_will_do_and_can_be_refused(window, tmp_path, monkeypatch):
    workspace = open_text(window, tmp_path, "One two. Three four.")
    project = workspace.session.project
    (path,) = handed(project, "ana")
    with Project(path) as ana:
        answers.confirm(ana, {at(ana, 0, 0): {UPOS: "NUM"}, at(ana, 0, 1): {UPOS: "NUM"}})
        answers.flag(ana, at(ana, 1, 0), "odd")
    answers.confirm(project, {at(project, 0, 1): {UPOS: "NOUN"}})
    choosing(monkeypatch, path, path)

    def refuse(dialog):
        assert dialog.summary.text().startswith("•  2 answers\n•  A change to one flag")
        press("Esc")

    with dialogs(window, refuse):
        window.perform(ActionId.MERGE)
    assert tags(project, 0)[:2] == ["", "NOUN"]
    with dialogs(window, lambda dialog: press("Return")):
        window.perform(ActionId.MERGE)
    assert tags(project, 0)[0] == "NUM"
    assert workspace.session.form(workspace.review.asked) == "two"
    window.perform(ActionId.UNDO)
    assert (tags(project, 0)[:2], project.marks("flag")) == (["", "NOUN"], {})


def test_a_merge_with_nothing_new_only_says_so(window, tmp_path, monkeypatch):
    project = open_text(window, tmp_path, "One two.").session.project
    choosing(monkeypatch, *handed(project, "ana"))
    with dialogs(window):
        window.perform(ActionId.MERGE)
    assert "nothing new" in window.notice.words.text()


def test_a_file_whose_name_is_taken_is_asked_about(window, tmp_path, monkeypatch):
    project = open_text(window, tmp_path, "a dog").session.project
    for folder, tag in ("one", "NOUN"), ("two", "VERB"), ("three", "ADJ"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "story.tsv").write_text(f"a\tDET\ndog\t{tag}\n", "utf-8")
    choosing(monkeypatch, *(tmp_path / each / "story.tsv" for each in ("one", "two", "three")))

    def the_same(dialog):
        (box,) = dialog.boxes.values()
        box.setCurrentIndex(1)
        dialog.accept()

    for steps in [accept], [accept, accept], [the_same, accept]:
        with dialogs(window, *steps):
            window.perform(ActionId.MERGE)
    said = project.opinions(project.outline.ids.tolist(), UPOS)
    assert sorted((each.annotator, each.value) for each in said if each.word == 1) == [
        ("story", "ADJ"),
        ("two/story", "VERB"),
    ]
