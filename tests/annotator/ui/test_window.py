"""Starting, importing, the other views, and what happens when things go wrong."""

import re

import pandas as pd
import pytest
from driving import (
    accept,
    answer,
    choosing,
    click,
    dialogs,
    open_text,
    pick,
    press,
    settle,
    type_text,
)
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QLabel, QListWidget
from samples import TAGGED, TREES, at, exported, fill, tags

import taggers
from annotator import folders
from annotator.corpus.layers import LEMMA, UPOS
from annotator.corpus.tagset import built_in
from annotator.learning.encoder import files
from annotator.learning.training import recipe
from annotator.project import demo
from annotator.project.edits import answers, lexicons
from annotator.project.project import Project
from annotator.project.storage import backups
from annotator.project.team import merging
from annotator.ui.action_table import all_actions, fixed_keys
from annotator.ui.dialogs import manual
from annotator.ui.preferences import Preferences
from annotator.ui.requests import ActionId, OpenPaths
from annotator.ui.widgets import theme
from annotator.ui.widgets.controls import select
from annotator.ui.widgets.jobs import wait_for


@pytest.mark.parametrize(("code", "sentences"), [("en", 150), ("pa", 12), ("sd", 12)])
def test_a_demo_opens_with_suggestions_and_is_listed_as_recent(window, qtbot, code, sentences):
    click(window, "Try the demo" if code == "en" else demo.DEMOS[code])
    settle(qtbot, window.workspace)
    outline = window.workspace.session.project.outline
    assert len(outline.ids) >= sentences
    assert all("(model-" in each.name for each in outline.documents)
    assert window.workspace.review.isVisible()
    assert window.workspace.review.asked
    press("Ctrl+2")
    assert window.workspace.annotate.suggestion
    press("Ctrl+W")
    assert window.welcome.recent.item(0).text().startswith(demo.DEMOS[code])


def test_a_new_project_asks_for_a_language_a_tagset_and_files(window, write, monkeypatch):
    def fill_in(dialog):
        select(dialog.languages, "hr")
        dialog.languages.activated.emit(0)
        select(dialog.tagsets, "xpos")
        click(dialog, "Add files")
        dialog.accept()

    choosing(monkeypatch, write("trees.conllu", TREES))
    with dialogs(window, fill_in):
        press("Ctrl+N")
    project = window.workspace.session.project
    assert (project.language.code, project.path.name, tags(project, 1)) == (
        "hr",
        "trees.tagloom",
        ["v", "z", "f"],
    )


def test_a_new_project_proposes_the_language_of_its_text(window, write, monkeypatch):
    def fill_in(dialog):
        click(dialog, "Add files")
        assert dialog.told.text() == "The text is in the Latin script, and seems to be Croatian."
        dialog.accept()

    choosing(monkeypatch, write("a.txt", "Ljudi koji su u gradu znaju što će biti."))
    with dialogs(window, fill_in):
        press("Ctrl+N")
    assert window.workspace.session.project.language.code == "hr"


def test_dropping_a_file_starts_a_project(window, qtbot, write):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(write("a.txt", "ਮੈਂ\\PR_PRP ਗਿਆ\\V_VM\n"))])
    window.dropEvent(
        QDropEvent(
            QPointF(),
            Qt.DropAction.CopyAction,
            data,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.NoModifier,
        )
    )
    qtbot.waitUntil(
        lambda: bool(window.workspace and len(window.workspace.session.project.outline.ids))
    )
    project = window.workspace.session.project
    assert (project.language.code, len(project.tagset), tags(project, 0)) == (
        "pa",
        len(built_in("bis")),
        ["PR_PRP", "V_VM"],
    )


def test_rival_readings_are_shown_and_the_chosen_one_is_imported(
    window, write, tmp_path, monkeypatch
):
    project = open_text(window, tmp_path, "One.").session.project

    def choose(dialog):
        shown = [preview.sentences[0][0].tag for preview in dialog.readings.previews]
        assert shown == ["PRP", "PRON"]
        dialog.readings.choices.button(1).click()
        dialog.accept()

    choosing(monkeypatch, write("b.txt", "Mi|PRP|PRON e|MD|AUX go|VB|VERB\n"))
    with dialogs(window, choose):
        press("Ctrl+I")
    assert tags(project, 1) == ["PRON", "AUX", "VERB"]


def test_the_import_preview_can_be_corrected_and_strays_mapped(
    window, write, tmp_path, monkeypatch
):
    project = open_text(window, tmp_path, "One.", tagset=built_in("bis")).session.project

    def correct(dialog):
        assert not dialog.go.isEnabled()
        assert "code page is unclear" in dialog.problem.text()
        select(dialog.encoding, "cp1250")
        dialog.refresh()
        assert dialog.format.currentText() == "Detected: Columns in any order"
        select(dialog.tags, "2")
        dialog.refresh()
        assert dialog.preview.sentences[0][0][:2] == ("čaj", "NN")
        dialog.accept()

    choosing(monkeypatch, *[write("b.txt", "čaj\tNN\tB-NP\nje\tODD\tB-VP\n".encode("cp1250"))] * 2)
    with dialogs(window, correct, accept):
        press("Ctrl+I")
    assert tags(project, 1) == ["N_NN", "ODD"]
    with dialogs(window, correct, lambda dialog: click(dialog, "Leave out")):
        press("Ctrl+I")
    assert len(project.outline.documents) == 2


def test_long_work_shows_progress_and_can_be_cancelled(window, qtbot):
    def endless(progress):
        while True:
            progress(0.5)

    timer = QTimer(interval=20)
    timer.timeout.connect(
        lambda: (dialog := QApplication.activeModalWidget()) and dialog.go.click()
    )
    timer.start()
    with pytest.raises(taggers.Cancelled):
        wait_for(window, "Working", endless)
    timer.stop()


def test_search_retags_ticked_hits_and_leaves_decided_ones(window, tmp_path, monkeypatch):
    workspace = open_text(window, tmp_path, "duck/VERB duck/_ duck/_ duck/_\n")
    press("Ctrl+F")
    answer("duck")
    press("Down", "Space", "F6", "F6", "F6", "F6")
    answer("NOUN")
    press("Space")
    assert tags(workspace.session.project, 0) == ["VERB", "", "NOUN", "NOUN"]
    choosing(monkeypatch, tmp_path / "hits.csv")
    click(workspace.search, "Export")
    assert pd.read_csv(tmp_path / "hits.csv")["word_number"].tolist() == [1, 2, 3, 4]


def test_an_unticked_hit_stays_unticked_through_a_retag_and_its_undoing(window, tmp_path):
    search = open_text(window, tmp_path, "duck/VERB duck/_ duck/_ duck/_\n").search
    press("Ctrl+F")
    answer("duck")
    press("Down", "Space", "F6", "F6", "F6", "F6")
    answer("NOUN")
    press("Space")
    assert not search.retag_button.isEnabled()
    window.perform(ActionId.UNDO)
    assert search.lines.lines.ticks.tolist() == [False, False, True, True]


def test_a_retag_that_changes_nothing_offers_no_undo(window, tmp_path):
    search = open_text(window, tmp_path, "duck/VERB duck/_\n").search
    press("Ctrl+F")
    answer("duck")
    search.picker.chosen.emit("NOUN")
    for changes in (True, False):
        click(search, "Tick all")
        click(search, "Tag 2 as NOUN")
        assert window.notice.offer.isVisible() == changes
    assert "already" in window.notice.words.text()


def test_the_lexicon_opens_on_the_commonest_word_despite_an_invisible_one(window, tmp_path):
    workspace = open_text(window, tmp_path, "a\tX\na\tX\n\u0640\tX\n", "a.tsv")
    press("Ctrl+4")
    assert (workspace.lexicon.key, workspace.lexicon.forms.keys) == ("a", ["a"])


def test_lexicon_entries_give_suggestions_and_a_harvest(
    window, qtbot, tmp_path, write, monkeypatch
):
    workspace = open_text(window, tmp_path, "Mi waka. Mi sribi. Mi waka.", tagset=built_in("upos"))
    project = workspace.session.project
    press("Ctrl+4")
    assert workspace.lexicon.forms.keys == ["mi", ".", "waka", "sribi"]
    answer("pron")
    press("Return")
    answer("punct")
    choosing(monkeypatch, write("l.txt", "waka\tVERB\nsribi\tNOUN\tVERB\n"), tmp_path / "out.csv")
    with dialogs(window, accept):
        pick(workspace.lexicon, "Load a lexicon")
    select(workspace.lexicon.filter, "ambiguous")
    workspace.lexicon.refill()
    assert workspace.lexicon.forms.keys == ["sribi"]
    qtbot.waitUntil(
        lambda: (
            [each and each[0].tag for each in workspace.session.suggestions(1).rankings[UPOS]]
            == ["PRON", "VERB", "PUNCT"]
        ),
        timeout=200_000,
    )
    click(workspace.lexicon, "Harvest")
    assert project.outline.decided.tolist() == [3, 0, 3]
    pick(workspace.lexicon, "Export")
    assert len(pd.read_csv(tmp_path / "out.csv")) == 5
    assert lexicons.readings(project, "MI") == {"PRON": ""}


def test_models_are_compared_chosen_and_exported(window, qtbot, tmp_path, monkeypatch):
    workspace = open_text(window, tmp_path, TAGGED * 5)
    press("Ctrl+5", "Space")
    view = workspace.models
    qtbot.waitUntil(lambda: view.results.compared is not None, timeout=200_000)
    assert view.results.scores.rowCount() == len(view.results.chart.series) == 3
    assert any("too few" in each.text() for each in view.findChildren(QLabel))
    choosing(monkeypatch, tmp_path / "scores.csv", tmp_path / "m.model")
    pick(view, "Scores")
    assert pd.read_csv(tmp_path / "scores.csv", index_col=0).loc["hmm", "accuracy"] == 1

    def pick_fuzzy(dialog):
        listed = dialog.findChild(QListWidget)
        assert listed.count() == len(taggers.TAGGERS) > view.source.count()
        listed.setCurrentRow(list(taggers.TAGGERS).index("fuzzy"))
        dialog.accept()

    select(view.source, "")
    with dialogs(workspace.window(), pick_fuzzy):
        view.source.activated.emit(0)
    assert view.source.currentData() == "fuzzy"
    settle(qtbot, workspace)
    click(view, "Export the model")
    assert taggers.load(tmp_path / "m.model").name == workspace.session.model.name == "fuzzy"
    place = view.results.confusion.headings.index("ADJ")
    view.results.open_cell(view.results.confusion.index(place, place))
    assert workspace.search.lines.lines.place(0) == at(workspace.session.project, 24, 3)


def test_the_pretrained_model_is_fetched_only_on_request_and_can_be_undone(
    window, qtbot, tmp_path, monkeypatch, small_model
):
    workspace = open_text(window, tmp_path, TAGGED + "a/_ dog/_\n")
    press("Ctrl+5")
    option = workspace.models.pretrained
    option.box.setFocus()
    with dialogs(window, lambda dialog: press("Esc")):
        press("Space")
    assert not option.box.isChecked()
    choosing(monkeypatch, tmp_path, small_model)
    with dialogs(window, lambda dialog: click(dialog, "Use a copy")):
        press("Space")
    qtbot.waitUntil(lambda: "is not a copy" in window.notice.words.text())
    assert not option.box.isChecked()
    with dialogs(window, lambda dialog: click(dialog, "Use a copy")):
        option.box.click()
    qtbot.waitUntil(lambda: "CRF with the pretrained" in window.status.text(), timeout=200_000)
    assert option.box.isChecked()
    press("Ctrl+Z")
    qtbot.waitUntil(lambda: "pretrained" not in window.status.text(), timeout=200_000)
    assert not option.box.isChecked()


def test_comparing_and_exporting_use_the_pretrained_model(
    window, qtbot, tmp_path, monkeypatch, small_model
):
    files.install(lambda share: None, small_model)
    workspace = open_text(window, tmp_path, TAGGED)
    recipe.choose_pretrained(workspace.session.project, True)
    press("Ctrl+5")
    view = workspace.models
    view.compare()
    qtbot.waitUntil(lambda: view.results.compared is not None, timeout=200_000)
    assert view.results.scores.item(0, 0).text() == "auto + pretrained"
    choosing(monkeypatch, tmp_path / "m.model")
    click(view, "Export the model")
    assert taggers.load(tmp_path / "m.model").has_vectors


def test_the_tagset_editor_renames_a_tag_across_the_corpus(window, tmp_path):
    project = open_text(window, tmp_path, TAGGED).session.project

    def rename(editor):
        with dialogs(editor, lambda dialog: (type_text("MOD"), press("Return"))):
            click(editor, "Edit or rename")
        with dialogs(editor, lambda dialog: press("F8")):
            click(editor, "Give it a key")
        editor.accept()

    with dialogs(window, rename):
        press("Ctrl+T")
    assert (tags(project, 4)[3], project.tagset["MOD"].key) == ("MOD", "F8")


def test_documents_sentences_and_lemmas_from_the_menus(window, tmp_path, monkeypatch):
    workspace = open_text(window, tmp_path, TAGGED)
    project = workspace.session.project
    for action, typed in [("go_to_sentence", "3"), ("rename_document", "ducks")]:
        with dialogs(window, lambda dialog, typed=typed: answer(typed)):
            window.perform(ActionId(action))
    window.perform(ActionId.EDIT_LEMMA)
    answer("I")
    assert (project.outline.documents[0].name, workspace.annotate.place) == (
        "ducks",
        at(project, 2, 0),
    )
    assert project.state(3)[LEMMA].values[0] == "I"
    press("Del", "Ctrl+Shift+J")
    assert tags(project, 2)[:4] == ["", "VERB", "PUNCT", "DET"]
    window.perform(ActionId.DELETE_SENTENCE)
    assert (len(project.outline.ids), workspace.annotate.place) == (3, at(project, 2, 0))
    choosing(monkeypatch, tmp_path / "copy.tagloom")
    window.perform(ActionId.SAVE_COPY)
    window.perform(ActionId.REMOVE_DOCUMENT)
    assert workspace.annotate.place is None
    click(window, "Undo")
    with Project(tmp_path / "copy.tagloom") as copy:
        assert exported(copy) == exported(project)


def test_a_key_is_rebound_on_the_key_sheet_and_a_name_given_in_the_preferences(window, tmp_path):
    def rebind(sheet):
        sheet.table.setCurrentCell(len(fixed_keys()), 0)
        with dialogs(sheet, lambda dialog: press("Tab")):
            click(sheet, "Change the key")
        sheet.accept()

    project = open_text(window, tmp_path, "a/X? b/Y?").session.project
    with dialogs(window, rebind):
        press("Ctrl+/")
    with dialogs(window, lambda dialog: answer("reader")):
        press("Ctrl+,")
    press("Tab")
    assert Preferences.load().keys == {"accept": "Tab", "skip": ""}
    assert [
        (each.word, each.value)
        for each in project.opinions([1], UPOS)
        if each.annotator == "reader"
    ] == [(0, "X")]


def test_sheets_hand_outs_and_the_report_from_the_menus(window, qtbot, tmp_path, monkeypatch):
    settle(qtbot, open_text(window, tmp_path, "One two. Three four."))
    choosing(
        monkeypatch, tmp_path / "q.csv", tmp_path / "q.csv", tmp_path / "team", tmp_path / "r.html"
    )
    with dialogs(window, accept):
        window.perform(ActionId.ASK)
    pd.read_csv(tmp_path / "q.csv").assign(tag="NUM").to_csv(tmp_path / "q.csv")
    with dialogs(window, lambda dialog: answer("speaker")):
        window.perform(ActionId.ANSWER)
    assert {each.annotator for each in window.workspace.session.project.opinions([1, 2], UPOS)} == {
        "speaker"
    }
    with dialogs(window, lambda dialog: answer("first, second")):
        window.perform(ActionId.HAND_OUT)
    assert sorted(each.name for each in (tmp_path / "team").iterdir()) == [
        "test-first.tagloom",
        "test-second.tagloom",
    ]
    with dialogs(window, lambda dialog: press("Return")):
        window.perform(ActionId.WRITE_REPORT)
    assert "Confirmed by a person" in (tmp_path / "r.html").read_text("utf-8")


def test_review_leads_to_the_conflicts_when_only_they_are_left(window, qtbot, tmp_path, write):
    workspace = open_text(window, tmp_path, "a\tDET\ndog\tNOUN\n", "a.tsv")
    merging.merge(workspace.session.project, [write("b.tsv", "a\tDET\ndog\tVERB\n")])
    press("Ctrl+1")
    settle(qtbot, workspace)
    assert workspace.review.offer.settling
    assert workspace.session.form(workspace.review.asked) == "dog"


def test_when_the_file_vanishes_the_window_says_so_and_moves_to_a_copy(
    window, tmp_path, monkeypatch
):
    project = open_text(window, tmp_path, "One two.").session.project
    answer("NUM")
    project.path.unlink()
    answer("NOUN")
    assert "not saved" in window.status.text()
    choosing(monkeypatch, tmp_path / "copy.tagloom")
    click(window, "Save a copy and work there")
    assert tags(window.workspace.session.project, 0) == ["NUM", "", ""]
    assert "Saved" in window.status.text()


def test_a_damaged_project_offers_its_backup_and_restore_goes_back(window, project):
    backups.back_up(fill(project, TAGGED).store)
    project.close()
    project.path.write_bytes(b"ruined")
    with dialogs(window, accept):
        window.perform(OpenPaths([project.path]))
    press("Ctrl+2")
    answer("PRON")
    with dialogs(window, lambda dialog: (press("End"), dialog.accept())):
        window.perform(ActionId.RESTORE)
    assert tags(window.workspace.session.project, 0)[0] == "DET"


def test_a_project_that_is_open_elsewhere_offers_a_copy(window, project):
    window.perform(OpenPaths([project.path]))
    assert (window.workspace, window.notice.offer.text()) == (None, "Work on a copy…")


def test_an_unexpected_error_is_logged_and_the_work_stays_open(window, tmp_path, monkeypatch):
    project = open_text(window, tmp_path, "One two.").session.project
    with monkeypatch.context() as patch:
        patch.setattr(answers, "confirm", lambda *arguments: 1 / 0)
        answer("NUM")
    assert "Something unexpected" in window.notice.words.text()
    (folders.logs() / "tagloom.log").unlink()
    answer("NUM")
    assert tags(project, 0)[0] == "NUM"


def test_a_missing_font_is_explained(window, tmp_path):
    open_text(window, tmp_path, "\U00030000\U00030001 one.")
    assert "No installed font" in window.notice.words.text()


def test_theme_zoom_and_hints_are_remembered(window, tmp_path):
    workspace = open_text(window, tmp_path, TAGGED)
    press("Ctrl+D", "Ctrl+=")
    click(workspace.annotate, "Got it")
    saved = Preferences.load()
    assert (saved.theme, saved.text_size, saved.dismissed) == (
        "dark",
        workspace.annotate.view.words.size,
        ["annotate"],
    )
    assert saved.text_size > Preferences().text_size
    assert workspace.annotate.view.grab().toImage().pixelColor(2, 200).name() == theme.DARK.page


def test_every_action_is_carried_out_by_something_and_has_its_own_key(window, tmp_path):
    open_text(window, tmp_path, TAGGED)
    assert [name for name, each in window.menus.actions.items() if not each.isEnabled()] == [
        ActionId.SEND_BACK  # only in a handout
    ]
    keys = [each.key for each in all_actions() if each.key]
    assert len(set(keys)) == len(keys)


def test_reopening_returns_to_the_place_of_the_last_answer_even_after_a_crash(window, project):
    answers.confirm(fill(project, TAGGED * 50), {at(project, 200, 2): {UPOS: "X"}})
    project.close()
    window.perform(OpenPaths([project.path]))
    window.workspace.show_annotate()
    view = window.workspace.annotate
    with Project(project.path, writable=False) as same:
        assert view.place == at(same, 200, 2)
    assert view.view.cell(view.place) is not None


def test_a_link_in_the_manual_leads_to_its_heading(window):
    def follow(dialog):
        dialog.resize(dialog.width(), 300)
        dialog.page.anchorClicked.emit(QUrl("architecture.md#how-experts-are-joined"))
        tops.append(dialog.page.cursorForPosition(QPoint(30, 5)).block().text())
        dialog.reject()

    tops = []
    with dialogs(window, follow):
        window.perform(ActionId.SHOW_MANUAL)
    assert tops == ["How experts are joined"]


def test_the_manual_lists_every_page_and_every_key():
    assert set(manual.PAGES) == {path.stem for path in folders.MANUAL.glob("*.md")}
    page = (folders.MANUAL / "keys.md").read_text("utf-8").partition("## macOS")[0]
    keys = [
        (each.key.replace("Return", "Enter"), each.text.removesuffix("…"))
        for each in all_actions()
        if each.key
    ]
    assert set(re.findall(r"^\| (.+?) \| (.+?) \|$", page, re.MULTILINE)) - {
        ("key", "does"),
        ("---", "---"),
    } == {*keys, *fixed_keys().items()}
