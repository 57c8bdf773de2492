"""Stated confidence, on made-up scores whose truth is known."""

import numpy as np
import pytest

from taggers.crf import calibration
from taggers.model import Prediction
from taggers.text import NO_TAG

WORDS = 8000


@pytest.fixture
def scored():
    """Scores for two tags that are right at the power 0.7, with the true labels."""
    random = np.random.default_rng(0)
    first = (1 / (1 + np.exp(-random.exponential(3, WORDS)))).astype(np.float32)
    ranked = Prediction(np.tile([0, 1], (WORDS, 1)), np.column_stack((first, 1 - first)))
    truth = calibration.Calibration(0.7).apply(ranked.probabilities)[:, 0]
    return ranked, (random.random(WORDS) > truth).astype(np.int32)


@pytest.mark.parametrize("every", [1, 3])
def test_tags_given_regardless_of_doubt_give_the_true_power(scored, every):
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
    assert 1.5 < calibration.fitted(ranked, labels, 1.0).power < 2
