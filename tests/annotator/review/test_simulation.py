"""Replaying annotation against gold tags."""

import json
from dataclasses import replace

import numpy as np
import pytest
from samples import TAGGED, pairs

from annotator.corpus.layers import UPOS
from annotator.learning.training.learner import Recipe
from annotator.review.effort import Costs
from annotator.review.simulation.annotator import Person
from annotator.review.simulation.replay import STRATEGIES, blank_snapshot, replay
from taggers.data.text import Examples


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_in_a_simulation_gold_tags_reach_the_model_only_as_answers(strategy):
    noise = np.random.default_rng(0).choice(list("ABCD"), (60, 5)).tolist()
    gold = Examples.of(
        [[(f"w{row}x{at}", tag) for at, tag in enumerate(each)] for row, each in enumerate(noise)]
    )
    run = replay({UPOS: gold}, Recipe(), strategy)
    end = run.curve[-1]
    answered = np.count_nonzero(run.predictions.snapshot.sources)
    assert end.looked_at - end.second_looks == answered > 0.9 * run.words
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
    run = replay({UPOS: gold}, Recipe(), "from-the-top", 1, 1000, people=[Person(slips=0.1)])
    assert 0.86 < run.curve[-1].accuracy < 0.94


def test_the_words_of_an_opened_sentence_that_are_not_judged_cost_their_reading():
    gold = Examples.of([[("a", "A")] * 10])
    run = replay({UPOS: gold}, Recipe(), target=1, batch=1)
    assert (run.curve[-1].looked_at, run.curve[-1].only_read) == (1, 9)
    assert run.seconds() - run.seconds(costs=Costs(reading=0)) == pytest.approx(10 * 9 * 0.5)


def test_second_looks_mend_slips_but_not_convictions():
    gold = Examples.of(pairs(TAGGED) * 15)
    blank = blank_snapshot({UPOS: gold}, Recipe())
    labels = gold.labels.copy()
    labels[1::46] = (labels[1::46] + 1) % len(gold.tags)
    start = replace(blank, layers={UPOS: blank[UPOS].importing(labels)})

    def is_settled(predictions):
        return not len(predictions.snapshot.conflicts)

    def end(person):
        how = {"people": [person], "start": start, "until": is_settled}
        return replay({UPOS: gold}, Recipe(), "visits", 1, 200, **how).curve[-1]

    mended, convinced = end(Person()), end(Person(beliefs={UPOS: labels}))
    assert (mended.accuracy, mended.settled) == (1, 8)
    assert convinced.accuracy == pytest.approx(1 - 8 / 345)


def test_the_command_charges_for_reading_only_when_told_to(run, write):
    gold = write("gold.txt", TAGGED * 3)
    plain = json.loads(run("simulate", gold, "--json").out)
    assert "second_looks" not in plain
    free = Costs(reading=0).seconds(
        plain["sentences_opened"], plain["looked_at"], plain["corrections"]
    )
    assert plain["seconds"] == pytest.approx(100 * free / 69)
    slower = json.loads(run("simulate", gold, "--reading", "0.5", "--json").out)
    assert slower["seconds"] == pytest.approx(100 * (free + 0.5 * slower["only_read"]) / 69)
    assert slower["only_read"] > 0


def test_a_wholly_anchored_annotator_corrects_no_suggestion():
    gold = Examples.of([[("a", "A")]] * 10 + [[("a", "B")]] * 10)
    run = replay({UPOS: gold}, Recipe(), "from-the-top", 1, 10, people=[Person(anchoring=1)])
    assert run.curve[-1].accuracy == 0.5
