"""Choosing the next questions."""

import numpy as np
import pytest
from samples import TAGGED

from annotator.corpus.layers import LEMMA, UPOS
from annotator.learning.training import recipe
from annotator.project.storage.history import Place
from annotator.review import sheets, visits
from annotator.review.effort import Costs
from annotator.review.queues.agenda import Agenda

# Each layer of tags keeps some doubt for values not yet seen, so with many, no word here is sure.
with_one_layer_of_tags = pytest.mark.parametrize("project", [(UPOS,), (UPOS, LEMMA)], indirect=True)


def asked_forms(predictions, planned):
    text = predictions.snapshot.text
    return [[text.sentence(visit.row)[word] for word in visit.words] for visit in planned]


def test_the_first_visit_has_the_commonest_forms_and_asks_each_once(project, fill):
    predictions = recipe.fresh_predictions(fill(project, "one two\n\nx y x\n\n" + "x\n\ny\n\n" * 9))
    assert asked_forms(predictions, visits.plan(predictions, 4)) == [["x", "y"], ["one", "two"]]


@with_one_layer_of_tags
def test_a_visit_leaves_out_the_words_that_the_model_is_sure_of(project, fill):
    nouns = "".join(
        f"the/DET n{number}/NOUN sees/VERB a/DET cat/NOUN ./PUNCT\n" for number in range(200)
    )
    fill(fill(project, TAGGED * 20 + nouns), "the žuta cat sees a čaj .", "raw.txt")
    predictions = recipe.fresh_predictions(project)
    first_looks = [visit for visit in visits.upcoming(predictions) if not visit.second_looks]
    ((*forms,),) = asked_forms(predictions, first_looks)
    assert "žuta" in forms
    assert not {"the", "a", "."} & set(forms)


@pytest.mark.parametrize("count", [1, 5, 11, 100])
def test_a_sheet_has_open_words_a_sentence_at_a_time_in_word_order(started, count):
    predictions = recipe.fresh_predictions(started)
    positions = sheets.questions(predictions, count)
    assert len(set(positions)) == len(positions) == min(count, predictions.open.sum())
    assert predictions.open[positions].all()
    rows = predictions.snapshot.text.sentence_of(positions)
    assert np.count_nonzero(np.diff(rows)) == len(set(rows)) - 1
    assert (np.diff(positions)[np.diff(rows) == 0] > 0).all()


@with_one_layer_of_tags
def test_in_a_long_text_the_doubtful_sentence_is_still_found(project, monkeypatch, fill):
    monkeypatch.setattr(visits, "_POOL_WORDS", 50)
    known = "a cat sleeps .\n\n" * 100
    fill(fill(project, TAGGED * 5), f"{known}žuta čaj kuća\n\n{known}", "raw.txt")
    predictions = recipe.fresh_predictions(project)
    assert len(visits.Pool(predictions, 50).rows) < 20
    assert visits.plan(predictions, 1)[0].row == 125


def test_a_correction_adds_doubtful_neighbours_and_drops_settled_ones():
    visit = visits.Visit(0, (1, 2, 7), np.full(9, 0.2))
    doubts = [0.5, 0, 0.1, 0.3, 0.9, 0, 0, 0.1, 0]
    assert visit.after_correction(1, [2, 7], doubts) == [0, 3, 7]


def test_a_skipped_word_comes_back_later():
    agenda = Agenda()
    queue = [Place(n, 0) for n in range(40)]
    done = set()
    order = []
    agenda.leave(queue[0], skipped=True)
    while place := agenda.next(queue, lambda each: each not in done):
        done.add(place)
        order.append(place)
        agenda.leave(place, skipped=False)
    assert 10 < order.index(queue[0]) < 39


def test_the_first_visit_is_short_even_in_a_long_sentence(project, fill):
    predictions = recipe.fresh_predictions(
        fill(project, " ".join("w" * size for size in range(1, 60)))
    )
    assert len(visits.upcoming(predictions)[0].words) == 8


def test_reading_time_turns_visits_from_a_long_sentence_to_a_short_one(project, fill):
    predictions = recipe.fresh_predictions(fill(project, "x y z " * 40 + "\n\nx y\n"))
    first = [visits.plan(predictions, 1, costs=Costs(reading=each))[0].row for each in (0, 0.5)]
    assert first == [0, 1]


def test_if_reading_a_word_takes_as_long_as_judging_it_a_visit_asks_all(project, fill):
    predictions = recipe.fresh_predictions(fill(project, "x y z " * 10))
    (visit,) = visits.plan(predictions, 100, costs=Costs(reading=3.8))
    assert visit.words == tuple(range(30))
