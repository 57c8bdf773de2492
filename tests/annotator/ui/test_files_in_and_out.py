"""The dialogs that bring files in and write them out."""

import pytest
from driving import choosing, click, dialogs, open_text, press
from samples import TAGGED, conllu, fill

from annotator.corpus.layers import FEATS, UPOS
from annotator.corpus.sentence import Source
from annotator.ui.canvas.sentence_view import SentenceView
from annotator.ui.dialogs.export import ExportDialog
from annotator.ui.dialogs.import_files import ImportDialog
from annotator.ui.preferences import Preferences
from annotator.ui.requests import ActionId, OpenPaths
from annotator.ui.widgets.controls import select

FLEX = (
    '<document><interlinear-text><item type="title" lang="apy">Kaikuxi</item><paragraphs>'
    '<paragraph><phrases><phrase><words><word><item type="txt" lang="apy">kae</item>'
    '<item type="pos" lang="en">adv</item></word></words></phrase></phrases></paragraph>'
    "</paragraphs></interlinear-text></document>"
)


def first_sentence(window):
    project = window.workspace.session.project
    return project.states([first := int(project.outline.ids[0])])[first][project.tagset_layer]


@pytest.mark.parametrize("source", [Source.IMPORTED, Source.SUGGESTED])
def test_a_new_project_asks_who_tagged_and_takes_what_the_file_declares(
    window, write, monkeypatch, source
):
    def fill_in(dialog):
        assert not dialog.author.isVisible()
        click(dialog, "Add files")
        assert dialog.author.isVisible()
        select(dialog.author, source == Source.SUGGESTED)
        dialog.accept()

    choosing(monkeypatch, write("a.flextext", FLEX))
    with dialogs(window, fill_in):
        window.perform(ActionId.NEW_PROJECT)
    project = window.workspace.session.project
    assert (project.language.code, project.outline.documents[0].name) == ("apy", "Kaikuxi")
    assert first_sentence(window)[:2] == (["adv"], [source])


def test_one_stray_tag_is_asked_about_and_leaves_a_new_project_on_upos(window, write):
    def map_it(dialog):
        assert dialog.windowTitle() == "Tags outside the tagset"
        dialog.accept()

    with dialogs(window, map_it):
        window.perform(OpenPaths([write("a.txt", "the/DET dog/noun runs/VERB\n" + TAGGED)]))
    assert window.workspace.session.project.tagset_layer == UPOS
    assert first_sentence(window).values == ["DET", "NOUN", "VERB"]


def test_the_import_dialog_offers_a_files_tiers(window, project, write):
    path = write("a.tbt", "\\ref 1\n\\tx mi waka\n\\xx pro v\n\\ft I walk\n")
    dialog = ImportDialog(window, project, [path], window.preferences)
    assert dialog.tags.isEnabled()
    select(dialog.tags, "xx")
    dialog.refresh()
    assert [word.tag for word in dialog.preview.sentences[0]] == ["pro", "v"]


def test_an_export_can_be_split_and_its_format_is_remembered(window, tmp_path, monkeypatch):
    def fill_in(dialog):
        select(dialog.format, "csv")
        select(dialog.parts, "split")
        dialog.shares.setText("50, 40")
        dialog.accept()
        assert "add up to 100" in dialog.problem.text()
        dialog.shares.setText("50, 50")
        dialog.accept()

    workspace = open_text(window, tmp_path, TAGGED)
    choosing(monkeypatch, tmp_path / "out.csv")
    with dialogs(window, fill_in):
        window.perform(ActionId.EXPORT)
    assert sorted(each.name for each in tmp_path.glob("out*")) == ["out-test.csv", "out-train.csv"]
    assert Preferences.load().export_format == "csv"
    assert ExportDialog(window, workspace.session).format.currentData() == "csv"


def test_a_line_of_the_validators_list_opens_its_word(window, tmp_path):
    def ask_for_the_list(dialog):
        dialog.validate.setChecked(True)
        dialog.accept()

    def open_the_word(dialog):
        assert "PronType" in dialog.lines.item(0, 3).text()
        press("Return")

    text = conllu("dogs dog NOUN _ Number=Plur", "see see VERB _ _; it it PRON _ _")
    workspace = open_text(window, tmp_path, text, "a.conllu", layers=(UPOS, FEATS))
    with dialogs(window, ask_for_the_list, open_the_word):
        window.perform(ActionId.EXPORT)
    assert workspace.tagging.place == (workspace.session.project.outline.ids[1], 1)


def test_opening_a_saved_model_tags_a_file_with_it(window, run, write, tmp_path, monkeypatch):
    def fill_in(dialog):
        select(dialog.format, "wordtag")
        dialog.accept()

    run("train", write("a.txt", "mi/PRON waka/VERB\n"), "-o", "a.model", "--tagger", "hmm")
    choosing(monkeypatch, write("raw.txt", "mi waka\n"), tmp_path / "out.txt")
    with dialogs(window, fill_in):
        window.perform(OpenPaths([tmp_path / "a.model"]))
    assert (tmp_path / "out.txt").read_text("utf-8") == "mi/PRON waka/VERB\n"


def test_taggers_are_compared_on_a_file_of_the_users(window, qtbot, write, tmp_path, monkeypatch):
    workspace = open_text(window, tmp_path, "mi/PRON waka/VERB\nyu/PRON kon/VERB\n")
    fill(workspace.session.project, "mi/PRON kon/VERB\n", "more.txt")
    window.perform(ActionId.SHOW_MODELS)
    models = workspace.models
    models.curves.setChecked(False)
    monkeypatch.setattr(models.choices, "ticked", lambda: ["hmm"])
    select(models.method, 0)
    choosing(monkeypatch, write("test.txt", "yu/PRON waka/VERB\nmi/PRON waka/NOUN\n"))
    click(models, "Compare")
    qtbot.waitUntil(lambda: models.results.compared is not None, timeout=60_000)
    assert models.results.scores.item(0, 1).text() == "75.0%"


def test_importing_a_version_of_a_document_offers_to_update_it(
    window, write, tmp_path, monkeypatch
):
    workspace = open_text(window, tmp_path, "mi/PRON waka/VERB\n")
    choosing(monkeypatch, write("edited.txt", "mi/PRON waka/NOUN\n"))
    steps = (
        lambda dialog: dialog.accept(),
        lambda dialog: click(dialog, "Update from the file"),
        lambda dialog: dialog.accept(),
    )
    with dialogs(window, *steps):
        window.perform(ActionId.IMPORT_FILES)
    assert len(workspace.session.project.outline.documents) == 1
    assert first_sentence(window).values == ["PRON", "NOUN"]


def test_a_words_morphemes_stand_under_it(window, qtbot, tmp_path):
    text = "1\twose\t_\tVERB\t_\t_\t_\t_\t_\tMSeg=wo-se|MGloss=shoot-SUP\n"
    workspace = open_text(window, tmp_path, text, "a.conllu")
    view = workspace.annotate.findChild(SentenceView)
    qtbot.waitUntil(lambda: view.words.with_morphemes)
    assert view.describe(workspace.tagging.place).morphemes == (("wo", "shoot"), ("se", "SUP"))
