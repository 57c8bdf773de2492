"""Stated confidence, on made-up scores whose truth is known."""

import numpy as np
import pytest
from samples import fill

import taggers
from annotator.learning.training import recipe
from taggers import building
from taggers.combine import calibration
from taggers.data.text import NO_TAG, Examples
from taggers.model import Prediction
from taggers.registry import TAGGERS

WORDS = 8000


@pytest.fixture
def scored():
    """Scores for two tags that are right at the exponent 0.7, with the true labels."""
    random = np.random.default_rng(0)
    first = (1 / (1 + np.exp(-random.exponential(3, WORDS)))).astype(np.float32)
    ranked = Prediction(np.tile([0, 1], (WORDS, 1)), np.column_stack((first, 1 - first)))
    truth = calibration.Calibration(0.7).apply(ranked.probabilities)[:, 0]
    return ranked, (random.random(WORDS) > truth).astype(np.int32)


@pytest.mark.parametrize("every", [1, 3])
def test_tags_given_regardless_of_doubt_give_the_true_exponent(scored, every):
    ranked, labels = scored
    labels[np.arange(WORDS) % every > 0] = NO_TAG
    assert calibration.fitted(ranked, labels, 1.0) == pytest.approx((0.7, 1), abs=0.06)


def test_errors_among_doubtful_words_do_not_make_every_word_doubtful(scored):
    ranked, labels = scored
    labels[::5] = 1  # words that were asked about go wrong more often than their scores say
    labels[ranked.probabilities[:, 0] > 0.85] = NO_TAG
    sure = np.array([[0.999, 0.001]], np.float32)
    assert calibration.fitted(ranked, labels, 1.0).apply(sure)[0, 0] > 0.9
    assert calibration.fitted(ranked, labels, 1.0, judging=True).apply(sure)[0, 0] < 0.9


def test_the_sharpest_calibration_is_one_that_a_model_file_accepts(scored):
    ranked, labels = scored
    labels[:] = 0
    labels[1000:], ranked.probabilities[1000:] = NO_TAG, (1, 0)
    assert 1.5 < calibration.fitted(ranked, labels, 1.0).exponent < 2


def coin_tosses(count):
    """Sentences in which a word's ending says nothing of its tag, though it seems to."""
    random = np.random.default_rng(0)
    return [
        [(str(random.integers(10**8)), "AB"[random.integers(2)]) for _ in range(4)]
        for _ in range(count)
    ]


@pytest.mark.parametrize(
    "tagger", [name for name in TAGGERS if not TAGGERS[name].calibrates_itself]
)
def test_a_project_calibrates_a_counting_tagger_and_keeps_its_suggestions(project, tagger):
    sentences = coin_tosses(200)
    fill(project, "".join(" ".join(map("/".join, each)) + "\n" for each in sentences[:100]))
    recipe.choose_tagger(project, tagger)
    model, plain = recipe.fresh_model(project), taggers.train(sentences[:100], tagger)
    text = Examples.of(sentences[100:]).text
    ranked, before = model.predict(text), plain.predict(text)
    assert (ranked.labels == before.labels).all()
    assert 0.4 < ranked.probabilities[:, 0].mean() < before.probabilities[:, 0].mean()
    assert model.predict(text, before.labels[:, 1].clip(0)).probabilities[:, 0].min() == 1


def test_a_calibration_is_fitted_again_only_when_the_answers_have_grown(monkeypatch):
    sentences, settings, trainings, model = coin_tosses(130), taggers.Settings(), [], None

    def train(*given, real=building._tagger):
        trainings[-1] += 1
        return real(*given)

    monkeypatch.setattr(building, "_tagger", train)
    design = building.Design("hmm", settings, calibrates=True)
    for count in (100, 110, 130):
        trainings.append(0)
        model = building.build(Examples.of(sentences[:count]), design, earlier=model)
    assert trainings == [5, 1, 5]


def test_a_calibrated_model_can_be_saved(project, tmp_path):
    recipe.choose_tagger(fill(project, "a/X b/Y\nb/Y a/X\n"), "hmm")
    recipe.fresh_model(project).simplest.save(tmp_path / "saved.model")
    assert taggers.load(tmp_path / "saved.model").tag(["a", "b"]) == ["X", "Y"]
