"""Layers, glosses and translations go out to other formats and come back."""

import pytest
from project_fixture import FLEX
from samples import at, exported, fill

from annotator.corpus.gloss import gloss_of
from annotator.corpus.layers import FEATS, GLOSS, LEMMA, UPOS, XPOS, cell_of, column_of, read_value
from annotator.corpus.translation import translation, translations
from annotator.errors import UserError
from annotator.formats import writing
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.project import exporting
from annotator.project.edits import answers, documents, restructuring
from annotator.project.edits.offers import offered_values
from annotator.project.edits.translations import set_translation
from annotator.project.project import Project

TEXT = """\
# text_en = Ducks & "geese" <swim>, a = b
# text_hr = Patke
1 Ducks duck NOUN NNS Number=Plur _ _ _ Gloss=duck\\pPL
2 and and CCONJ CC _ _ _ _ Gloss==and
3 geese goose NOUN NNS Number=Plur _ _ _ Suggested=FEATS,LEMMA,XPOS
4 swim _ VERB _ _ _ _ _ Undecided=FEATS
5 ? ? PUNCT . _ _ _ _ Suggested=FEATS,LEMMA,UPOS

1 so _ _ _ _ _ _ _ Empty=FEATS
2 on on _ IN _ _ _ _ _

"""
TEXT = "\n".join(each if "#" in each else each.replace(" ", "\t") for each in TEXT.split("\n"))
FOUR = UPOS, XPOS, FEATS, LEMMA
EVERYTHING = ["csv", "tsv", "xlsx", "jsonl", "vertical", "eaf"]
AWKWARD = 'a|b=c\\p <&> "d"\te\nf'


def values(sentences, layers=FOUR):
    rows = [row for sentence in sentences for row in sentence.word_rows()]
    featured = any(cell_of(row, FEATS) != "_" for row in rows)
    return [[read_value(row, layer, featured) for layer in layers] for row in rows]


def glossed(sentences):
    return [(translations(each), list(map(gloss_of, each.rows))) for each in sentences]


def there_and_back(write, tmp_path, name, text=TEXT, layer=UPOS):
    sentences = list(CorpusFile(write("in.conllu", text), Options()))
    path = tmp_path / ("out.xlsx" if name == "xlsx" else "out")
    left_out = writing.write(path, sentences, column_of(layer), name)
    return sentences, CorpusFile(path, Options()), left_out


@pytest.mark.parametrize("layer", [UPOS, XPOS])
@pytest.mark.parametrize("name", EVERYTHING)
def test_every_layer_comes_back_with_its_marks(write, tmp_path, name, layer):
    sentences, back, left_out = there_and_back(write, tmp_path, name, layer=layer)
    assert values(back) == values(sentences)
    assert glossed(back) == glossed(sentences)
    assert left_out == []
    assert back.account.left_out == []


@pytest.mark.parametrize("name", EVERYTHING)
def test_no_features_is_not_undecided_in_a_corpus_that_has_none_yet(write, tmp_path, name):
    text = TEXT.replace("Number=Plur", "_").replace("Gloss==and", "Empty=FEATS")
    sentences, back, _ = there_and_back(write, tmp_path, name, text)
    assert values(back) == values(sentences)


@pytest.mark.parametrize(
    ("name", "lost"), [("flextext", []), ("treetagger", ["glosses", "translations"])]
)
def test_a_narrower_format_keeps_lemmas_and_names_the_rest(write, tmp_path, name, lost):
    sentences, back, left_out = there_and_back(write, tmp_path, name)
    layers = (UPOS, LEMMA)
    assert values(back, layers) == values(sentences, layers)
    assert left_out == sorted(["features", "the other tag column", *lost])


def test_a_corpus_of_tags_alone_gets_no_further_columns(write, tmp_path):
    there_and_back(write, tmp_path, "csv", "1\ta\t_\tX\t_\t_\t_\t_\t_\t_\n\n")
    lines = (tmp_path / "out").read_text("utf-8-sig").splitlines()
    assert lines == ["sentence,word_number,word,tag,lemma,source", "1,1,a,X,,"]


def test_the_finished_corpus_has_no_marks_of_any_layer(tmp_path):
    def suggest(states, layer):
        return [["_" if layer == FEATS else "X"] * len(each.forms) for each in states]

    with Project.create(tmp_path / "p.tagloom", layers=FOUR) as project:
        path, export = tmp_path / "out.conllu", exporting.Export(suggest=suggest, unmarked=True)
        exporting.write(fill(project, TEXT, "a.conllu"), path, export)
    text = path.read_text("utf-8")
    assert "Gloss=" in text
    assert not any(mark in text for mark in ("Suggested", "Undecided", "Empty"))


@pytest.mark.parametrize("translated", [False, True])
@pytest.mark.parametrize("suffix", ["conllu", "flextext", "eaf"])
def test_edits_go_back_into_the_original(write, tmp_path, suffix, translated):
    text = TEXT if translated else TEXT.split("\n", 2)[2]
    source, target = tmp_path / f"a.{suffix}", tmp_path / f"b.{suffix}"
    writing.write(source, CorpusFile(write("in.conllu", text), Options()), column_of(UPOS))
    with Project.create(tmp_path / "p.tagloom", layers=FOUR) as project:
        documents.add(project, documents.survey([source], documents.project_options(project)))
        if suffix != "conllu":
            exporting.write(project, target, exporting.Export())
            assert target.read_bytes() == source.read_bytes()
        for row in (0, 1):
            answers.set_value(project, at(project, row, 0), GLOSS, AWKWARD)
            set_translation(project, at(project, row, 0), f"{row} {AWKWARD}")
        answers.set_value(project, at(project, 0, 1), GLOSS, "")
        answers.confirm(project, {at(project, 0, 2): {LEMMA: "goose"}})
        exporting.write(project, target, exporting.Export())
    back, tidy = list(CorpusFile(target, Options())), " ".join(AWKWARD.split())
    assert [translation(each) for each in back] == [f"0 {tidy}", f"1 {tidy}"]
    assert list(translations(back[1])) == ["en" if translated else ""]
    assert [gloss_of(row) for row in (*back[0].rows[:2], back[1].rows[0])] == [tidy, "", tidy]
    assert values(back, [LEMMA])[2][0][1].label == "imported"


def test_an_edit_is_undone_and_a_control_character_refused(project):
    before = exported(fill(project, FLEX, "a.flextext"))
    answers.set_value(project, at(project, 0, 0), GLOSS, "x")
    set_translation(project, at(project, 0, 0), "y")
    with pytest.raises(UserError, match="0001"):
        answers.set_value(project, at(project, 0, 0), GLOSS, "a\x01")
    assert project.state(1)[GLOSS].values[0] == "x"
    project.undo()
    project.undo()
    assert exported(project) == before


def test_earlier_glosses_are_offered_and_those_with_the_same_tag_lead(project):
    fill(project, "Can can can can.")
    for word, gloss in enumerate(["able", "able", "tin"]):
        answers.set_value(project, at(project, 0, word), GLOSS, gloss)
    assert offered_values(project, project.snapshot(), at(project, 0, 3), GLOSS) == ["able", "tin"]
    answers.confirm(project, {at(project, 0, 2): {UPOS: "NOUN"}, at(project, 0, 3): {UPOS: "NOUN"}})
    assert offered_values(project, project.snapshot(), at(project, 0, 3), GLOSS) == ["tin", "able"]


def test_a_translation_of_joined_sentences_is_reported(write, project, tmp_path):
    source = tmp_path / "a.flextext"
    writing.write(source, CorpusFile(write("in.conllu", TEXT), Options()), column_of(UPOS))
    fill(project, source.read_text("utf-8"), "b.flextext")
    restructuring.join_sentences(project, at(project, 0, 0).sentence)
    set_translation(project, at(project, 0, 0), "both")
    notes = exporting.write(project, source, exporting.Export()).notes
    assert "translations that fit no single utterance" in " ".join(notes)
