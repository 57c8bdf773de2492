"""Audits and their intervals."""

import time

import pytest
import samples
from samples import RAW, at

from annotator.corpus.layers import UPOS
from annotator.corpus.sentence import Source
from annotator.learning.suggestions.sentences import suggest
from annotator.learning.training import recipe
from annotator.project import accuracy
from annotator.project.edits import answers, restructuring, tagsets
from annotator.quality import report
from annotator.review.controller import ReviewController
from annotator.review.queues import audit
from annotator.review.session import AnnotationSession


def drawn(project, size=200):
    audit.start(project, recipe.fresh_predictions(project), size, seed=1)
    return accuracy.sample(project)


def audited(project, size=200, wrong=0):
    """The first answers differ from the suggestions."""
    for word in drawn(project, size):
        audit.answer(
            project, word.place, word.tested | ({UPOS: "WRONG"} if word.turn < wrong else {})
        )
    return accuracy.audited(project)


def conllu(form, tag, note="_"):
    return f"1\t{form}\t_\t{tag}\t_\t_\t_\t_\t_\t{note}\n\n"


def test_an_audit_scores_the_suggestions_as_they_were_when_drawn(started):
    found = audited(started, size=10, wrong=2)
    assert found.low < found.accuracy < found.high
    assert (found.accuracy, found.left, found.stale) == (pytest.approx(1 - 0.2 * 16 / 39), 0, "")
    assert "23 of 39 words decided" in found.describes


def test_a_word_confirmed_with_its_suggestion_in_view_is_asked_again_and_blind(started, analysis):
    sample = drawn(started)
    answers.confirm(started, {word.place: word.tested for word in sample})
    assert accuracy.audited(started) is None
    controller = ReviewController(session := AnnotationSession(started))
    controller.audit.running = True
    controller.turn_to(controller.audit)
    for word in sample:
        assert controller.asked == word.place
        assert not any(session.shown(word.place.sentence, blind=True)[UPOS].values)
        controller.answer(word.place, analysis(word.place, "WRONG"))
        assert started.state(word.place.sentence)[UPOS].values[word.place.word] == word.tested[UPOS]
    assert accuracy.audited(started).accuracy == pytest.approx(23 / 39)


def test_a_conflict_is_not_right(started):
    sentence = at(started, 0, 0).sentence
    with started.action("Disagree"):
        started.store.run(
            "INSERT INTO tags VALUES (?, 0, 0, 'other', 0, 'X', ?, 0, 0)",
            sentence,
            Source.CONFIRMED.value,
        )
    assert audited(started)[:3] == pytest.approx([38 / 39] * 3)


def test_harvested_tags_are_put_to_the_test(started, fill):
    fill(started, conllu("dog", "X", "Harvested=UPOS"), "harvested.conllu")
    for word in drawn(started):
        harvested = word.tested[UPOS] == "X"
        audit.answer(started, word.place, word.tested | ({UPOS: "NOUN"} if harvested else {}))
    assert accuracy.audited(started).accuracy == pytest.approx(39 / 40)


def test_a_word_with_no_suggestion_is_not_right(started, monkeypatch, analysis):
    monkeypatch.setattr(audit, "suggest", lambda _, states, layers: suggest(None, states, layers))
    for word in drawn(started):
        audit.answer(started, word.place, analysis(word.place, "NOUN"))
    assert accuracy.audited(started).errors == 16


def test_a_few_answers_give_no_figure_and_a_skipped_word_is_not_right(started, fill):
    sample = drawn(fill(started, RAW * 3, "more.txt"))
    for word in sample[1:31]:
        assert accuracy.audited(started) is None
        audit.answer(started, word.place, word.tested)
    found = accuracy.audited(started)
    assert (found.answered, found.errors, found.left) == (31, 1, len(sample) - 30)


def test_undo_takes_back_an_answer_with_its_tag(started, analysis):
    place = drawn(started)[0].place
    audit.answer(started, place, analysis(place, "NOUN"))
    assert started.state(place.sentence)[UPOS].values[place.word] == "NOUN"
    started.undo()
    assert started.state(place.sentence)[UPOS].values[place.word] == ""
    assert audit.waiting(started)[0] == place


def test_renames_edits_and_second_thoughts_do_not_flatter_the_result(started):
    found = audited(started, wrong=1)
    first = accuracy.sample(started)[0]
    tagsets.rename_tag(started, "NOUN", "0")
    tagsets.rename_tag(started, "0", "NOUN")
    assert accuracy.audited(started) == found
    answers.confirm(started, {first.place: first.tested})
    restructuring.insert_word(started, first.place, "new")
    assert accuracy.audited(started)[:5] == found[:5]
    restructuring.delete_word(started, accuracy.sample(started)[0].place)
    assert accuracy.audited(started).low <= found.low


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda project: samples.fill(project, "More text.", "more.txt"), "Text was added"),
        (lambda project: restructuring.delete_sentence(project, 1), "Text was added or removed"),
        (lambda project: recipe.choose_pretrained(project, True), "The tagger"),
        (lambda project: tagsets.rename_tag(project, "NOUN", "VERB"), "merged"),
        (lambda project: answers.confirm(project, {at(project, 0, 0): {UPOS: "X"}}), "retagged"),
    ],
)
def test_a_result_goes_stale_until_the_change_is_undone(started, monkeypatch, change, reason):
    later = time.time() + 60
    monkeypatch.setattr(time, "time", lambda: later)
    assert not audited(started).stale
    change(started)
    assert reason in accuracy.audited(started).stale
    assert "Out of date" in report.page(started)
    started.undo()
    assert not accuracy.audited(started).stale


def test_an_audit_that_did_not_record_blindness_certifies_nothing(started):
    with started.action("An older audit"):
        answers.put_mark(
            started, at(started, 0, 0), "audit", started.state(1)[UPOS].values[0], UPOS
        )
        started.change_settings(audit={"words": 39, "undecided": 16, "time": 0})
    assert (accuracy.audited(started), audit.waiting(started)) == (None, [])
    assert "cannot be told to be blind" in report.page(started)


def test_the_report_states_the_models_share_and_the_audited_accuracy(started):
    audited(started, size=10, wrong=2)
    page = report.page(started)
    assert "15.4%</strong> of the words (6 of 39) are tagged by a model" in page
    assert "91.8%</strong> of the words had the right tag" in page


def test_the_interval_is_wilsons():
    assert accuracy.estimate(10, 100, 5000, 5000)[:3] == pytest.approx(
        (0.9, 0.8256, 0.9448), abs=1e-4
    )
