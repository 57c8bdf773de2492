"""Review without a window."""

import numpy as np
import pytest
from samples import at

from annotator.corpus.layers import GLOSS, LEMMA, UPOS
from annotator.corpus.sentence import Source
from annotator.learning.training.recipe import fresh_predictions
from annotator.learning.training.worker import Report
from annotator.project.edits import answers
from annotator.project.storage import opinions
from annotator.project.storage.opinions import Manner, Opinion
from annotator.review.controller import ReviewController
from annotator.review.session import AnnotationSession
from annotator.review.visits import Visit, upcoming


@pytest.fixture
def session(started):
    return AnnotationSession(started)


def report(session, *visits):
    """What the worker would publish; or these visits, as a row and its words."""
    predictions = fresh_predictions(session.project)
    sizes = np.diff(predictions.snapshot.text.starts)
    given = [Visit(row, words, np.zeros(sizes[row])) for row, words in visits]
    session.take(Report(predictions, tuple(given or upcoming(predictions))))


def opened(session, *visits):
    report(session, *visits)
    controller = ReviewController(session)
    controller.ask_next()
    return controller


def test_answering_every_question_tags_the_corpus(session, started, analysis):
    controller = opened(session)
    while controller.asked:
        controller.answer(controller.asked, analysis(controller.asked, "NOUN"))
        report(session)
        controller.resume()
    assert started.outline.decided.sum() == started.outline.words.sum()


def test_a_skipped_word_stays_open_and_going_back_returns_to_it(session):
    controller = opened(session)
    first = controller.asked
    controller.skip()
    assert controller.asked != first
    assert controller.queue.waiting(first)
    controller.go_back()
    assert controller.asked == first


def test_a_visit_is_finished_before_a_newer_plan_is_followed(session, started, analysis):
    controller = opened(session, (6, (0, 4)))
    assert controller.visit == [at(started, 6, 0), at(started, 6, 4)]
    report(session, (5, (3,)))
    controller.answer(controller.asked, analysis(controller.asked, "DET"))
    assert controller.visit == [at(started, 6, 4)]
    controller.answer(controller.asked, analysis(controller.asked, "NOUN"))
    assert controller.asked == at(started, 5, 3)


@pytest.mark.parametrize(("tag", "asked_next"), [("DET", []), ("VERB", [1, 2])])
def test_only_a_correction_has_the_neighbours_looked_at_again(session, tag, asked_next, analysis):
    controller = opened(session, (6, (0,)))
    controller.answer(controller.asked, analysis(controller.asked, tag))
    assert [place.word for place in controller.visit] == asked_next


def test_a_form_just_answered_is_not_asked_again_before_the_model_has_learned_it(
    project, fill, analysis
):
    session = AnnotationSession(fill(project, "yak\n\nyak\n\nduck\n"))
    controller, order = opened(session, (0, (0,)), (1, (0,)), (2, (0,))), []
    while controller.asked:
        order.append(project.outline.row(controller.asked.sentence))
        controller.answer(controller.asked, analysis(controller.asked, "NOUN"))
    assert order == [0, 2, 1]


@pytest.mark.parametrize("layer", [UPOS, LEMMA, GLOSS])
def test_a_conflict_is_asked_and_settled_whether_or_not_its_layer_is_asked(session, started, layer):
    place = at(started, 0, 1)
    answers.confirm(started, {place: {layer: "NOUN"}})
    with started.action("A second opinion", place):
        other = Opinion(*place, layer, "other", 0, "VERB", Source.CONFIRMED, 0)
        opinions.put(started.store, started.settings, [other])
    controller = opened(session)
    controller.turn_to(controller.conflicts)
    assert (controller.asked, controller.doubted) == (place, (layer,))
    controller.answer(place, {layer: "VERB"})
    assert controller.asked is None
    assert started.state(place.sentence)[layer].trusted()[place.word] == "VERB"


def test_a_word_that_was_gone_back_to_is_asked_again_after_an_undo(session, started, analysis):
    controller = opened(session, (6, (0, 4)))
    first = controller.asked
    controller.answer(first, analysis(first, "DET"))
    controller.go_back()
    started.undo()
    controller.resume()
    assert controller.asked == first


def second_look(session, row, word, *others):
    """A visit that looks again at one word, which is the last of its sentence's questions."""
    predictions = fresh_predictions(session.project)
    floors = np.full(len(predictions.snapshot.text.sentence(row)), np.inf)
    visit = Visit(row, (*others, word), floors, second_looks=frozenset({word}))
    session.take(Report(predictions, (visit,)))
    controller = ReviewController(session)
    controller.ask_next()
    return controller


def test_a_second_look_comes_before_the_questions_that_would_show_its_word(
    session, started, analysis
):
    answers.confirm(started, {(place := at(started, 6, 4)): analysis(place, "NOUN")})
    controller = second_look(session, 6, 4, 0)
    assert (controller.asked, controller.hiding) == (place, True)
    controller.answer(place, analysis(place, "NOUN"))
    assert (controller.asked, controller.hiding) == (at(started, 6, 0), False)
    looks = [each for each in started.opinions([place.sentence], UPOS) if each.is_second_look]
    assert [(each.place, each.manner) for each in looks] == [(place, Manner.BLIND)]


def test_a_skipped_second_look_is_not_asked_once_its_word_has_been_seen(session, started, analysis):
    answers.confirm(started, {(place := at(started, 6, 4)): analysis(place, "NOUN")})
    controller = second_look(session, 6, 4, 0)
    controller.skip()
    controller.answer(controller.asked, analysis(controller.asked, "DET"))
    assert controller.asked is None


def test_an_undone_second_look_is_asked_again(session, started, analysis):
    controller = second_look(session, 0, 1)
    controller.answer(place := controller.asked, analysis(place, "NOUN"))
    assert controller.asked is None
    started.undo()
    controller.resume()
    assert (controller.asked, controller.hiding) == (place, True)


def test_a_second_look_that_differs_is_settled_between_both_values(session, started, analysis):
    controller = second_look(session, 0, 1)
    controller.answer(place := controller.asked, analysis(place, "ADV"))
    report(session)
    controller.turn_to(controller.conflicts)
    assert {each[UPOS] for each in controller.queue.rivals(place)} == {"NOUN", "ADV"}
    controller.answer(place, analysis(place, "NOUN"))
    assert started.state(place.sentence)[UPOS].trusted()[place.word] == "NOUN"
    assert Manner.SETTLED in {each.manner for each in started.opinions([place.sentence], UPOS)}
