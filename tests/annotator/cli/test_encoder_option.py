import json

import pytest
from samples import RAW, TAGGED, conllu

import taggers
from annotator.learning.encoder import files
from annotator.learning.training import recipe
from taggers.encoders.description import WEIGHTS
from taggers.encoders.pretrained import store_folder
from taggers.errors import silent
from taggers.evaluation.comparison import compare


@pytest.fixture(autouse=True)
def _installed(small_model, write):
    files.install(silent, small_model)
    write("train.txt", TAGGED)
    write("raw.txt", RAW)


def test_a_model_needs_the_encoder_that_it_was_trained_with(run, tmp_path):
    assert "needs the pretrained" in run("train", "train.txt", "--pretrained", "-o", "m").err
    run("tag", "m", "raw.txt", "-o", "out.txt")
    assert "duck/NOUN" in (tmp_path / "out.txt").read_text("utf-8")
    assert not taggers.Pretrained().store.find([("A", "duck", "sleeps", ".")])
    (files.folder() / WEIGHTS).unlink()
    for command in ("tag m raw.txt -o new.txt", "train train.txt --pretrained -o new.txt"):
        assert "tagloom pretrained" in run(*command.split(), status=1).err
    assert not (tmp_path / "new.txt").exists()


def test_another_tagger_is_refused(run):
    flags = "--pretrained", "--tagger", "hmm", "-o", "m"
    assert "not hmm" in run("train", "train.txt", *flags, status=1).err


@pytest.mark.parametrize(
    "command",
    [
        "evaluate train.txt --test train.txt",
        "evaluate train.txt --folds 2 --curve c.csv",
        "check long.txt",
    ],
)
def test_scores_and_suspects_read_the_text_only_when_asked(run, write, command):
    write("long.txt", TAGGED * 3)
    run(*command.split())
    assert not any(store_folder().glob("*-*"))
    result = json.loads(run(*command.split(), "--pretrained", "--json").out)
    assert any(store_folder().glob("*-*"))
    assert "suspects" in result or result["pretrained"]


def test_every_layer_of_tags_has_it(run, write):
    write("a.conllu", conllu(*["ducks duck NOUN n Number=Plur", "saw see VERB v Tense=Past"] * 3))
    flags = "a.conllu", "--layers", "upos,feats,lemma", "--pretrained"
    run("train", *flags, "-o", "m")
    model = taggers.load("m")
    assert [tagger.has_vectors for tagger in model.taggers.values()] == [True, True]
    assert model.annotate(["saw"]) == [{"upos": "VERB", "feats": "Tense=Past", "lemma": "see"}]
    assert json.loads(run("evaluate", *flags, "--folds", 2, "--json").out)["all_layers"] == 1


def test_a_project_brings_its_choice_and_works_without_the_files(run, started):
    recipe.choose_pretrained(started, True)
    assert recipe.trained_to_export(started, silent).has_vectors
    settings = recipe.with_encoder(started, taggers.Settings())
    compared = compare(started.snapshot().examples.main, ["auto", "hmm"], settings, 1, True)
    assert list(compared.scores) == ["auto + pretrained", "auto", "hmm"]
    assert list(compared.curves["tagger"].unique()) == list(compared.scores)
    started.close()
    for flags, expected in [("", True), ("--no-pretrained", False), ("--tagger hmm", False)]:
        run("train", started.path, *flags.split(), "-o", "m")
        assert taggers.load("m").has_vectors == expected
    (files.folder() / WEIGHTS).unlink()
    assert "Going on without it" in run("train", started.path, "-o", "m").err
    assert not taggers.load("m").has_vectors
