"""Learning, questions, sheets, audits and simulation."""

import csv
import time

import numpy as np
import pytest
from samples import TAGGED, at, fill, pairs, tags, up_to_rounding
from test_as_people_save import TABLE_WAYS, WAYS

from annotator.bootstrap import audit, learner, questions, recipe, sheets, simulation, worker
from annotator.bootstrap.agenda import Agenda
from annotator.bootstrap.learner import Learner, Recipe
from annotator.corpus.sentence import Source
from annotator.errors import UserError
from annotator.project import accuracy, answers, restructuring
from annotator.project.history import Place
from taggers.text import Examples

RAW = "We see the žuta kuća. The duck sees a čaj. A duck sleeps."


@pytest.fixture
def started(project):
    return fill(fill(project, TAGGED), RAW, "raw.txt")


def wait(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_an_empty_project_asks_about_its_commonest_form_first(project):
    outlook = recipe.fresh_outlook(fill(project, "One x two x three x four. Five y six y."))
    first, second = questions.choose(outlook, 2)
    assert [outlook.snapshot.words.form(each.position) for each in (first, second)] == ["x", "."]


def test_questions_are_open_words_and_none_comes_twice(started):
    outlook = recipe.fresh_outlook(started)
    asked = [
        position
        for each in questions.choose(outlook, 100)
        for position in (each.position, *each.companions)
    ]
    assert sorted(asked) == np.flatnonzero(outlook.open).tolist()


def test_an_undone_answer_is_unlearned(started):
    learner, words = Learner(started.snapshot(), Recipe()), ["the", "čaj", "."]
    learner.retrain()
    before = learner.outlook.model.candidates(words)
    answers.confirm(started, {at(started, 6, 4): "ADJ"})
    learner.update(started.snapshot())
    assert learner.outlook.model.tag(words)[1] == "ADJ"
    assert 0 < learner.lag() < 1
    started.undo()
    learner.update(started.snapshot())
    assert learner.lag() >= 1
    learner.retrain()
    assert learner.outlook.model.candidates(words) == up_to_rounding(before)


def test_a_new_tag_calls_for_retraining_and_other_answers_are_learned_meanwhile(started):
    learner = Learner(started.snapshot(), Recipe())
    learner.retrain()
    for place, tag in ((at(started, 7, 0), "NEW"), (at(started, 6, 4), "ADJ")):
        answers.confirm(started, {place: tag})
        learner.update(started.snapshot())
        assert learner.lag() >= 1
    assert learner.outlook.model.tag(["the", "čaj", "."])[1] == "ADJ"


def test_an_update_copes_when_every_known_tag_was_replaced(project):
    fill(project, "a/X b/_\n")
    learner = Learner(project.snapshot(), Recipe())
    learner.retrain()
    answers.confirm(project, {at(project, 0, 0): "Y"})
    learner.update(project.snapshot())
    learner.retrain()
    assert learner.outlook.model.tag(["a", "b"]) == ["Y", "Y"]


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


def test_the_old_model_serves_when_retraining_fails(started, monkeypatch):
    running = worker.Worker(started, lambda: None)
    try:
        wait(lambda: not running.report.busy and running.report.outlook.model.name == "auto")
        monkeypatch.setattr(
            learner, "train", lambda *arguments: (_ for _ in ()).throw(UserError("no memory"))
        )
        answers.confirm(started, {at(started, 5, 0): "NEW"})
        wait(lambda: running.report.failure)
        assert (running.report.failure, running.report.outlook.model.tag(["the"])) == (
            "no memory",
            ["DET"],
        )
        monkeypatch.undo()
        answers.confirm(started, {at(started, 5, 1): "VERB"})
        wait(lambda: not running.report.failure and "NEW" in running.report.outlook.model.tags)
    finally:
        running.stop()


def test_the_hmm_serves_while_the_kernels_compile(started, monkeypatch):
    monkeypatch.setattr(worker, "KERNELS", kernels := worker.Kernels())
    monkeypatch.setattr(kernels, "start", lambda: None)
    running = worker.Worker(started, lambda: None)
    try:
        wait(lambda: not running.report.busy)
        assert running.report.outlook.model.name == "hmm"
        kernels.ready.set()
        wait(lambda: running.report.outlook.model.name == "auto")
    finally:
        running.stop()


def test_closing_stops_a_training_that_would_never_end(started, monkeypatch):
    began = []

    def endless(examples, tagger, settings, progress):
        while True:
            began.append(progress(0.5))
            time.sleep(0.001)

    monkeypatch.setattr(learner, "train", endless)
    running = worker.Worker(started, lambda: None)
    wait(lambda: began)
    running.stop()
    assert not running.report.failure


def test_a_damaged_model_is_retrained(started, monkeypatch):
    monkeypatch.setattr(worker, "_WORTH_CACHING", 0)
    recipe.cache_path(started).write_bytes(b"PK damaged")
    running = worker.Worker(started, lambda: None)
    wait(lambda: not running.report.busy and running.report.outlook.model.name == "auto")
    running.stop()
    assert not running.report.failure


def answered_sheet(project, path):
    sheets.ask(project, recipe.fresh_outlook(project), 100, path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert tuple(rows[0]) == sheets.HEADER
    return "".join(",".join(row) + "noun" * (row[4] in ("kuća", "čaj")) + "\n" for row in rows)


@pytest.mark.parametrize("way", [each for each in WAYS | TABLE_WAYS if each != "spaces for tabs"])
def test_a_sheet_is_read_however_it_was_saved(started, write, tmp_path, way):
    text = answered_sheet(started, tmp_path / "q.csv")
    result = sheets.answer(started, write("a.csv", (WAYS | TABLE_WAYS)[way](text)))
    assert (result.confirmed, result.problems) == (2, [])
    assert tags(started, 5) == ["", "", "", "", "NOUN", ""]


def test_rows_that_no_longer_match_are_reported_and_not_applied(started, write, tmp_path):
    path = write("a.csv", answered_sheet(started, tmp_path / "q.csv"))
    restructuring.retype(started, at(started, 5, 1), "paint")
    result = sheets.answer(started, path)
    assert result.confirmed == len(result.problems) == 1
    assert "a.csv, line" in result.problems[0]
    assert not any(tags(started, 5))


def test_an_audit_scores_the_suggestions_as_they_were_when_drawn(started):
    audit.start(started, recipe.fresh_outlook(started), size=10, seed=1)
    sample = accuracy.sample(started)
    assert {started.state(place.sentence).sources[place.word] for place, _, _ in sample} == {
        Source.NONE
    }
    assert accuracy.audited(started) is None
    answers.confirm(
        started,
        {place: "WRONG" if index < 2 else tag for index, (place, _, tag) in enumerate(sample)},
    )
    found = accuracy.audited(started)
    assert found.low < found.accuracy < found.high
    assert (found.accuracy, audit.waiting(started)) == (pytest.approx(1 - 0.2 * 16 / 39), [])


def test_a_paused_audit_counts_past_a_skip_but_not_hard_words_answered_elsewhere(started):
    audit.start(started, recipe.fresh_outlook(started), size=16, seed=1)
    sample = accuracy.sample(started)
    assert audit.waiting(started) == [place for place, _, _ in sample]
    answers.confirm(started, {place: tag for place, _, tag in sample[:3] + sample[4:10]})
    paused = accuracy.audited(started)
    assert (paused.answered, paused.errors) == (9, 0)
    answers.confirm(started, {sample[12][0]: "WRONG", sample[15][0]: "WRONG"})
    assert accuracy.audited(started) == paused


def test_the_interval_is_wilsons():
    assert accuracy.estimate(10, 100, 5000, 5000)[:3] == pytest.approx(
        (0.9, 0.8256, 0.9448), abs=1e-4
    )


@pytest.mark.parametrize("strategy", simulation.STRATEGIES)
def test_in_a_simulation_gold_tags_reach_the_model_only_as_answers(strategy):
    noise = np.random.default_rng(0).choice(list("ABCD"), (60, 5)).tolist()
    gold = Examples.of(
        [[(f"w{row}x{at}", tag) for at, tag in enumerate(each)] for row, each in enumerate(noise)]
    )
    replay = simulation.replay(gold, Recipe(), strategy)
    end = replay.curve[-1]
    assert end.looked_at == np.count_nonzero(replay.outlook.snapshot.sources) > 0.9 * replay.words
    assert end.keystrokes > end.corrections > end.looked_at / 2


def test_a_regular_text_takes_few_answers():
    assert simulation.replay(Examples.of(pairs(TAGGED) * 40), Recipe()).curve[-1].looked_at < 90
