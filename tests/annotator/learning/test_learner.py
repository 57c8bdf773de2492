"""Learning from answers, and the thread that does it."""

import time

from samples import at, fill, up_to_rounding, wait

from annotator.corpus.layers import UPOS
from annotator.errors import UserError
from annotator.learning.training import recipe, worker
from annotator.learning.training.learner import Learner, Recipe
from annotator.project.edits import answers
from taggers import building


def test_an_undone_answer_is_unlearned(started):
    learner, words = Learner(started.snapshot(), Recipe()), ["the", "čaj", "."]
    learner.retrain()
    before = learner.predictions.model.candidates(words)
    answers.confirm(started, {at(started, 6, 4): {UPOS: "ADJ"}})
    learner.update(started.snapshot())
    assert learner.predictions.model.tag(words)[1] == "ADJ"
    assert 0 < learner.lag() < 1
    started.undo()
    learner.update(started.snapshot())
    assert learner.lag() >= 1
    learner.retrain()
    assert learner.predictions.model.candidates(words) == up_to_rounding(before)


def test_a_new_tag_calls_for_retraining_and_other_answers_are_learned_meanwhile(started):
    learner = Learner(started.snapshot(), Recipe())
    learner.retrain()
    for place, tag in ((at(started, 7, 0), "NEW"), (at(started, 6, 4), "ADJ")):
        answers.confirm(started, {place: {UPOS: tag}})
        learner.update(started.snapshot())
        assert learner.lag() >= 1
    assert learner.predictions.model.tag(["the", "čaj", "."])[1] == "ADJ"


def test_an_update_copes_when_every_known_tag_was_replaced(project):
    fill(project, "a/X b/_\n")
    learner = Learner(project.snapshot(), Recipe())
    learner.retrain()
    answers.confirm(project, {at(project, 0, 0): {UPOS: "Y"}})
    learner.update(project.snapshot())
    learner.retrain()
    assert learner.predictions.model.tag(["a", "b"]) == ["Y", "Y"]


def test_the_old_model_serves_when_retraining_fails(started, monkeypatch):
    running = worker.Worker(started, lambda: None)
    try:
        wait(lambda: not running.report.busy and running.report.predictions.model.name == "auto")
        monkeypatch.setattr(
            building, "_tagger", lambda *arguments: (_ for _ in ()).throw(UserError("no memory"))
        )
        answers.confirm(started, {at(started, 5, 0): {UPOS: "NEW"}})
        wait(lambda: running.report.failure)
        assert (running.report.failure, running.report.predictions.model.tag(["the"])) == (
            "no memory",
            ["DET"],
        )
        monkeypatch.undo()
        answers.confirm(started, {at(started, 5, 1): {UPOS: "VERB"}})
        wait(lambda: not running.report.failure and "NEW" in running.report.predictions.model.tags)
    finally:
        running.stop()


def test_the_hmm_serves_while_the_kernels_compile(started, monkeypatch):
    monkeypatch.setattr(worker, "KERNELS", kernels := worker.Kernels())
    monkeypatch.setattr(kernels, "start", lambda: None)
    running = worker.Worker(started, lambda: None)
    try:
        wait(lambda: not running.report.busy)
        assert running.report.predictions.model.name == "hmm"
        kernels.ready.set()
        wait(lambda: running.report.predictions.model.name == "auto")
    finally:
        running.stop()


def test_closing_stops_a_training_that_would_never_end(started, monkeypatch):
    began = []

    def endless(design, examples, progress):
        while True:
            began.append(progress(0.5))
            time.sleep(0.001)

    monkeypatch.setattr(building, "_tagger", endless)
    running = worker.Worker(started, lambda: None)
    wait(lambda: began)
    running.stop()
    assert not running.report.failure


def test_the_cached_model_tags_as_the_one_that_was_cached(started):
    model, snapshot = recipe.fresh_model(started), started.snapshot()
    recipe.cache_model(started, model, snapshot, lambda share: None)
    cached = recipe.cached_model(started, recipe.recipe_of(started), snapshot)
    assert cached.tag(["the", "yak", "sleeps"]) == model.tag(["the", "yak", "sleeps"])
    assert not recipe.cached_model(started, Recipe("hmm"), snapshot)


def test_a_damaged_model_is_retrained(started, monkeypatch):
    monkeypatch.setattr(worker, "_WORTH_CACHING", 0)
    recipe.cache_path(started).write_bytes(b"PK damaged")
    running = worker.Worker(started, lambda: None)
    wait(lambda: not running.report.busy and running.report.predictions.model.name == "auto")
    running.stop()
    assert not running.report.failure
