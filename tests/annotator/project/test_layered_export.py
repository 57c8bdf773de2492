"""CoNLL-U with all four layers."""

import pytest
from samples import TREES, at, fill
from validator import validate

from annotator.corpus.layers import FEATS, LEMMA, UPOS, XPOS
from annotator.project import exporting
from annotator.project.edits import answers, documents
from annotator.project.exporting import Export
from annotator.project.project import Project

TREE = TREES.split("\n\n")[1] + "\n\n"
BARE = TREE.replace("ser\tAUX\tv", "_\t_\t_").replace("10 000\tNUM", "_\tNUM")


@pytest.fixture
def layered(tmp_path):
    with Project.create(tmp_path / "p.tagloom", layers=[UPOS, XPOS, FEATS, LEMMA]) as made:
        yield made


def suggest(states, layer):
    value = {UPOS: "X", XPOS: "x", FEATS: "Foreign=Yes", LEMMA: "e\u0301"}[layer]
    return [[value] * len(state.forms) for state in states]


def test_features_typed_in_any_order_pass_the_validator_with_the_marks(layered, tmp_path):
    fill(layered, BARE, "a.conllu")
    typed = "NumType=Card | Number[psor]=Sing|Number=Sing,Plur|Case=Nom"
    answers.confirm(
        layered, {at(layered, 0, 0): {UPOS: "AUX"}, at(layered, 0, 1): {FEATS: typed, LEMMA: "_"}}
    )
    exporting.write(layered, path := tmp_path / "marked.conllu", Export())
    for part in (
        "Case=Nom|Number=Plur,Sing|Number[psor]=Sing|NumType=Card",
        "Empty=",
        "Undecided=",
    ):
        assert part in path.read_text("utf-8")
    validate(path, 2)
    exporting.write(layered, path, Export(suggest=suggest, unmarked=True))
    for mark in ("Empty=", "Undecided=", "Suggested="):
        assert mark not in path.read_text("utf-8")
    validate(path, 2)


def test_the_finished_corpus_names_a_layer_that_nothing_could_fill(layered, tmp_path):
    fill(layered, TREE, "a.conllu")
    written = exporting.write(layered, tmp_path / "out.conllu", Export(unmarked=True))
    assert written.notes == [
        "Words left empty in the layer feats, which has no suggestions yet: 3."
    ]


@pytest.mark.parametrize("language", ["croatian", "malayalam", "marathi", "punjabi", "sindhi"])
def test_a_treebank_comes_back_byte_for_byte(layered, corpora, tmp_path, language):
    path = corpora / language / "test.conllu"
    documents.add(layered, documents.survey([path], documents.project_options(layered)))
    exporting.write(layered, tmp_path / "out.conllu", Export())
    assert (tmp_path / "out.conllu").read_bytes() == path.read_bytes()
