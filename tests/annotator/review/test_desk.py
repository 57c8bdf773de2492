"""Review without a window."""

import numpy as np
import pytest
from samples import at, fill

from annotator.learning.training.recipe import fresh_predictions
from annotator.learning.training.worker import Report
from annotator.review.controller import ReviewController
from annotator.review.session import AnnotationSession
from annotator.review.visits import Visit, upcoming


@pytest.fixture
def sitting(started):
    return AnnotationSession(started)


def report(sitting, *visits):
    """What the worker would publish; or these visits, as a row and its words."""
    predictions = fresh_predictions(sitting.project)
    sizes = np.diff(predictions.snapshot.text.starts)
    given = [Visit(row, words, np.zeros(sizes[row])) for row, words in visits]
    sitting.take(Report(predictions, tuple(given or upcoming(predictions))))


def opened(sitting, *visits):
    report(sitting, *visits)
    desk = ReviewController(sitting)
    desk.ask_next()
    return desk


def test_answering_every_question_tags_the_corpus(sitting, started):
    desk = opened(sitting)
    while desk.asked:
        desk.answer(desk.asked, "NOUN")
        report(sitting)
        desk.resume()
    assert started.outline.decided.sum() == started.outline.words.sum()


def test_a_skipped_word_stays_open_and_going_back_returns_to_it(sitting):
    desk = opened(sitting)
    first = desk.asked
    desk.skip()
    assert desk.asked != first
    assert desk.queue.waiting(first)
    desk.go_back()
    assert desk.asked == first


def test_a_visit_is_finished_before_a_newer_plan_is_followed(sitting, started):
    desk = opened(sitting, (6, (0, 4)))
    assert desk.visit == [at(started, 6, 0), at(started, 6, 4)]
    report(sitting, (5, (3,)))
    desk.answer(desk.asked, "DET")
    assert desk.visit == [at(started, 6, 4)]
    desk.answer(desk.asked, "NOUN")
    assert desk.asked == at(started, 5, 3)


@pytest.mark.parametrize(("tag", "asked_next"), [("DET", []), ("VERB", [1, 2])])
def test_only_a_correction_has_the_neighbours_looked_at_again(sitting, tag, asked_next):
    desk = opened(sitting, (6, (0,)))
    desk.answer(desk.asked, tag)
    assert [place.word for place in desk.visit] == asked_next


def test_a_form_just_answered_is_not_asked_again_before_the_model_has_learned_it(project):
    sitting = AnnotationSession(fill(project, "yak\n\nyak\n\nduck\n"))
    desk, order = opened(sitting, (0, (0,)), (1, (0,)), (2, (0,))), []
    while desk.asked:
        order.append(project.outline.row(desk.asked.sentence))
        desk.answer(desk.asked, "NOUN")
    assert order == [0, 2, 1]
