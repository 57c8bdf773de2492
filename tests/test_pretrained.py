"""Reading with the pretrained model, and blending it with the CRF."""

import json
import threading
from dataclasses import replace

import numpy as np
import pytest
from samples import TAGGED, at, fill, pairs, up_to_rounding
from test_fetching import flip_a_byte
from test_loop import RAW, wait

import taggers
from annotator.bootstrap import recipe, worker
from annotator.bootstrap.learner import Learner, Recipe
from annotator.bootstrap.pretrained import cache, files, reader
from annotator.bootstrap.pretrained.blend import Blend
from annotator.bootstrap.pretrained.encoder import Encoder
from annotator.bootstrap.pretrained.probe import Probe
from annotator.bootstrap.pretrained.vectors import Vectors, sentences_of
from annotator.errors import UserError
from annotator.project import answers
from annotator.project.project import Project
from taggers.errors import silent
from taggers.registry import train
from taggers.text import NO_TAG, Examples, Text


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
    first = reader.read_whole(Text.of([["a", "cat"], ["a", "cat"]]))
    text = Text.of([["a", "cat"], ["a", "dog"]])
    assert (reader.read_whole(text).rows(text)[1][:2] == first.rows(text)[1]).all()
    assert read == [("a", "cat"), ("a", "dog")]
    cache.path().write_bytes(b"damaged" * 100)
    reader.read_whole(text)
    reader.read_whole(text)
    assert len(read) == 4


def test_the_cache_drops_the_sentences_that_were_read_first(monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 200_000)
    sentences = [(str(number),) for number in range(100)]
    for sentence in sentences:
        cache.keep({sentence: np.ones((1, 10_000), np.int8)})
    kept = list(cache.recall(sentences))
    assert kept == sentences[-len(kept) :]
    assert len(kept) >= 10
    assert cache.path().stat().st_size < 230_000


def strange_words(telling):
    """Random words with random tags, and vectors that give the tags away, or else are noise."""
    random = np.random.default_rng(0)
    words = [(str(random.integers(10**9)), "ABC"[random.integers(3)]) for _ in range(1200)]
    gold = Examples.of([words[begin : begin + 4] for begin in range(0, 1200, 4)])
    rows = random.normal(0, 10, (1200, 16)) + 50 * telling * np.eye(16)[gold.labels]
    vectors = Vectors(
        dict(zip(sentences_of(gold.text), np.split(rows.astype("b"), 300), strict=True))
    )
    known = replace(gold, labels=np.where(np.arange(1200) < 800, gold.labels, NO_TAG))
    return gold, known, vectors


def blended(examples, vectors):
    return Blend.train(examples, vectors, lambda given, progress: train(given), silent)


def test_vectors_get_a_say_only_as_far_as_they_foretell_the_answers():
    gold, known, vectors = strange_words(telling=True)
    model = blended(known, vectors)
    assert model.relies_on_vectors
    assert (model.predict(gold.text).labels[800:, 0] == gold.labels[800:]).mean() > 0.95
    assert blended(*strange_words(telling=False)[1:]).mix.say <= 1


def test_fixed_tags_and_unread_sentences_are_left_to_the_crf(tmp_path):
    gold, known, vectors = strange_words(telling=True)
    model, plain = blended(known, vectors), train(known)
    unread = ["never", "read"]
    assert model.candidates(unread) == up_to_rounding(plain.candidates(unread))
    wrong = (gold.labels + 1) % 3
    assert (model.predict(gold.text, wrong).labels[:, 0] == wrong).all()
    model.save(tmp_path / "saved.model")
    last = gold.text.sentence(299)
    assert taggers.load(tmp_path / "saved.model").tag(last) == plain.tag(last)


def test_the_probe_is_ridge_regression_and_unlearns_exactly():
    gold, known, vectors = strange_words(telling=True)
    rows, every = vectors.rows(gold.text)[1], np.tile(np.arange(3), (1200, 1))
    x = np.c_[(rows - vectors.centre) * vectors.scale, np.full(1200, 0.3)]
    duals = np.linalg.solve(x[:800] @ x[:800].T + 0.8 * np.eye(800), np.eye(3)[gold.labels[:800]])
    misled = Probe.blank(vectors, gold).relabelled((gold.labels + 1) % 3)
    scores = misled.relabelled(known.labels).scores(rows, every)
    assert scores == pytest.approx(x @ x[:800].T @ duals, abs=1e-3)


@pytest.mark.parametrize("answered", [1, 2, 7])
def test_it_works_from_the_first_answer(small_model, project, answered):
    files.install(silent, small_model)
    fill(project, RAW)
    places = project.snapshot().words.places(np.arange(answered))
    answers.confirm(project, dict.fromkeys(places, "X"))
    learner = Learner(
        project.snapshot(), Recipe(vectors=reader.read_whole(project.snapshot().text))
    )
    learner.retrain()
    assert isinstance(learner.outlook.model, Blend)
    assert 0 < learner.outlook.expected_accuracy < 1


def serving(running):
    report = running.report
    return report.outlook and not report.busy and report.reading is None and report.outlook.model


def test_the_worker_follows_the_switch_and_reads_new_text(helped):
    running = worker.Worker(helped, lambda: None)
    try:
        wait(lambda: isinstance(serving(running), Blend))
        fill(helped, "A brand new line.", "more.txt")
        wait(lambda: cache.recall([("A", "brand", "new", "line", ".")]))
        answers.confirm(helped, {at(helped, 8, 1): "NEW"})
        wait(lambda: isinstance(model := serving(running), Blend) and "NEW" in model.tags)
        recipe.choose_pretrained(helped, False)
        wait(lambda: (model := serving(running)) and not isinstance(model, Blend))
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
        answers.confirm(helped, {at(helped, 5, 0): "PRON"})
        wait(lambda: running.report.outlook.snapshot is helped.snapshot())
        assert running.report.reading == 0
    finally:
        running.stop()


def test_the_crf_goes_on_alone_if_the_model_is_damaged(helped):
    flip_a_byte(files.folder() / files.WEIGHTS)
    running = worker.Worker(helped, lambda: None)
    try:
        wait(lambda: running.report.reading_failure and serving(running))
        assert "damaged" in running.report.reading_failure
        assert running.report.outlook.model.tag(["the"]) == ["DET"]
    finally:
        running.stop()


def test_a_project_still_works_where_the_model_is_missing_or_the_text_too_long(helped, monkeypatch):
    assert isinstance(recipe.fresh_model(helped), Blend)
    with monkeypatch.context() as patch:
        patch.setattr(reader, "MOST_WORDS", 10)
        assert not isinstance(recipe.fresh_model(helped), Blend)
        with pytest.raises(UserError, match="up to 10 words"):
            reader.read_whole(helped.snapshot().text)
    (files.folder() / files.WEIGHTS).unlink()
    assert not isinstance(recipe.fresh_model(helped), Blend)


def test_the_commands_use_it(run, write, small_model, tmp_path):
    gold = write("gold.txt", TAGGED)
    assert "tagloom pretrained" in run("simulate", gold, "--pretrained", status=1).err
    run("new", "p.tagloom")
    run("import", "p.tagloom", gold, write("raw.txt", RAW))
    run("pretrained", "p.tagloom", "--from", small_model)
    run("ask", "p.tagloom", "-o", "sheet.csv")
    assert len(cache.recall(sentences_of(Examples.of(pairs(TAGGED)).text))) == 5
    assert json.loads(run("simulate", gold, "--pretrained", "--json").out)["accuracy"] == 1
    assert "not hmm" in run("simulate", gold, "--pretrained", "--tagger", "hmm", status=1).err
    run("pretrained", "p.tagloom", "--off")
    with Project(tmp_path / "p.tagloom") as project:
        assert not recipe.uses_pretrained(project)
