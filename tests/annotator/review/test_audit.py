"""Audits and their intervals."""

import time

import numpy as np
import pytest
import samples
from samples import RAW, at, tags

from annotator.corpus.layers import UPOS
from annotator.corpus.sentence import Source
from annotator.errors import UserError
from annotator.learning.suggestions.corpus import CorpusPredictions
from annotator.learning.training import recipe
from annotator.project import accuracy, audit_wording
from annotator.project.edits import answers, restructuring, tagsets
from annotator.quality import report
from annotator.review.controller import ReviewController
from annotator.review.queues import audit
from annotator.review.session import AnnotationSession
from taggers.data.text import Text


def drawn(project, size=200, predictions=None):
    audit.start(project, predictions or recipe.fresh_predictions(project), size, seed=1)
    return accuracy.sample(project)


def correct(project, word, values):
    """Answer differently, and stand by it."""
    audit.answer(project, word.place, word.tested | values)
    audit.answer(project, word.place, values, settling=True)


def audited(project, size=200, wrong=0):
    """The first words are found wrong."""
    for word in drawn(project, size):
        if word.turn < wrong:
            correct(project, word, {UPOS: "WRONG"})
        else:
            audit.answer(project, word.place, word.tested)
    return accuracy.audited(project)


def tag_at(project, place):
    return project.state(place.sentence)[UPOS].values[place.word]


def auditing(project):
    controller = ReviewController(AnnotationSession(project))
    controller.audit.resume()
    controller.turn_to(controller.audit)
    return controller


def wording(project):
    return " ".join([audit_wording.headline(project), *audit_wording.statement(project)])


def conllu(form, tag, note="_"):
    return f"1\t{form}\t_\t{tag}\t_\t_\t_\t_\t_\t{note}\n\n"


def test_the_figure_is_the_share_of_the_sample_that_was_right_and_the_wording_adds_up(started):
    found = audited(started, size=10, wrong=2)
    assert found.low < found.accuracy < found.high
    assert (found.accuracy, found.left, found.stale) == (pytest.approx(0.8), 0, "")
    assert wording(started).startswith("80.0% right, between")
    for part in ("Of 10 words", "8 were right and 2 wrong", "23 of 39 words decided"):
        assert part in wording(started)
    assert "98% is not reached" in wording(started)


def test_careless_answers_lower_the_figure_and_are_laid_at_their_authors_door(started, analysis):
    careless = {at(started, 5, word): analysis(at(started, 5, word), "X") for word in range(4)}
    answers.confirm(started, careless, annotator="Ben")
    started.annotator = "Ana"
    for word in drawn(started):
        if word.place in careless:
            correct(started, word, {UPOS: "NOUN"})
        else:
            audit.answer(started, word.place, word.tested)
    assert accuracy.audited(started).accuracy == pytest.approx(35 / 39)
    by_origin = {origin.caption: own for origin, own in accuracy.by_origin(started).items()}
    assert by_origin["answered by Ben"][3:5] == (4, 4)
    assert by_origin["suggested by the model"][3:5] == (12, 0)
    assert by_origin["suggested by the model"].low < 0.8
    assert {(each.place, each.tested, each.right) for each in accuracy.errors(started)} == {
        (place, "X", "NOUN") for place in careless
    }
    assert tags(started, 5)[:4] == ["NOUN"] * 4
    assert "Audited by Ana. No auditor’s name" in wording(started)
    assert not accuracy.staleness(started)


def test_it_says_that_the_auditor_also_annotated(started, analysis):
    answers.confirm(started, {at(started, 5, 0): analysis(at(started, 5, 0), "PRON")})
    audited(started, size=3)
    assert f"{started.annotator} also annotated" in wording(started)


def test_imported_words_are_audited_with_no_model(project, fill):
    fill(project, samples.TAGGED)
    sample = drawn(project, predictions=CorpusPredictions.blank(project.snapshot()))
    assert len(sample) == 23
    assert all(word.tested[UPOS] == tag_at(project, word.place) for word in sample)
    assert {word.checks[UPOS].origins[0].source for word in sample} == {Source.IMPORTED}


def test_a_text_with_no_tags_has_nothing_to_audit(project, fill):
    with pytest.raises(UserError, match="nothing to audit"):
        drawn(fill(project, RAW))


def test_differences_come_last_and_only_the_settled_value_enters_the_corpus(started):
    sample = drawn(started)
    slipped, wrong = [word for word in sample if tag_at(started, word.place)][:2]
    controller = auditing(started)
    for word in sample:
        assert (controller.asked, controller.audit.rivals(word.place)) == (word.place, [])
        controller.answer(
            word.place, word.tested | ({UPOS: "X"} if word in (slipped, wrong) else {})
        )
    assert [tag_at(started, each.place) == each.tested[UPOS] for each in (slipped, wrong)] == [1, 1]
    assert accuracy.audited(started) is None
    assert "once 2 differences are settled" in wording(started)
    for word, chosen in (slipped, slipped.tested[UPOS]), (wrong, "X"):
        assert (controller.asked, controller.doubted) == (word.place, (UPOS,))
        rivals = controller.audit.rivals(word.place)
        assert {each[UPOS] for each in rivals} == {"X", word.tested[UPOS]}
        controller.answer(word.place, {UPOS: chosen})
        assert tag_at(started, word.place) == chosen
    assert (controller.asked, accuracy.audited(started).errors) == (None, 1)
    assert "taken back there: 1." in wording(started)


def test_a_pause_first_settles_the_differences_so_far(started):
    first = drawn(started)[0]
    controller = auditing(started)
    controller.answer(first.place, first.tested | {UPOS: "X"})
    assert not controller.audit.rivals(first.place)
    controller.audit.pause()
    controller.ask_next()
    controller.answer(controller.asked, {UPOS: "X"})
    assert (controller.asked, tag_at(started, first.place)) == (None, "X")


def test_a_word_retagged_since_the_draw_is_scored_as_it_was_and_left_as_it_is(started):
    word = drawn(started, size=1)[0]
    answers.confirm(started, {word.place: {UPOS: "NEWER"}}, annotator="Ben")
    correct(started, word, {UPOS: "X"})
    assert (accuracy.audited(started).errors, tag_at(started, word.place)) == (1, "NEWER")


def test_a_disputed_word_is_tested_with_the_tag_that_an_export_gives_it(started):
    place = at(started, 0, 0)
    answers.confirm(started, {place: {UPOS: "X"}}, asked={place: answers.Asked(second_look=True)})
    assert audited(started).errors == 0
    check = accuracy.sampled_by_place(started)[place].checks[UPOS]
    assert (check.tested, check.origins[0].source) == ("DET", Source.CONFLICT)
    assert started.state(place.sentence)[UPOS].sources[0] == Source.CONFLICT


def test_harvested_tags_are_put_to_the_test(started, fill):
    fill(started, conllu("dog", "X", "Harvested=UPOS"), "harvested.conllu")
    for word in drawn(started):
        if word.tested[UPOS] == "X":
            correct(started, word, {UPOS: "NOUN"})
        else:
            audit.answer(started, word.place, word.tested)
    assert accuracy.audited(started).accuracy == pytest.approx(39 / 40)
    assert accuracy.by_origin(started)[accuracy.Origin(Source.HARVESTED)].errors == 1


def test_a_word_with_no_suggestion_is_wrong_and_needs_no_settling(started, analysis):
    for word in drawn(started, predictions=CorpusPredictions.blank(started.snapshot())):
        audit.answer(started, word.place, analysis(word.place, word.tested[UPOS] or "NOUN"))
    assert accuracy.audited(started).errors == 16


def test_every_word_has_the_same_chance_and_a_sentences_words_stand_together():
    text, random = Text.of([["a"] * 9, ["b"], ["c"] * 2]), np.random.default_rng(0)
    samples_drawn = [audit.draw(text, 4, random) for _ in range(1500)]
    assert np.bincount(np.concatenate(samples_drawn)) / 1500 == pytest.approx(
        [1 / 3] * 12, abs=0.04
    )
    for each in samples_drawn[:50]:
        sentences = text.sentence_of(each)
        assert np.count_nonzero(np.diff(sentences)) == len(set(sentences)) - 1


def test_a_few_answers_give_no_figure_and_a_skipped_word_is_not_right(started, fill):
    sample = drawn(fill(started, RAW * 3, "more.txt"))
    for word in sample[1:31]:
        assert accuracy.audited(started) is None
        audit.answer(started, word.place, word.tested)
    found = accuracy.audited(started)
    assert (found.answered, found.errors, found.left) == (31, 1, len(sample) - 30)
    assert "Skipped, and counted among the wrong: 1." in wording(started)


def test_undo_takes_back_an_answer_with_its_tag(started):
    word = next(each for each in drawn(started) if not tag_at(started, each.place))
    audit.answer(started, word.place, word.tested)
    assert tag_at(started, word.place) == word.tested[UPOS]
    started.undo()
    assert tag_at(started, word.place) == ""
    assert word.place in audit.waiting(started)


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
@pytest.mark.parametrize("size", [1, 39])
def test_a_result_goes_stale_until_the_change_is_undone(started, monkeypatch, change, reason, size):
    later = time.time() + 60
    monkeypatch.setattr(time, "time", lambda: later)
    assert not audited(started, size).stale
    change(started)
    assert reason in accuracy.audited(started).stale
    assert "Out of date" in wording(started)
    started.undo()
    assert not accuracy.audited(started).stale


def test_an_audit_that_did_not_record_blindness_certifies_nothing(started):
    with started.action("An older audit"):
        answers.put_mark(
            started, at(started, 0, 0), "audit", started.state(1)[UPOS].values[0], UPOS
        )
        started.change_settings(audit={"words": 39, "undecided": 16, "time": 0})
    assert (accuracy.audited(started), audit.waiting(started)) == (None, [])
    assert "cannot be told to be blind" in wording(started)


def test_a_releases_audit_is_described_as_one_of_the_unchecked_words(started):
    with started.action("An audit as format 2 stored it"):
        for turn in range(5):
            place = at(started, 5, turn)
            answers.put_mark(started, place, "audit_turn", f"turn {turn}")
            answers.put_mark(started, place, "audit", "NOUN")
            answers.put_mark(started, place, "audit_answer", "NOUN" if turn else "VERB")
        counts = {"size": 5, "pool": 16, "conflicts": 0, "words": 39, "undecided": 16}
        started.change_settings(audit={"blind": True, "time": 10**9, **counts})
    found = accuracy.audited(started)
    assert (found.accuracy, found.whole) == (pytest.approx(1 - 0.2 * 16 / 39), False)
    assert found.stale
    assert wording(started).startswith("The unchecked words only: 80.0% right")
    assert "4 were right and 1 wrong. Answers and imported tags were not tested" in wording(started)
    assert (accuracy.checks(started), audit.can_go_on(started)) == ([], False)


def test_the_report_states_the_audited_accuracy(started):
    audited(started, size=10, wrong=2)
    assert "80.0%" in report.page(started)
