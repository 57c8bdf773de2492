"""Replaying annotation against gold tags."""

import numpy as np
import pytest
from samples import TAGGED, pairs

from annotator.corpus.layers import UPOS
from annotator.learning.training.learner import Recipe
from annotator.review.simulation.replay import STRATEGIES, replay
from taggers.data.text import Examples


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_in_a_simulation_gold_tags_reach_the_model_only_as_answers(strategy):
    noise = np.random.default_rng(0).choice(list("ABCD"), (60, 5)).tolist()
    gold = Examples.of(
        [[(f"w{row}x{at}", tag) for at, tag in enumerate(each)] for row, each in enumerate(noise)]
    )
    run = replay({UPOS: gold}, Recipe(), strategy)
    end = run.curve[-1]
    assert end.looked_at == np.count_nonzero(run.predictions.snapshot.sources) > 0.9 * run.words
    assert end.keystrokes > end.corrections > end.looked_at / 2


def test_a_regular_text_takes_few_answers():
    assert replay({UPOS: Examples.of(pairs(TAGGED) * 40)}, Recipe()).curve[-1].looked_at < 90


@pytest.mark.parametrize("strategy", ["from-the-top", "visits"])
def test_time_counts_sentences_opened_words_judged_and_corrections(strategy):
    gold = Examples.of([[("a", "A"), ("b", "B")], [("c", "C"), ("d", "D"), ("e", "E")]])
    run = replay({UPOS: gold}, Recipe(), strategy, target=1, batch=5)
    assert run.curve[-1][:3] == (2, 5, 5)
    assert run.seconds() == pytest.approx(20 * (2 * 12.6 + 5 * 3.8 + 5 * 5.4))


def test_an_erring_annotator_leaves_that_share_wrong():
    gold = Examples.of(pairs(TAGGED) * 40)
    run = replay({UPOS: gold}, Recipe(), "from-the-top", 1, 1000, error_rate=0.1)
    assert 0.86 < run.curve[-1].accuracy < 0.94
