"""What each tagger declares is true of it."""

import subprocess
import sys

import numpy as np
import pytest
from samples import TAGGED, pairs

from taggers import TAGGERS, Lexicon, Settings, train
from taggers.building import Design, build
from taggers.data.text import Examples
from taggers.encoders.vectors import Vectors, sentences_of
from taggers.learners.crf.features import FEATURE_SETS

SENTENCES = pairs(TAGGED) * 3
each_tagger = pytest.mark.parametrize("name", TAGGERS)


@each_tagger
def test_learning_from_part_of_a_sentence(name):
    partial = [[("x", "A"), ("z", None)], [("z", None), ("y", "B")]] * 5
    learned = train(partial, name).tag_sentences([["x"], ["y"]]) == [["A"], ["B"]]
    assert learned == TAGGERS[name].learns_from_part


@each_tagger
def test_updating(name):
    examples = Examples.of(SENTENCES)
    assert bool(train(examples, name).updated(examples, np.array([0]))) == TAGGERS[name].updates


@each_tagger
def test_using_a_lexicon(name):
    noun, verb = (
        train(SENTENCES, name, Settings(Lexicon.of({"yak": [tag]}))).candidates(["the", "yak"])
        for tag in ("NOUN", "VERB")
    )
    assert (noun != verb) == TAGGERS[name].uses_lexicon


@pytest.mark.parametrize("name", [name for name in TAGGERS if TAGGERS[name].uses_vectors])
def test_using_vectors(name):
    examples = Examples.of(SENTENCES)
    vectors = Vectors({each: np.ones((len(each), 4), "b") for each in sentences_of(examples.text)})
    model = build(examples, Design(name, vectors=vectors))
    assert model.updated(examples, np.array([0])).has_vectors
    assert model.tag(["the"]) == ["DET"]


@each_tagger
def test_calibrating_itself(name):
    assert ("calibration" in train(SENTENCES, name).state()) == TAGGERS[name].calibrates_itself


@each_tagger
def test_having_all_features(name):
    assert (FEATURE_SETS.get(name) == FEATURE_SETS["crf"]) == TAGGERS[name].has_all_features


@each_tagger
def test_having_rules(name):
    assert bool(train(pairs(TAGGED), name).rules()) == TAGGERS[name].has_rules


def test_only_the_taggers_that_need_kernels_bring_in_numba():
    program = """
import sys
from taggers import train
from taggers.registry import TAGGERS, model_class
for name, method in TAGGERS.items():
    if not method.needs_kernels:
        train([[("a", "A")]], name).tag(["a"])
assert "numba" not in sys.modules
(_,) = {model_class(name) for name, method in TAGGERS.items() if method.needs_kernels}
assert "numba" in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
