"""People, agreement and the report, in the window and by keyboard."""

import pytest
from driving import choosing, click, dialogs, open_text, press, type_text
from samples import at

from annotator.corpus.layers import UPOS
from annotator.project import guidelines
from annotator.project.edits import answers
from annotator.project.edits.answers import Asked
from annotator.project.guidelines import GENERAL
from annotator.ui.requests import ActionId


@pytest.fixture
def workspace(window, tmp_path):
    """Two people answered every word, and the lead settled their two differences."""
    workspace = open_text(window, tmp_path, "the/_ dog/_ barks/_\n" * 12)
    project = workspace.session.project
    right = {
        at(project, row, word): {UPOS: tag}
        for row in range(12)
        for word, tag in enumerate(("DET", "NOUN", "VERB"))
    }
    wrong = {at(project, row, 2): {UPOS: "NOUN"} for row in (3, 7)}
    answers.confirm(project, right, annotator="a", asked=dict.fromkeys(right, Asked()))
    looks = dict.fromkeys(right, Asked(second_look=True))
    answers.confirm(project, right | wrong, annotator="b", asked=looks)
    answers.confirm(project, {place: right[place] for place in wrong}, annotator="lead")
    return workspace


def test_a_confusion_opens_as_its_words(workspace, qtbot):
    press("Ctrl+6")
    view = workspace.people
    qtbot.waitUntil(lambda: len(view.people) == 3)
    assert view.confusions.rowCount() == 0
    press("Down", "Return")
    assert [view.confusions.item(0, place).text() for place in range(3)] == ["NOUN", "VERB", "2"]
    press("Return")
    assert workspace.current_view is workspace.search
    assert workspace.search.lines.lines.rowCount() == 2


def test_the_figures_follow_the_project(workspace, qtbot):
    press("Ctrl+6")
    qtbot.waitUntil(lambda: len(workspace.people.people) == 3)
    press("Ctrl+Z")
    qtbot.waitUntil(
        lambda: [each.name for each in workspace.people.people] == ["a", "b"], timeout=60_000
    )


def test_the_agreement_table_can_be_exported_twice(window, workspace, tmp_path, monkeypatch):
    paths = tmp_path / "one.tsv", tmp_path / "two.tsv"
    choosing(monkeypatch, *paths)

    def export(dialog):
        assert dialog.title.text().startswith("Krippendorff’s alpha is 0.918")
        click(dialog, "Export")
        click(dialog, "Export")
        click(dialog, "Close")

    with dialogs(window, export):
        window.perform(ActionId.SHOW_AGREEMENT)
    assert all("a, b\t36\t0.9444" in path.read_text("utf-8") for path in paths)


def test_the_report_remembers_its_credits(window, workspace, tmp_path, monkeypatch):
    choosing(monkeypatch, tmp_path / "one.html", tmp_path / "two.html")

    def describe(dialog):
        press("Tab", "Return")
        type_text("By use.")
        press("Esc")

    def fill_in(dialog):
        type_text("Tales")
        press("Tab", "Tab")
        type_text("CC0")
        press("Return")

    with dialogs(window, describe, fill_in, lambda dialog: press("Return")):
        window.perform(ActionId.EDIT_GUIDELINES)
        window.perform(ActionId.WRITE_REPORT)
        window.perform(ActionId.WRITE_REPORT)
    assert guidelines.read(workspace.session.project)[GENERAL].text == "By use."
    page = (tmp_path / "two.html").read_text("utf-8")
    assert "<title>Tales</title>" in page
    assert "Licence: CC0" in page
