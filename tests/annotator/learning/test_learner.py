"""Learning from answers, and the thread that does it."""

import time

import numpy as np
import pytest
from samples import at, fill, up_to_rounding, wait

from annotator.corpus.layers import UPOS
from annotator.errors import UserError
from annotator.learning.suggestions.sentences import best_values, suggest
from annotator.learning.training import recipe, worker
from annotator.learning.training.learner import Learner, Recipe
from annotator.project.edits import answers
from taggers import building


def test_an_undone_answer_is_unlearned(started):
    learner, words = Learner(started.snapshot(), Recipe()), ["the", "čaj", "."]
    for _ in range(2):  # the first training comes before the answers have their weights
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


def test_a_slip_is_judged_without_its_answer_and_counts_for_less(project):
    fill(project, "the/DET dog/NOUN sleeps/VERB\n" * 20 + "the/DET dog/VERB sleeps/VERB\n")
    weights = recipe.fresh_predictions(project).weights(UPOS)
    assert weights.argmin() == 61
    assert weights[61] < 0.7 < np.delete(weights, 61).min()


def test_answers_that_come_while_judging_are_kept(started):
    learner = Learner(started.snapshot(), Recipe())
    learner.retrain()
    answers.confirm(started, {at(started, 6, 4): {UPOS: "ADJ"}})
    learner.judge(lambda share: learner.update(started.snapshot()))
    assert learner.predictions.snapshot is started.snapshot()
    assert learner.predictions.model.tag(["the", "čaj", "."])[1] == "ADJ"
    assert 0 < learner.judging_lag() < 1


def test_the_worker_judges_the_answers(started):
    running = worker.Worker(started, lambda: None)
    try:
        wait(lambda: not running.report.busy and running.report.predictions.model.name == "auto")
        wait(lambda: len(running.report.predictions.held_out[UPOS].judged.positions) == 23)
    finally:
        running.stop()


def test_an_imported_output_calls_for_training_and_is_ranked_alike_everywhere(started):
    learner = Learner(started.snapshot(), Recipe())
    learner.retrain()
    fill(started, "zork/ADV? the/DET? blib/NOUN?\n", "output.txt")
    learner.update(started.snapshot())
    assert learner.lag() >= 1
    state = started.state(at(started, 8, 0).sentence)
    assert best_values(learner.predictions.model, [state], UPOS) == [["ADV", "DET", "NOUN"]]
    learner.retrain()
    (suggestions,) = suggest(learner.predictions.model, [state], [UPOS])
    tags, shares = zip(*(ranking[0] for ranking in suggestions.rankings[UPOS]), strict=True)
    assert tags == ("ADV", "DET", "NOUN")
    assert shares == pytest.approx(learner.predictions.confidence[-3:], abs=1e-4)
    assert not recipe.trained_to_export(started, lambda share: None).reads_output


def glossed(form, tag, gloss):
    return f"1\t{form}\t_\t{tag}\t_\t_\t_\t_\t_\t{gloss}\n\n"


@pytest.mark.parametrize("note", ["Gloss={}", "MSeg=x-y|MGloss=PL-{}"])
def test_glosses_reach_projects_sentences_and_commands(project, write, run, note):
    known = [
        ("ka", "VERB", "go"),
        ("ki", "NOUN", "dog"),
        ("sa", "VERB", "eat"),
        ("si", "NOUN", "stone"),
    ]
    new = [("mo", "VERB", "bring"), ("mo", "NOUN", "river")]
    training = "".join(glossed(form, tag, note.format(gloss)) for form, tag, gloss in known)
    raw = "".join(glossed(form, "_", note.format(gloss)) for form, _, gloss in new)
    fill(fill(project, training, "known.conllu"), raw, "new.conllu")
    predictions = recipe.fresh_predictions(project)
    scored = predictions[UPOS]
    assert [scored.values[label] for label in scored.best[-2:]] == ["VERB", "NOUN"]
    states = [project.state(at(project, row, 0).sentence) for row in (4, 5)]
    assert best_values(predictions.model, states, UPOS) == [["VERB"], ["NOUN"]]
    run("train", write("train.conllu", training), "-o", "glossed.model")
    run("tag", "glossed.model", write("raw.conllu", raw), "-o", tagged := write("out.conllu", ""))
    rows = [line.split("\t") for line in tagged.read_text().splitlines() if "\t" in line]
    assert [row[3] for row in rows] == ["VERB", "NOUN"]
