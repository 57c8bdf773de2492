import json
import zipfile
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import taggers
from taggers.data.layer import FEATS, LEMMA, STANDARD_LAYERS, UPOS, Kind, Layer
from taggers.data.text import Text
from taggers.layers import Analyser, LayeredExamples
from taggers.layers.tallies import Tally

LAYERS = ("upos", "xpos", "feats", "lemma")
WORDS = {
    "the": ("DET", "DT", "_", "the"),
    "cat": ("NOUN", "NN", "Number=Sing", "cat"),
    "cats": ("NOUN", "NNS", "Number=Plur", "cat"),
    "dogs": ("NOUN", "NNS", "Number=Plur", "dog"),
    "walked": ("VERB", "VBD", "Tense=Past", "walk"),
    "jumped": ("VERB", "VBD", "Tense=Past", "jump"),
    "went": ("VERB", "VBD", "Tense=Past", "go"),
}
SENTENCES = [
    [(form, dict(zip(LAYERS, WORDS[form], strict=True))) for form in line.split()]
    for line in ["the cats walked", "the dogs jumped", "the cat went"] * 3
]
NEW = Text.of([["the", "rats", "talked"]])
RIGHT = {
    "upos": ["DET", "NOUN", "VERB"],
    "xpos": ["DT", "NNS", "VBD"],
    "feats": ["_", "Number=Plur", "Tense=Past"],
    "lemma": ["the", "rat", "talk"],
}


def trained(sentences=SENTENCES, layers=LAYERS, **more):
    return taggers.train_layers(sentences, layers, **more)


@pytest.mark.parametrize("layers", [c for n in range(1, 5) for c in combinations(LAYERS, n)])
def test_any_layers_are_learned_and_carry_over_to_new_words(layers):
    analyses = trained(layers=layers).analyse(NEW)
    for layer in map(STANDARD_LAYERS.get, layers):
        assert analyses.best(layer) == RIGHT[layer.name]
        assert (analyses.whole <= analyses.confidence(layer) + 1e-6).all()
        top, ranked = analyses.top(layer), analyses.prediction(layer)
        assert [top.values[label] for label in top.labels] == RIGHT[layer.name]
        assert top.lead == pytest.approx(top.confidence - ranked.probabilities[:, 1], abs=1e-5)


def test_made_up_layers_are_learned_and_saved(tmp_path):
    """Their names are also those of other things in a model file."""
    layers = Layer("layers", Kind.TAG, "A"), Layer("listed_lemmas", Kind.TEXT, "B"), "upos", "xpos"
    sentences = [
        [
            (form, values | {"layers": values["feats"], "listed_lemmas": values["lemma"]})
            for form, values in sentence
        ]
        for sentence in SENTENCES
    ]
    trained(sentences, layers).save(tmp_path / "m")
    model = taggers.load(tmp_path / "m")
    assert model.layers == ("layers", "upos", "xpos", "listed_lemmas")
    assert list(model.annotate(["the", "cats"])[1].values()) == [
        "Number=Plur",
        "NOUN",
        "NNS",
        "cat",
    ]


def test_one_layer_ranks_as_the_plain_tagger_does_and_keeps_a_new_fixed_tag():
    model = trained(layers=["upos"])
    plain = taggers.train([[(form, each["upos"]) for form, each in words] for words in SENTENCES])
    assert model.candidates(NEW.sentence(0)) == plain.candidates(NEW.sentence(0))
    assert model.analyses(["the"], {0: {"upos": "New"}}) == [[({"upos": "New"}, 1)]]
    assert type(model.simplest) is type(plain)


def test_a_layer_without_answers_suggests_nothing_and_a_lemma_is_the_form():
    examples = LayeredExamples.of([[("the", {})]], LAYERS)
    model = Analyser.around("auto", {}, examples, taggers.Settings())
    assert model.analyses(["rats"]) == [
        [({"upos": "", "xpos": "", "feats": "", "lemma": "rats"}, 0)]
    ]
    analyses = model.analyse(NEW)
    assert not any(analyses.confidence(layer).any() for layer in model.described)
    assert analyses.suggested(1) == analyses.candidates(1, FEATS) == []


def test_an_empty_text_has_no_analyses():
    assert trained().analyse(Text.of([])).best(LEMMA) == []


@pytest.mark.parametrize("layer", LAYERS)
def test_a_fixed_part_is_kept_even_if_it_is_new(layer):
    fixed = LayeredExamples.of([[("the", {}), ("rats", {layer: "New"})]], LAYERS)
    analyses = trained().analyse(fixed.text, fixed)
    assert {analysis[STANDARD_LAYERS[layer]] for analysis, _ in analyses.ranked(1)} == {"New"}
    assert analyses.confidence(STANDARD_LAYERS[layer])[1] == pytest.approx(1)


def test_the_other_parts_follow_a_fixed_part_of_speech():
    best = trained().annotate(["the", "cats"], {1: {"upos": "VERB"}})[1]
    assert (best["xpos"], best["feats"]) == ("VBD", "Tense=Past")


def test_a_filter_removes_analyses_but_never_all():
    analyses = trained().analyse(NEW)
    assert analyses.narrowed(lambda each: each[UPOS] != "NOUN").best(UPOS)[1] != "NOUN"
    assert analyses.narrowed(lambda each: False).best(UPOS) == RIGHT["upos"]


def test_the_lexicons_lemma_comes_first():
    model = trained(lemmas={"rats": [("NOUN", "rattus")]})
    assert model.analyse(NEW).candidates(1, LEMMA)[0].tag == "rattus"


def test_an_update_learns_a_lemma_and_leaves_the_first_model_alone():
    model = trained()
    before = model.analyse(NEW).whole
    more = LayeredExamples.of([*SENTENCES, [("rats", {"lemma": "rattus"})]], LAYERS)
    assert model.updated_layers(more, np.array([9])).analyse(NEW).best(LEMMA)[1] == "rattus"
    assert (model.analyse(NEW).whole == before).all()


def test_as_a_model_it_tags_the_main_layer():
    assert trained(layers=("xpos", "upos", "lemma")).tag(NEW.sentence(0)) == RIGHT["xpos"]


@pytest.mark.parametrize("tagger", ["auto", "hmm"])
@pytest.mark.parametrize("layers", [LAYERS, ("lemma",), ("feats",)])
def test_a_saved_model_gives_the_same_analyses(tmp_path, tagger, layers):
    settings = taggers.Settings(taggers.Lexicon.of({"yak": ["NOUN"]}))
    listed = {"yak": [("NOUN", "bos")]}
    model = taggers.train_layers(SENTENCES, layers, tagger, settings, lemmas=listed)
    model.save(tmp_path / "m")
    words = ["the", "yak", "talked"]
    loaded = taggers.load(tmp_path / "m")
    assert loaded.annotate(words) == model.annotate(words)
    assert loaded.analyses(words)[1][0][1] == pytest.approx(model.analyses(words)[1][0][1], 1e-3)


def test_model_format_2_opens():
    model = taggers.load(Path(__file__).parents[2] / "fixtures" / "layers-2.model")
    assert model.annotate(NEW.sentence(0))[1] == {layer: RIGHT[layer][1] for layer in LAYERS}


@pytest.mark.parametrize(
    "harm",
    [
        lambda header: header["models"].pop("feats"),
        lambda header: header["models"]["xpos"]["tags"].pop(),
        lambda header: header["state"]["layers"].append("gloss"),
        lambda header: header["state"]["lemma"][1].pop(),
        lambda header: header["state"].update(lemma=[[1], [2], [3], [4], [5]]),
        lambda header: header["state"].update(listed_lemmas=[]),
    ],
)
def test_layers_that_do_not_fit_together_are_refused(tmp_path, harm):
    trained().save(tmp_path / "m")
    with zipfile.ZipFile(tmp_path / "m") as old, zipfile.ZipFile(tmp_path / "n", "w") as new:
        harm(header := json.loads(old.read("model.json")))
        for name in old.namelist():
            new.writestr(name, json.dumps(header) if name == "model.json" else old.read(name))
    with pytest.raises(taggers.TaggerError, match="damaged"):
        taggers.load(tmp_path / "n")


def test_a_lemma_with_a_tab_is_refused():
    with pytest.raises(taggers.TaggerError, match="tab"):
        taggers.train_layers([[("a", {"lemma": "a\tb"})]], ["lemma"])


def test_a_tally_finds_the_sum_of_every_hash_and_of_no_other():
    hashes = np.random.default_rng(0).integers(0, 2**64, 4000, np.uint64)
    tally = Tally(np.tile(hashes[:2000], 2), np.tile(np.arange(2000), 2))
    assert tally[hashes].tolist() == [*range(0, 4000, 2), *[0] * 2000]
