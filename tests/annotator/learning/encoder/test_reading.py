"""Reading a project with the pretrained model."""

import json
import shutil
import threading
import tracemalloc

import numpy as np
import pytest
from miniature import flip_a_byte
from samples import RAW, TAGGED, at, fill, pairs, wait

from annotator.learning.encoder import files, incremental
from annotator.learning.training import recipe, worker
from annotator.learning.training.learner import Learner, Recipe
from annotator.project.edits import answers, layering
from annotator.project.project import Project
from annotator.review import visits
from taggers.data.layer import FEATS, UPOS
from taggers.data.settings import Settings
from taggers.data.text import Examples, Text
from taggers.encoders import store
from taggers.encoders.description import WEIGHTS
from taggers.encoders.encoder import Encoder
from taggers.encoders.pretrained import Pretrained, store_folder
from taggers.encoders.vectors import sentences_of
from taggers.errors import silent


@pytest.fixture
def helped(project, small_model):
    files.install(silent, small_model)
    recipe.choose_pretrained(fill(fill(project, TAGGED), RAW, "raw.txt"), True)
    return project


def test_every_word_gets_a_vector_whatever_is_read_beside_it(small_model):
    odd = ["\u200d", "a b", "<s>", "\ud800", "x" * 5000, "۾"]
    sentences = [["we", "duck"], odd, ["the", "old", "cat"] * 300, ["."]]
    encoder = Encoder(small_model)
    together = encoder.encode(sentences)
    assert [len(rows) for rows in together] == [2, 6, 900, 1]
    for sentence, rows in zip(sentences, together, strict=True):
        assert np.abs(encoder.encode([sentence])[0].astype(int) - rows).max() <= 1
    assert (encoder.encode([["the", "duck"]])[0][1] != together[0][1]).any()


def test_a_sentence_is_read_once_unless_the_cache_is_damaged(helped, monkeypatch):
    encode, read = Encoder.encode, []
    monkeypatch.setattr(Encoder, "encode", lambda *given: read.extend(given[1]) or encode(*given))
    first = incremental.read_whole(Text.of([["a", "cat"], ["a", "cat"]]))
    text = Text.of([["a", "cat"], ["a", "dog"]])
    assert (incremental.read_whole(text).rows(text)[1][:2] == first.rows(text)[1]).all()
    assert read == [("a", "cat"), ("a", "dog")]
    for path in store_folder().glob("*-*"):
        path.write_bytes(b"damaged" * 100)
    incremental.read_whole(text)
    incremental.read_whole(text)
    assert len(read) == 4


@pytest.mark.parametrize("answered", [1, 2, 7])
def test_it_works_from_the_first_answer(small_model, project, answered):
    files.install(silent, small_model)
    fill(project, RAW)
    places = project.snapshot().words.places(np.arange(answered))
    answers.confirm(project, {place: {UPOS: "X"} for place in places})
    learner = Learner(
        project.snapshot(), Recipe(vectors=incremental.read_whole(project.snapshot().text))
    )
    learner.retrain()
    assert learner.predictions.model.has_vectors
    assert 0 < learner.predictions.expected_accuracy < 1


@pytest.mark.parametrize("answered", [1, 7])
def test_features_have_it_too_and_learn_an_answer_without_training_anew(
    small_model, project, answered
):
    files.install(silent, small_model)
    layering.add_layers(fill(project, RAW), [FEATS])
    *first, last = project.snapshot().words.places(np.arange(answered + 1))
    analysis = {UPOS: "NOUN", FEATS: "Number=Plur"}
    answers.confirm(project, dict.fromkeys(first, analysis))
    vectors = incremental.read_whole(project.snapshot().text)
    wanted = Recipe(settings=Settings(tagset=("NOUN",)), vectors=vectors)
    learner = Learner(project.snapshot(), wanted)
    learner.retrain()
    trained = learner.predictions.model.taggers[FEATS]
    answers.confirm(project, {last: analysis})
    learner.update(project.snapshot())
    analyser = learner.predictions.model
    assert analyser.taggers[FEATS] is not trained
    assert analyser.taggers[FEATS].has_vectors
    assert analyser.annotate(project.snapshot().text.sentence(0))[0]["feats"] == "Number=Plur"
    recipe.cache_model(project, learner.predictions.model, project.snapshot(), silent)
    assert recipe.cached_model(project, wanted, project.snapshot()).described == (UPOS, FEATS)


def serving(running):
    report = running.report
    return (
        report.predictions
        and not report.busy
        and report.reading is None
        and (model := report.predictions.model)
        and model.knows_words
        and model
    )


def test_the_worker_follows_the_switch_and_reads_new_text(helped):
    running = worker.Worker(helped, lambda: None)
    try:
        wait(lambda: (model := serving(running)) and model.has_vectors)
        fill(helped, "A brand new line.", "more.txt")
        wait(lambda: Pretrained().store.find([("A", "brand", "new", "line", ".")]))
        answers.confirm(helped, {at(helped, 8, 1): {UPOS: "NEW"}})
        wait(lambda: (model := serving(running)) and model.has_vectors and "NEW" in model.tags)
        recipe.choose_pretrained(helped, False)
        wait(lambda: (model := serving(running)) and not model.has_vectors)
        assert not running.report.failure
    finally:
        running.stop()


def test_answers_are_learned_while_it_reads_and_closing_does_not_wait(helped, monkeypatch):
    began = threading.Event()

    def endless(encoder, sentences, progress):
        began.set()
        while not threading.Event().wait(0.001):
            progress(0.5)

    monkeypatch.setattr(Encoder, "encode", endless)
    running = worker.Worker(helped, lambda: None)
    try:
        wait(began.is_set)
        answers.confirm(helped, {at(helped, 5, 0): {UPOS: "PRON"}})
        wait(lambda: running.report.predictions.snapshot is helped.snapshot())
        assert running.report.reading == 0
    finally:
        running.stop()


def test_the_crf_goes_on_alone_if_the_model_is_damaged(helped):
    flip_a_byte(files.folder() / WEIGHTS)
    running = worker.Worker(helped, lambda: None)
    try:
        wait(lambda: running.report.reading_failure and serving(running))
        assert "damaged" in running.report.reading_failure
        assert running.report.predictions.model.tag(["the"]) == ["DET"]
    finally:
        running.stop()


def test_a_project_still_works_where_the_model_is_missing(helped):
    assert recipe.fresh_model(helped).has_vectors
    (files.folder() / WEIGHTS).unlink()
    assert not recipe.fresh_model(helped).has_vectors


def test_the_commands_use_it(run, write, small_model, tmp_path):
    gold = write("gold.txt", TAGGED)
    assert "tagloom pretrained" in run("simulate", gold, "--pretrained", status=1).err
    run("new", "p.tagloom")
    run("import", "p.tagloom", gold, write("raw.txt", RAW))
    run("pretrained", "p.tagloom", "--from", small_model)
    run("ask", "p.tagloom", "-o", "sheet.csv")
    assert len(Pretrained().store.find(sentences_of(Examples.of(pairs(TAGGED)).text))) == 5
    assert json.loads(run("simulate", gold, "--pretrained", "--json").out)["accuracy"] == 1
    assert "not hmm" in run("simulate", gold, "--pretrained", "--tagger", "hmm", status=1).err
    run("pretrained", "p.tagloom", "--off")
    with Project(tmp_path / "p.tagloom") as project:
        assert not recipe.uses_pretrained(project)


@pytest.fixture
def long(helped, monkeypatch):
    """With a hundred more sentences, which are read one at a time."""
    monkeypatch.setattr(incremental, "_WORDS_AT_ONCE", 1)
    monkeypatch.setattr(incremental, "_URGENT_WORDS", 1)
    return fill(helped, "\n\n".join(f"We saw cat{number} today." for number in range(100)), "l.txt")


def test_what_is_on_screen_is_read_first_and_serves_before_the_rest(long, monkeypatch):
    encode, read, allowed = Encoder.encode, [], threading.Event()
    train, trainings = Learner.train, []

    def held_back(encoder, sentences, progress):
        while len(read) == 1 and not allowed.wait(0.001):
            progress(0)
        read.extend(sentences)
        return encode(encoder, sentences)

    monkeypatch.setattr(Encoder, "encode", held_back)
    monkeypatch.setattr(Learner, "train", lambda *given: trainings.append(1) or train(*given))
    wait(lambda: worker.KERNELS.start() or worker.KERNELS.ready.is_set())
    recipe.choose_pretrained(long, False)
    running = worker.Worker(long, lambda: None, visits.upcoming)
    try:
        running.urgent = [at(long, 60, 0).sentence]
        recipe.choose_pretrained(long, True)
        wait(lambda: (predictions := running.report.predictions) and predictions.ready is not None)
        assert read == [tuple(long.snapshot().text.sentence(60))]
        assert running.report.predictions.model.has_vectors
        assert [visit.row for visit in running.report.queue] == [60]
        allowed.set()
        wait(lambda: serving(running) and running.report.predictions.ready is None)
        assert len(read) == len(set(read)) > 100
        assert len(trainings) < 12
    finally:
        running.stop()


def test_a_command_reads_a_long_text_bit_by_bit_answered_sentences_first(long, run, monkeypatch):
    monkeypatch.setattr(recipe, "WORDS_TO_READ", 80)
    answered, path = long.snapshot()[UPOS].examples.tagged_sentences(), long.path
    first, second = (recipe.fresh_predictions(long).ready for _ in range(2))
    assert first[answered].all()
    assert first.sum() < second.sum() < 50
    long.close()
    assert "--read" in run("status", path).err
    run("pretrained", path, "--read")
    assert not run("status", path).err


def test_a_text_larger_than_the_cache_and_the_memory_allowed_is_read_once(helped, monkeypatch):
    def encode(encoder, sentences, progress):
        return [np.full((len(each), 768), int(each[0]) % 100, np.int8) for each in sentences]

    monkeypatch.setattr(Encoder, "encode", encode)
    monkeypatch.setattr(store, "MOST_BYTES", 10**6)
    monkeypatch.setattr(store, "MOST_TEMPORARY_BYTES", 10**6)
    text = Text.of([[str(number)] * 20 for number in range(2000)])
    tracemalloc.start()
    incremental.read_whole(text)
    monkeypatch.delattr(Encoder, "encode")
    vectors = incremental.read_whole(text)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    shutil.rmtree(store_folder(), ignore_errors=True)
    assert held < 768 * len(text) / 10
    assert (vectors.rows(text)[1][::20, 0] == np.arange(2000) % 100).all()


def test_a_full_disk_leaves_the_crf_at_work(helped, monkeypatch):
    def full(*given):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(store._File, "append", full)
    running = worker.Worker(helped, lambda: None)
    try:
        wait(lambda: running.report.reading_failure and serving(running))
        assert not running.report.failure
    finally:
        running.stop()
