"""A related corpus: in a project, on the command line and in a model file."""

import json
import random

import pytest
from samples import RAW, TAGGED, exported, fill, pairs

import taggers
from annotator.corpus.layers import LEMMA, UPOS
from annotator.corpus.tagset import Tag
from annotator.formats.related import RelatedFile
from annotator.learning.training.recipe import fresh_model
from annotator.project.edits import related
from annotator.project.project import Project
from annotator.project.team.handouts import hand_out
from taggers.data.related import related_corpora, romanised
from taggers.data.settings import Settings

FILE = RelatedFile("kin.txt", pairs(TAGGED * 3))


@pytest.mark.parametrize(
    ("one", "other"), [("ਪੰਜਾਬ", "पंजाब"), ("ਪੱਕਾ", "पक्का"), ("Школа", "Škola"), ("моя", "moja")]
)
def test_cognates_meet_across_scripts(one, other):
    assert romanised(one) == romanised(other)
    assert romanised(one).isascii()


def test_a_corpus_in_another_script_tags_before_any_example():
    russian = pairs("моя/DET школа/NOUN\nшкола/NOUN моя/DET\n" * 5)
    settings = Settings(related=related_corpora([russian]))
    model = taggers.train([[("moja", None), ("škola", None)]], settings=settings)
    assert model.tag_sentences([["moja"], ["škola"]]) == [["DET"], ["NOUN"]]


def _knows_words(project):
    model = fresh_model(project)
    return model and model.knows_words


def _lexical(tags, words):
    """Only the word itself tells its tag."""
    chance = random.Random(0)
    forms = ["".join(chance.choices("abcdefghijklmnop", k=6)) for _ in range(200)]
    return [[(form, tags[number % 2])] for number, form in enumerate(forms)][words]


def test_another_tagset_is_evidence_and_survives_saving(tmp_path):
    settings = Settings(related=related_corpora([_lexical("XY", slice(200)) * 3]))
    taggers.train(_lexical("AB", slice(60)), settings=settings).save(tmp_path / "m")
    model, unseen = taggers.load(tmp_path / "m"), _lexical("AB", slice(60, 200))
    assert model.tags == ("A", "B")
    assert sum(model.tag([form]) == [tag] for ((form, tag),) in unseen) > 130


def test_answers_overrule_a_corpus_that_contradicts_them():
    settings = Settings(related=related_corpora([_lexical("BA", slice(200)) * 3]))
    answers = _lexical("AB", slice(100)) * 2
    model = taggers.train(answers, settings=settings)
    assert all(model.tag([form]) == [tag] for ((form, tag),) in answers)


@pytest.mark.parametrize("layers", [(UPOS,), (UPOS, LEMMA)])
def test_it_suggests_at_once_and_leaves_the_corpus_alone(tmp_path, layers):
    with Project.create(tmp_path / "p.tagloom", layers=layers) as project:
        before = exported(fill(project, RAW))
        related.add(project, [FILE, FILE])
        assert [each.words for each in related.listed(project)] == [FILE.words]
        assert fresh_model(project).tag(["the", "dog", "sleeps"]) == ["DET", "NOUN", "VERB"]
        assert exported(project) == before
        assert not project.tagset
        project.undo()
        assert not _knows_words(project)
        project.redo()
        assert _knows_words(project)


def test_tags_outside_the_tagset_are_never_suggested(tmp_path):
    with Project.create(tmp_path / "p.tagloom", tagset=[Tag("N"), Tag("V")]) as project:
        related.add(fill(project, RAW), [FILE])
        assert not _knows_words(project)
        assert fresh_model(fill(project, "dog/N sleeps/V\ncat/N swims/V\n", "b.txt")).tags == (
            "N",
            "V",
        )


@pytest.mark.parametrize("blind", [False, True])
def test_a_handout_carries_it_unless_it_is_blind(started, tmp_path, blind):
    related.add(started, [FILE])
    (path,) = hand_out(started, tmp_path, ["Ana"], blind=blind)
    with Project(path) as copy:
        assert (
            len(related.read(copy)) == copy.store.value("SELECT count(*) FROM related") == 1 - blind
        )


def test_the_command_adds_lists_and_removes(run, write):
    run("new", "p.tagloom")
    assert "holds no tags" in run("related", "p.tagloom", write("raw.txt", RAW), status=1).err
    run("related", "p.tagloom", write("kin.txt", TAGGED))
    listed = json.loads(run("related", "p.tagloom", "--json").out)
    assert listed == {"related": [{"name": "kin.txt", "words": 23}]}
    assert "kin.txt" in run("related", "p.tagloom", "--remove", "other", status=1).err
    assert "no related corpus" in run("related", "p.tagloom", "--remove", "kin.txt").out


def test_the_option_reaches_train_evaluate_and_simulate(run, write):
    kin, gold = write("kin.txt", TAGGED * 3), write("gold.txt", TAGGED)
    few = write("few.txt", "a/DET cat/NOUN sleeps/VERB ./PUNCT\n")

    def figure(name, *words):
        return json.loads(run(*words, "--json").out)[name]

    scoring = "accuracy", "evaluate", few, "--test", gold
    assert figure(*scoring, "--related", kin) > figure(*scoring)
    assert figure("looked_at", "simulate", gold, "--target", "0.9", "--related", kin) == 0
    refused = run("train", few, "-o", "m", "--related", kin, "--tagger", "hmm", status=1)
    assert "not hmm" in refused.err
    run("train", few, "-o", "m", "--related", kin)
    kin.unlink()
    assert taggers.load("m").tag(["we", "feed"]) == ["PRON", "VERB"]
