"""Exporting a part of a project, and preparing an export for the UD validator."""

import pytest
from samples import conllu
from validator import validate

from annotator.corpus.layers import FEATS, LEMMA, UPOS
from annotator.corpus.sentence import Source
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.project.project import Project


def texts(path):
    return [each.text() for each in CorpusFile(path, Options())]


@pytest.fixture
def two_documents(run, write):
    for name, first in (("early", 0), ("late", 50)):
        write(f"{name}.txt", "".join(f"dog{n}/NOUN runs/VERB\n" for n in range(first, first + 50)))
    run("new", "p")
    run("import", "p", "early.txt", "late.txt")


@pytest.mark.usefixtures("two_documents")
def test_documents_are_written_alone_or_each_to_its_own_file(run, tmp_path):
    run("export", "p", "one.conllu", "--document", "late")
    run("export", "p", "all.tsv", "--each-document")
    assert texts(tmp_path / "one.conllu") == texts(tmp_path / "late.txt")
    for name in ("early", "late"):
        assert texts(tmp_path / "all" / f"{name}.tsv") == texts(tmp_path / f"{name}.txt")
    assert "“early”, “late”" in run("export", "p", "x.tsv", "--document", "no", status=1).err


@pytest.mark.usefixtures("two_documents")
def test_a_split_divides_the_sentences_in_the_same_way_each_time(run, tmp_path):
    splits = []
    for out in ("a.conllu", "b.tsv"):
        printed = run("export", "p", out, "--split", "80,10,10").out.split()
        splits.append([texts(tmp_path / name) for name in printed])
    assert printed == ["b-train.tsv", "b-dev.tsv", "b-test.tsv"]
    assert splits[0] == splits[1]
    assert [len(part) for part in splits[0]] == [80, 10, 10]
    assert len({text for part in splits[0] for text in part}) == 100
    assert splits[0][2] != texts(tmp_path / "late.txt")[-10:]


@pytest.mark.parametrize(
    ("out", "shares", "cause"),
    [
        ("a.tsv", "80,10", "add up to 100"),
        ("a.tsv", "80,10,x", "add up to 100"),
        ("a.tsv", "80,10,10", "too few sentences"),
        ("a.eaf", "50,50", "whole texts"),
    ],
)
def test_a_split_that_cannot_be_made_writes_nothing(run, write, tmp_path, out, shares, cause):
    run("new", "p")
    run("import", "p", write("in.txt", "a/DET b/NOUN\nc/DET d/NOUN\n"))
    assert cause in run("export", "p", out, "--split", shares, status=1).err
    assert not list(tmp_path.glob("a-*"))


def test_the_validators_messages_are_listed_and_a_placeholder_tree_lets_it_run(
    run, write, tmp_path
):
    sentences = "it it PRON _ _; runs run VERB _ _", "dogs dog NOUN _ Gendre=Fem; . . PUNCT _ _"
    run("new", "p", "--layers", "upos,feats")
    run("import", "p", write("a.conllu", conllu(*sentences)))
    first, second = run(
        "export", "p", "b.conllu", "--validate", "--placeholder-tree"
    ).out.splitlines()
    assert first == "a, sentence 1, word 1 (“it”): Warning: PRON should have the feature PronType."
    assert second.startswith("a, sentence 2, word 1 (“dogs”): Gendre=Fem is not universal")
    validate(tmp_path / "b.conllu", 3)


def test_a_taggers_output_is_suggested_in_every_layer(run, write, tmp_path):
    run("new", "p", "--layers", "upos,feats")
    source = write("a.conllu", conllu("dogs dog NOUN _ Number=Plur; . . PUNCT _ _"))
    assert "2 suggested" in run("import", "p", source, "--tags", "suggested").out
    with Project(tmp_path / "p") as project:
        (state,) = project.states(project.outline.ids.tolist()).values()
        assert project.outline.decided.sum() == 0
    assert [state[layer].values for layer in (UPOS, FEATS, LEMMA)] == [
        ["NOUN", "PUNCT"],
        ["Number=Plur", "_"],
        ["dog", "."],
    ]
    assert {each for layer in (UPOS, FEATS, LEMMA) for each in state[layer].sources} == {
        Source.SUGGESTED
    }
