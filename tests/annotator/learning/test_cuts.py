"""A project learns where its words are."""

import json
import threading
from dataclasses import replace

import numpy as np
import pytest
from samples import at, exported, fill, give_tags
from team import handed

from annotator.corpus.editing import Recut
from annotator.corpus.layers import UPOS
from annotator.errors import UserError
from annotator.learning import cutting
from annotator.learning.cuts import proposals
from annotator.learning.cuts.background import CutWorker
from annotator.learning.cuts.cutter import cutter_of
from annotator.learning.training.recipe import fresh_predictions
from annotator.project import accuracy
from annotator.project.edits import restructuring, splits
from annotator.project.project import Project
from annotator.project.team import merging
from annotator.review import visits
from annotator.review.queues import audit
from annotator.review.status.project_status import NextStep, assess

FRENCH = (
    "Il voit l'avenir. Elle aime l'école. On quitte l'usine. Tu cherches l'entrée. "
    "Nous fermons l'atelier. Il parle d'argent. Vous dormez bien."
)
THAI = "ผมชอบกินข้าวผัดมาก วันนี้อากาศดีมาก เขาไปโรงเรียนทุกวัน ผมไม่ชอบอากาศร้อน\n"


def forms(project, row):
    return project.state(at(project, row, 0).sentence).forms


def recut(project, row, word, typed, length=1, multiword=False):
    place = at(project, row, word)
    change = splits.typed(project, place, length, typed.split(), multiword)
    restructuring.recut(project, {place: change})
    return change


def doubts(project):
    return cutter_of(project).doubts(project)


@pytest.fixture
def french(project):
    recut(fill(project, FRENCH), 0, 2, "l' avenir")
    return project


@pytest.mark.parametrize(
    ("word", "length", "typed", "multiword", "words"),
    [
        (2, 2, "NewYork", False, ["Vino", "del", "New York", ",", "ya"]),
        (3, 2, "Yo rk,", False, ["Vino", "del", "New", "Yo", "rk,", "ya"]),
        (1, 2, "de l Ne w", False, ["Vino", "de", "l", "Ne", "w", "York", ",", "ya"]),
        (1, 1, "de el", False, ["Vino", "de", "el", "New", "York", ",", "ya"]),
        (3, 2, "Yo rk,", True, ["Vino", "del", "New", "Yo", "rk,", "ya"]),
    ],
)
def test_any_recut_keeps_the_text_and_other_tags(project, word, length, typed, multiword, words):
    give_tags(fill(project, "Vino del New York, ya"), {at(project, 0, 5): "ADV"})
    before = exported(project)
    recut(project, 0, word, typed, length, multiword)
    assert forms(project, 0) == words
    assert project.sentence(at(project, 0, 0).sentence).text() == "Vino del New York, ya"
    assert project.state(at(project, 0, 0).sentence)[UPOS].values[-1] == "ADV"
    project.undo()
    assert exported(project) == before


def test_a_multiword_token_is_joined_into_its_written_form_everywhere(project):
    fill(project, "Vino del mar. Del sol. Habla de el rey.")
    found = proposals.like(project, recut(project, 0, 1, "de el"))
    restructuring.recut(project, found.chosen(found.ticks), listed=True)
    found = proposals.like(project, recut(project, 0, 1, "del", length=2))
    assert [each.words for each in found.recuts.values()] == [("Del",)]


def test_a_recut_of_words_that_have_changed_is_refused(french):
    with pytest.raises(UserError, match="has changed"):
        restructuring.recut(french, {at(french, 0, 2): Recut.of(["ab"], "ab", ["a", "b"])})


def test_like_splits_are_offered_and_tagged_words_start_unticked(french):
    give_tags(french, {at(french, 2, 2): "NOUN"})
    found = proposals.like(french, recut(french, 1, 2, "l' école"))
    ticks = {
        each.words: tick for each, tick in zip(found.recuts.values(), found.ticks, strict=True)
    }
    assert ticks["l'", "entrée"]
    assert ticks["d'", "argent"]
    assert not ticks.get(("l'", "usine"))
    before = exported(french)
    restructuring.recut(french, found.chosen(found.ticks), listed=True)
    assert (forms(french, 2)[2], forms(french, 4)[2]) == ("l'usine", "l'")
    french.undo()
    assert exported(french) == before


def test_a_line_that_was_unticked_starts_unticked_the_next_time(french):
    change = recut(french, 1, 2, "l' école")
    found = proposals.like(french, change)
    ticks = found.ticks.copy()
    ticks[0] = False
    restructuring.recut(french, {}, listed=True, declined=found.declined(ticks))
    assert found.ticks.all()
    assert proposals.like(french, change).ticks.tolist() == ticks.tolist()


def test_hits_are_split_after_an_example_or_joined(french):
    snapshot = french.snapshot()
    hits = snapshot.text.starts[1:-1] + 2
    found = splits.after_example(french, snapshot, hits, Recut.of(["l'a"], "l'a", ["l'", "a"]))
    assert [each.words[1] for each in found.recuts.values()] == [
        *("école", "usine", "entrée", "atelier")
    ]
    found = splits.joins(french, snapshot, hits[:1] - [2, 1, -1])
    assert [each.words for each in found.recuts.values()] == [("Elle aime",)]


def test_a_hit_is_not_split_between_a_letter_and_its_vowel_sign(project):
    snapshot = fill(project, "कब कि कल।").snapshot()
    example = Recut.of(["कब"], "कब", ["क", "ब"])
    found = splits.after_example(project, snapshot, np.arange(3), example)
    assert list(found.recuts) == [0, 2]


def test_a_handouts_cuts_teach_the_project_once_they_are_merged(project):
    (path,) = handed(fill(project, FRENCH), "Ana")
    with Project(path) as handout:
        recut(handout, 0, 2, "l' avenir")
        restructuring.keep_cut(handout, at(handout, 2, 2))
    merging.merge(project, [path])
    assert doubts(project).at(project, at(project, 1, 2))
    assert not doubts(project).at(project, at(project, 2, 2))


def test_undo_makes_the_segmenter_forget(french):
    assert cutter_of(french).segmenter(french).words("l'ami") == [["l'", "ami"]]
    french.undo()
    assert cutter_of(french).segmenter(french).words("l'ami") == [["l'ami"]]


def test_a_joined_sentence_teaches(project):
    fill(project, "Ask Ruiz of Coy. Ann knows. It is far. We go on.")
    restructuring.join_sentences(project, at(project, 0, 0).sentence)
    segmenter = cutter_of(project).segmenter(project)
    assert len(segmenter.words("See Coy. Ann is in. It is far.")) == 2


def test_a_later_import_is_cut_as_learned_and_is_no_answer(french, run, write):
    recut(french, 1, 2, "l' école")
    french.close()
    run("import", french.path, write("b.txt", "Voici l'automne."))
    assert "skipped" in run("import", french.path, write("c.txt", FRENCH)).err
    with Project(french.path) as project:
        assert forms(project, 7) == ["Voici", "l'", "automne", "."]
        assert not any(cutting.cut_sentences(project)[7].trusts)


def test_a_question_ends_when_its_word_is_kept_or_tagged_and_follows_an_edit(french):
    found, place = doubts(french), at(french, 1, 2)
    assert found.at(french, place).options[0].words == ("l'", "école")
    restructuring.keep_cut(french, place)
    give_tags(french, {at(french, 2, 2): "NOUN"})
    assert not found.at(french, place)
    assert not found.at(french, at(french, 2, 2))
    assert not doubts(french).by_sentence[place.sentence].questions
    recut(french, 3, 1, "cher ches")
    assert found.at(french, at(french, 3, 3)).options[0].old == ("l'entrée",)


def test_doubtful_cuts_lower_the_estimate_and_are_visited(french):
    give_tags(
        french,
        {at(french, row, word): tag for row in (0, 6) for word, tag in [(0, "PRON"), (1, "VERB")]},
    )
    trusting = fresh_predictions(french)
    doubting = replace(trusting, cuts=doubts(french))
    assert doubting.expected_accuracy < trusting.expected_accuracy
    position = doubting.snapshot.words.position(at(french, 1, 2))
    assert visits.Pool(doubting, 99).doubt[position] > visits.Pool(trusting, 99).doubt[position]


def test_nothing_is_learned_where_nothing_could_differ_from_the_rules(project, monkeypatch):
    monkeypatch.setattr("annotator.learning.cuts.cutter.train_segmenter", None)
    assert not doubts(fill(project, FRENCH))
    project.undo()
    recut(fill(project, "l'avenir/NOUN est/VERB là/ADV\n" * 3), 0, 0, "l' avenir")
    assert not doubts(project)


def test_a_script_without_spaces_starts_with_its_words(run, write):
    for name, text, step in [("t", THAI, NextStep.WORDS), ("f", FRENCH, NextStep.VISITS)]:
        run("new", f"{name}.tagloom")
        run("import", f"{name}.tagloom", write(f"{name}.txt", text))
        assert json.loads(run("status", f"{name}.tagloom", "--json").out)["next_step"] == step


def test_the_background_learns_a_correction(project):
    learned = threading.Event()
    worker = CutWorker(fill(project, FRENCH), learned.set)
    try:
        recut(project, 0, 2, "l' avenir")
        assert learned.wait(60)
        assert worker.doubts.at(project, at(project, 1, 2))
    finally:
        worker.stop()


def test_a_sampled_word_that_is_recut_is_an_error(project):
    fill(project, "an/DET apple/NOUN fell/VERB today/ADV\n" * 10)
    audit.start(project, fresh_predictions(project), 40)
    recut(project, 0, 2, "felltoday", length=2)
    for word in accuracy.sample(project):
        audit.answer(project, word.place, word.tested)
    found = accuracy.audited(project)
    assert (found.errors, found.answered) == (2, 40)


def test_the_finished_corpus_has_x_for_a_token_that_is_not_a_word(project, run):
    restructuring.mark_not_words(fill(project, "So/ADV (.)/NOUN we/PRON\n"), [at(project, 0, 1)])
    project.close()
    run(
        "export",
        project.path,
        out := project.path.with_name("o.conllu"),
        "--tags=all",
        "--unmarked",
    )
    assert "\t(.)\t_\tX\t" in out.read_text("utf-8")


def test_tokens_that_are_not_words_are_never_asked_or_counted_and_are_exported(project):
    fill(project, "So [laughs] we went.\nWe went (.) home.\n")
    places = [at(project, 0, 1), at(project, 1, 2)]
    restructuring.mark_not_words(project, places)
    assert project.state(places[0].sentence).not_words == {1}
    assert not project.snapshot().has_answers
    give_tags(project, {at(project, 0, 2): "PRON", at(project, 0, 3): "VERB"})
    predictions = fresh_predictions(project)
    status = assess(project, predictions)
    assert (status.words, status.decided, predictions.open.sum()) == (8, 2, 6)
    assert "\t[laughs]\t_\t_\t_\t_\t_\t_\t_\tNotWord=Yes\n" in exported(project)
    audit.start(project, predictions, 10)
    assert len(sampled := set(accuracy.sampled_by_place(project))) == 8
    assert not sampled & {*places}
    restructuring.mark_not_words(project, places, marked=False)
    assert project.snapshot().is_open().sum() == 8
