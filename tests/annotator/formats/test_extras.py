"""The layers besides the tag, on their way through a file and back."""

import pytest

from annotator.corpus.layers import GLOSS, LEMMA, UPOS, Kind, Layer, read_value, write_value
from annotator.corpus.sentence import COLUMNS, Sentence, Source, Word
from annotator.formats import writing
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile

MOOD = Layer("mood", Kind.TAG, "Mood")


def suggesting(values):
    """A sentence whose first word has these values as suggestions."""
    sentence = Sentence.of([Word("went", "VERB"), Word("home", "NOUN")], COLUMNS["upos"])
    for layer, value in values.items():
        write_value(sentence.rows[0], layer, value, Source.SUGGESTED, has_features=False)
    return sentence


def read_back(path, sentence, layers):
    writing.write(path, [sentence], COLUMNS["upos"])
    (again,) = CorpusFile(path, Options(layers=tuple(layers)))
    return {layer: read_value(again.rows[0], layer, has_features=False) for layer in layers}


@pytest.mark.parametrize("extension", ["conllu", "csv", "xlsx", "jsonl", "vert", "eaf", "flextext"])
def test_a_suggested_gloss_is_read_back_as_a_suggestion(tmp_path, extension):
    found = read_back(tmp_path / f"a.{extension}", suggesting({GLOSS: "go.PST"}), [GLOSS])
    assert found == {GLOSS: ("go.PST", Source.SUGGESTED)}


@pytest.mark.parametrize("tag", ["VERB", "VBD"])
def test_a_layer_in_misc_and_all_marks_survive_conllu_even_if_the_tags_move_to_xpos(tmp_path, tag):
    values = {UPOS: tag, LEMMA: "go", MOOD: "Ind"}
    found = read_back(tmp_path / "a.conllu", suggesting(values), values)
    assert found == {layer: (value, Source.SUGGESTED) for layer, value in values.items()}


def test_a_format_with_no_place_for_a_layer_in_misc_says_so(tmp_path):
    sentences = [suggesting({MOOD: "Ind"})]
    assert writing.write(tmp_path / "a.csv", sentences, COLUMNS["upos"]) == ["MISC notes"]


def test_a_suggested_tag_in_xpos_keeps_its_mark_beside_other_marks(tmp_path):
    path = tmp_path / "a.conllu"
    writing.write(path, [suggesting({UPOS: "VBD", LEMMA: "go"})], COLUMNS["upos"])
    assert "1\twent\tgo\t_\tVBD\t_\t_\t_\t_\tSuggested=LEMMA,XPOS\n" in path.read_text("utf-8")
