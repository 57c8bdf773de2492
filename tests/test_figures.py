"""The figures that do not depend on the machine, on the annotated corpora."""

import numpy as np
import pytest

import taggers
from annotator.corpus.layers import UPOS
from annotator.learning.encoder import files, incremental
from annotator.learning.training.learner import Recipe
from annotator.review.effort import Costs
from annotator.review.simulation.annotator import STANDARD
from annotator.review.simulation.replay import replay
from benchmarks import effort, erring, pretrained, sizes, stages, standing, suspects
from benchmarks.corpora import CORPORA, accuracy, forms, opening
from taggers.data.text import Examples
from taggers.encoders.encoder import Encoder
from taggers.evaluation.scores import calibration_error

pytestmark = pytest.mark.usefixtures("corpora")

# NLTK's TnT, CRFsuite and UDPipe 1, as published with the corpora.
PEERS = {
    "Sindhi UPOS": (89.16, 90.09, 89.97),
    "Punjabi UPOS": (82.88, 83.09, 83.41),
    "Malayalam UPOS": (74.37, 76.48, 77.04),
    "Croatian UPOS": (91.76, 94.01, 93.24),
    "Croatian XPOS": (79.19, 83.02, 79.90),
    "Marathi XPOS": (79.82, 83.93, 82.03),
    "Sranan Tongo": (91.18, 92.65, 91.99),
}


def score(name, tagger):
    corpus = CORPORA[name]
    return round(
        100
        * accuracy(
            taggers.train(corpus.train, tagger).tag_sentences(forms(corpus.test)), corpus.test
        ),
        2,
    )


@pytest.mark.parametrize("name", PEERS)
def test_hmm_keeps_up_with_tnt(name):
    assert score(name, "hmm") >= PEERS[name][0] - 0.5


@pytest.mark.parametrize("name", PEERS)
def test_crf_keeps_up_with_crfsuite(name):
    assert score(name, "crf") >= PEERS[name][1]


def test_auto_beats_the_best_peer_and_is_calibrated():
    savings, errors = [], []
    for name, corpus in CORPORA.items():
        model = taggers.train(corpus.train)
        test = Examples.of(corpus.test).over(model.tags)
        ranked = model.predict(test.text)
        right = ranked.labels[:, 0] == test.labels
        savings.append(1 - (100 - round(100 * right.mean(), 2)) / (100 - max(PEERS[name])))
        errors.append(calibration_error(ranked.probabilities[:, 0], right))
    assert min(savings) >= 0
    assert sum(savings) / len(savings) >= 0.10
    assert sum(errors) / len(errors) <= 0.03


@pytest.mark.parametrize("name", PEERS)
def test_auto_leads_hmm_on_a_few_sentences(name):
    assert sizes.lead_over_hmm(CORPORA[name].train, 300) > 0


@pytest.mark.parametrize("name", ["Punjabi UPOS", "Marathi XPOS"])
def test_a_project_makes_the_hmm_as_sure_as_it_is_right(name):
    assert abs(sizes.overconfidence(CORPORA[name].train, 1000, "hmm", calibrated=True)) < 0.035


def test_a_young_model_knows_roughly_how_right_the_corpus_is():
    gaps = []
    for name in effort.NAMES:
        gold = Examples.of(CORPORA[name].train[:250])
        result = replay({UPOS: gold}, Recipe(), target=0.7)
        predictions = result.predictions.rescored(np.arange(gold.text.sentence_count))
        gaps.append(abs(predictions.expected_accuracy - result.curve[-1].accuracy))
    assert np.mean(gaps) < 0.08


def test_croatian_is_98_percent_right_after_145_seconds_per_100_words_if_reading_is_free():
    gold = Examples.of(CORPORA["Croatian UPOS"].train)
    result = replay({UPOS: gold}, Recipe())
    assert result.curve[-1].accuracy >= 0.98
    assert result.seconds(costs=Costs(reading=0)) <= 145


def test_an_annotator_who_errs_reaches_98_percent_and_the_estimate_knows_when():
    gold = Examples.of(opening(CORPORA["Croatian UPOS"].train, 5000))
    result, _, gap = erring.to_the_goal(gold, STANDARD)
    assert erring.seconds(result) < 560
    assert abs(gap) <= 0.015


def test_sindhis_estimate_is_within_2_points_from_80_percent_on():
    run = stages.by_sheets(Examples.of(CORPORA["Sindhi UPOS"].train), sheet=0.02)
    assert max(map(abs, standing.gaps(run))) <= 2
    assert 0.5 < standing.time_ratio(run, 0.9) < 2


def test_check_finds_planted_errors():
    assert suspects.precision(CORPORA["Croatian UPOS"].train, seed=1) >= 0.8


def test_check_questions_few_of_the_right_answers_in_a_young_project():
    alarmed, caught = suspects.after_review(CORPORA["Sindhi UPOS"].train, seeds=3)
    assert alarmed < 0.05
    assert caught > 0.5


def test_the_encoder_agrees_with_xlm_r():
    """The figures are from the Transformers library: 32 times the mean of hidden states 4 to 9."""
    pretrained.provide()
    expected = [
        [2, -1, 4, 2, 5, 24, 6, -52],
        [5, 0, -2, 3, 7, -4, 0, -29],
        [1, -1, 5, 8, 13, -14, 5, -24],
        [7, -2, 1, -9, 9, 0, -2, -20],
    ]
    (rows,) = Encoder(files.folder()).encode([["Ducks", "ਪਾਣੀ", "žubori", "."]])
    assert np.abs(rows[:, :8] - expected).max() <= 1


def test_the_pretrained_model_saves_time_in_punjabi():
    pretrained.provide()
    gold = Examples.of(CORPORA["Punjabi UPOS"].train)
    warned = []
    result = replay(
        {UPOS: gold},
        Recipe(vectors=incremental.read_whole(gold.text)),
        watch=lambda predictions: warned.append(predictions.encoder_is_useless),
    )
    assert result.seconds() < 320
    assert set(warned) == {False}
