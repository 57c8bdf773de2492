"""Annotating features and lemmas beside the tag, by keyboard."""

import pytest
from driving import MOOD, answer, choosing, dialogs, open_text, press, settle, type_text
from samples import at, exported, fill

from annotator.corpus.layers import FEATS, GLOSS, LEMMA, UPOS, XPOS
from annotator.corpus.sentence import Source
from annotator.corpus.tagset import built_in
from annotator.corpus.validation import universal_features
from annotator.project import accuracy
from annotator.project.edits import answers, layering
from annotator.project.storage import opinions
from annotator.project.storage.opinions import Opinion
from annotator.ui.canvas import features
from annotator.ui.canvas.word_painter import Look
from annotator.ui.requests import ActionId
from annotator.ui.word_editor.analyses import Choice, decided_parts
from annotator.ui.word_editor.analysis_list import pieces
from taggers.errors import silent

THREE = (UPOS, FEATS, LEMMA)
DUCKS = {UPOS: "NOUN", FEATS: "Number=Plur", LEMMA: "duck"}
TREEBANK = (
    "1\tDucks\tduck\tNOUN\tNNS\tNumber=Plur\t_\t_\t_\t_\n"
    "2\tswam\tswim\tVERB\tVBD\tTense=Past\t_\t_\t_\t_\n"
    "3\t.\t.\tPUNCT\t.\t_\t_\t_\t_\t_\n\n"
)


def layered(window, folder, layers=THREE):
    return open_text(window, folder, "Ducks swam. " * 2, tagset=built_in("upos"), layers=layers)


def parts(workspace, row=0, word=0):
    return decided_parts(workspace.session, at(workspace.session.project, row, word))


def cell(tagging, word):
    return tagging.view.describe(tagging.place._replace(word=word))


def disagree(project, place, layer, value):
    """Mira gave this value without knowing of any other."""
    with project.action("Merge"):
        opinion = Opinion(*place, layer, "Mira", 0, value, Source.CONFIRMED.value, 0)
        opinions.put(project.store, project.settings, [opinion])


@pytest.fixture
def taught(window, tmp_path, qtbot):
    workspace = layered(window, tmp_path)
    fill(workspace.session.project, TREEBANK * 8, "known.conllu")
    settle(qtbot, workspace)
    workspace.show_place(at(workspace.session.project, 0, 0))
    return workspace


def test_with_no_suggestions_each_part_is_asked_in_turn(window, tmp_path):
    workspace = layered(window, tmp_path)
    answer("noun")
    type_text("plur")
    press("Return", "Return")
    answer("duck")
    assert parts(workspace) == DUCKS
    press("Ctrl+R", "Ctrl+A", "Del", "Return")
    assert parts(workspace, 0, 1) == {FEATS: "_"}


def test_one_key_answers_every_layer_as_one_undo_step(taught):
    press("1")
    assert parts(taught) == DUCKS
    press("Ctrl+Z")
    assert parts(taught) == {}
    press("Ctrl+Shift+Z")
    assert parts(taught) == DUCKS
    press("Del")
    assert parts(taught) == {}


def test_a_part_of_a_decided_word_is_changed_alone(taught):
    taught.show_place(place := at(taught.session.project, 2, 0))
    press("Ctrl+R")
    type_text("sing c=acc")
    press("Return", "Return")
    answer("propn")
    press("Ctrl+L")
    answer("Duck")
    assert parts(taught, 2) == {UPOS: "PROPN", FEATS: "Case=Acc|Number=Sing", LEMMA: "Duck"}
    assert taught.annotate.place == place


def test_features_seen_with_the_part_of_speech_come_first(taught):
    taught.show_place(at(taught.session.project, 2, 1))
    press("Ctrl+R")
    type_text("p")
    assert [line.value for line in taught.annotate.panel.editor.lines][:2] == [
        "Tense=Past",
        "Number=Plur",
    ]


@pytest.mark.parametrize(
    ("key", "typed", "cause"), [("Ctrl+R", "zz==", "not a feature"), ("Ctrl+L", "a\tb", "a tab")]
)
def test_malformed_input_is_explained_and_kept(taught, key, typed, cause):
    editor = taught.annotate.panel.editor
    press(key)
    editor.field.insert(typed)
    press("Return")
    assert cause in editor.problem.text()
    assert editor.problem.isVisible()
    assert editor.field.text().endswith(typed)
    press("Esc")
    assert parts(taught) == {}
    assert taught.annotate.view.hasFocus()


def test_confirming_a_sentence_leaves_hidden_layers_open(taught):
    taught.session.hide_layers([LEMMA])
    press("Shift+Return")
    assert parts(taught, 0, 1) == {UPOS: "VERB", FEATS: "Tense=Past"}
    assert parts(taught, 0, 2) == {UPOS: "PUNCT", FEATS: "_"}


def test_a_conflict_in_the_lemma_offers_each_annotators_analysis(taught, qtbot):
    project = taught.session.project
    place = at(project, 2, 0)
    disagree(project, place, LEMMA, "ducks")
    settle(qtbot, taught)
    press("Ctrl+1")
    taught.review.tabs.setCurrentIndex(3)
    assert taught.review.panel.layers.doubted == [LEMMA]
    offered = [choice.values[LEMMA] for choice in taught.review.offer.choices]
    taught.review.view.setFocus()
    press(str(offered.index("ducks") + 1))
    assert parts(taught, 2) == DUCKS | {LEMMA: "ducks"}


def test_the_audit_shows_nothing_of_any_layer_and_asks_each_in_turn(window, taught):
    project = taught.session.project
    for row in (0, 1):
        answers.confirm(project, {at(project, row, 0): {LEMMA: "duck"}})
    window.perform(ActionId.START_AUDIT)
    review = taught.review
    review.go_to(asked := at(project, 0, 1))
    for word in range(3):
        assert set(cell(review, word).parts) == {("", Look.UNKNOWN)}
    assert not review.offer.choices
    answer("intj")
    assert review.panel.editor.field.text() == ""
    press("Return")
    assert review.asked == asked
    assert not {"duck", "swim"} & {line.value for line in review.panel.editor.lines}
    answer("oh")
    assert review.asked != asked
    checks = accuracy.sampled_by_place(project)[asked].checks
    assert [checks[layer].answer for layer in THREE] == ["INTJ", "_", "oh"]


def test_the_accuracy_page_gives_each_layer(window, taught):
    window.perform(ActionId.START_AUDIT)
    review = taught.review
    rights = [decided_parts(taught.session, at(review.project, 2, word)) for word in range(3)]
    while place := review.asked:
        right = rights[place.word]
        review.give(right | ({LEMMA: "wrong"} if place.word == 0 else {}))
    text = review.accuracy.words.text()
    assert "Features 100" in text
    assert "Lemma 66.7" in text


def test_a_suspect_lemma_has_its_correction_as_the_second_candidate(taught, qtbot):
    project = taught.session.project
    fill(project, TREEBANK.replace("swim", "swum"), "slip.conllu")
    settle(qtbot, taught)
    press("Ctrl+1")
    review = taught.review
    review.tabs.setCurrentIndex(2)
    review.check()
    qtbot.waitUntil(lambda: review.asked is not None, timeout=30_000)
    assert review.panel.layers.doubted == [LEMMA]
    review.view.setFocus()
    press("2")
    assert parts(taught, 10, 1)[LEMMA] == "swim"


def test_a_project_of_lemmas_alone_takes_typing_as_the_lemma(window, tmp_path):
    workspace = layered(window, tmp_path, [LEMMA])
    answer("duck")
    assert parts(workspace) == {LEMMA: "duck"}
    assert cell(workspace.annotate, 0).parts == (("duck", Look.DECIDED),)
    press("Ctrl+1")
    asked = workspace.review.asked or pytest.fail("nothing is asked")
    answer("swim")
    assert decided_parts(workspace.session, asked) == {LEMMA: "swim"}


def test_a_part_of_speech_is_added_to_a_project_of_lemmas_while_text_is_open(
    window, tmp_path, qtbot
):
    workspace = layered(window, tmp_path, [LEMMA])
    project, view = workspace.session.project, workspace.annotate
    answer("duck")
    settle(qtbot, workspace)
    layering.add_layers(project, [UPOS], silent)
    view.view.viewport().repaint()
    view.go_to(at(project, 0, 0))
    answer("noun")
    assert parts(workspace) == {UPOS: "NOUN", LEMMA: "duck"}
    assert cell(view, 0).parts == (("NOUN", Look.DECIDED), ("duck", Look.DECIDED))
    settle(qtbot, workspace)
    press("Ctrl+Z", "Ctrl+Z")
    view.view.viewport().repaint()
    assert cell(view, 0).parts == (("duck", Look.DECIDED),)


def test_a_made_up_tag_layer_is_drawn_edited_and_suggested(window, tmp_path, qtbot):
    workspace = layered(window, tmp_path, [UPOS, XPOS, MOOD])
    project, view = workspace.session.project, workspace.annotate
    press("Ctrl+P", "Ctrl+P")
    answer("Calm")
    assert parts(workspace) == {MOOD: "Calm"}
    assert "Mood=Calm" in exported(project)
    assert "Calm" not in view.panel.details.text()
    press("Ctrl+Z")
    assert parts(workspace) == {}
    fill(project, TREEBANK.replace("_\n", "Mood=Glad\n") * 8, "known.conllu")
    settle(qtbot, workspace)
    view.go_to(at(project, 1, 0))
    assert [value for value, _ in cell(view, 0).parts] == ["NOUN", "NNS", "Glad"]
    press("Return")
    assert parts(workspace, 1) == {UPOS: "NOUN", XPOS: "NNS", MOOD: "Glad"}


def test_an_asked_gloss_is_suggested_like_a_lemma(window, tmp_path, qtbot):
    workspace = layered(window, tmp_path, [UPOS, GLOSS])
    answer("noun")
    answer("duck.PL")
    settle(qtbot, workspace)
    workspace.annotate.go_to(at(workspace.session.project, 1, 0))
    assert cell(workspace.annotate, 0).parts[1][0] == "duck.PL"
    press("Return")
    assert parts(workspace, 1) == {UPOS: "NOUN", GLOSS: "duck.PL"}


def test_a_conflict_in_a_layer_that_is_not_asked_is_settled_with_one_key(window, tmp_path, qtbot):
    workspace = open_text(window, tmp_path, TREEBANK, "known.conllu")
    project = workspace.session.project
    disagree(project, place := at(project, 0, 0), LEMMA, "ducks")
    settle(qtbot, workspace)
    press("Ctrl+1")
    workspace.review.tabs.setCurrentIndex(3)
    offered = [choice.values[LEMMA] for choice in workspace.review.panel.picker.analyses.choices]
    workspace.review.view.setFocus()
    press(str(offered.index("ducks") + 1))
    lemmas = project.state(place.sentence)[LEMMA]
    assert (lemmas.values[0], lemmas.sources[0]) == ("ducks", Source.CONFIRMED)
    assert workspace.review.asked is None


def test_a_layer_is_added_later_with_the_values_of_the_file(window, tmp_path):
    workspace = open_text(window, tmp_path, TREEBANK, "known.conllu")

    def tick(dialog):
        dialog.annotated[XPOS].setChecked(True)
        dialog.accept()

    with dialogs(window, tick):
        window.perform(ActionId.CHOOSE_LAYERS)
    workspace.annotate.view.repaint()
    assert cell(workspace.annotate, 0).parts[1:] == (("NNS", Look.DECIDED),)
    press("Ctrl+P")
    answer("NN2")
    assert parts(workspace) == {UPOS: "NOUN", XPOS: "NN2"}
    press("Ctrl+Z", "Ctrl+Z")
    assert not workspace.annotate.panel.layers.isVisible()


def test_a_new_project_proposes_the_layers_of_its_files(window, write, monkeypatch):
    choosing(monkeypatch, write("known.conllu", TREEBANK))

    def start(dialog):
        dialog._add_files()
        dialog.beside[FEATS].click()
        dialog.accept()

    with dialogs(window, start):
        window.perform(ActionId.NEW_PROJECT)
    assert window.workspace.session.project.layers == (UPOS, XPOS, LEMMA)


def test_candidates_stand_out_where_they_differ():
    bundles = "Case=Nom|Number=Sing", "Case=Acc|Number=Sing", "Case=Nom"
    choices = [Choice({FEATS: bundle}) for bundle in bundles]
    found = [[each.text for each in pieces(choices, n, FEATS) if each.differs] for n in range(3)]
    assert found == [["Nom"], ["Acc"], ["−Sing"]]


def test_the_inventory_is_well_formed():
    assert [features.bundle_of(item) for item in universal_features()] == universal_features()


def test_only_a_correction_has_the_sentence_analysed_again(taught):
    session, place = taught.session, taught.annotate.place
    before = session.suggestions(place.sentence).analyses
    answers.confirm(session.project, {place: before[0][0].values})
    assert session.suggestions(place.sentence).analyses[0] == [(DUCKS, 1.0)]
    assert session.suggestions(place.sentence).analyses[1] is before[1]
    answers.confirm(session.project, {place: {UPOS: "VERB"}})
    assert session.suggestions(place.sentence).analyses[1] is not before[1]
