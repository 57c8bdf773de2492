import json

import pytest

from annotator.cli.main import main
from annotator.corpus.language.tokenizer import sentence_of
from annotator.corpus.sentence import UPOS
from annotator.learning import cutting
from annotator.learning.cuts.cutter import cutter_of
from annotator.project.project import Project
from taggers import Token
from taggers.words.tokens import ANSWERED

TAGS = {"Il": "PRON", "boit": "VERB", "de": "ADP", "le": "DET", ".": "PUNCT"}


def run(*arguments):
    assert not main(list(map(str, arguments)))


@pytest.fixture
def treebank(write):
    blocks = []
    for noun in ("vin", "lait", "thé", "jus", "café", "cidre"):
        du = Token("du", " ", ("de", "le"))
        sentence = sentence_of([Token("Il"), Token("boit"), du, Token(noun, ""), Token(".")])
        for row in sentence.word_rows():
            row[UPOS] = TAGS.get(row[1], "NOUN")
        blocks.append(sentence.block() + "\n\n")
    return write("french.conllu", "".join(blocks))


@pytest.mark.parametrize(("flags", "words"), [([], "du/"), (["--words"], "de/ADP le/DET")])
def test_tag_cuts_as_learned_only_if_words_were_trained(tmp_path, write, treebank, flags, words):
    run("train", treebank, "-o", tmp_path / "m", *flags)
    run("tag", tmp_path / "m", write("a.txt", "Il boit du rhum."), "-o", tmp_path / "b.txt")
    assert words in (tmp_path / "b.txt").read_text("utf-8")


def test_evaluate_scores_from_raw_text_and_a_miscut_word_has_no_right_tag(write, treebank, capsys):
    run("evaluate", treebank, "--folds", 2, "--words", "--json")
    assert json.loads(capsys.readouterr().out)["word_f1"] == 1
    test = write("test.txt", "Il/PRON boit/VERB du/DET vin/NOUN ./PUNCT\n")
    run("evaluate", treebank, "--test", test, "--words", "--json")
    scores = json.loads(capsys.readouterr().out)
    assert scores["word_f1"] == scores["tag_f1"] == pytest.approx(2 * 4 / (6 + 5), abs=1e-3)
    assert scores["sentence_f1"] == 1


def test_a_project_trusts_imported_cuts_and_not_its_raw_text(tmp_path, write, treebank):
    path = tmp_path / "p.tagloom"
    run("new", path)
    run("import", path, treebank, write("a.txt", "Elle veut du pain."))
    with Project(path) as project:
        sentences, segmenter = cutting.cut_sentences(project), cutter_of(project).segmenter(project)
    assert (sentences[0].trust, sentences[-1].trust) == ([ANSWERED] * 5, [0] * 5)
    assert segmenter.words("Elle veut du pain") == [["Elle", "veut", "de", "le", "pain"]]


def test_a_project_keeps_its_abbreviations_and_letters(tmp_path, write):
    path = tmp_path / "p.tagloom"
    run("new", path, "--abbreviations", "Capt.,Sgt", "--letters", "+")
    run("import", path, write("a.txt", "Ask Capt. Ruiz for tak+ now."))
    with Project(path) as project:
        (sentence,) = cutting.cut_sentences(project)
    assert [token.form for token in sentence.tokens][1:5] == ["Capt.", "Ruiz", "for", "tak+"]
