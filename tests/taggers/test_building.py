"""Building an ensemble: a CRF, and the experts that are weighed against it."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from samples import up_to_rounding

import taggers
from taggers.api import train
from taggers.building import Design, build
from taggers.data.related import related_corpora
from taggers.data.text import NO_TAG, Examples
from taggers.encoders import starter
from taggers.encoders.vectors import Vectors, sentences_of
from taggers.experts.ridge import Ridge
from taggers.learners.crf.model import Crf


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


def blended(examples, vectors, final=False):
    if not final:
        return build(examples, Design(vectors=vectors))
    encoder = SimpleNamespace(vectors=lambda text, progress: vectors)
    return train(examples, settings=taggers.Settings(encoder=encoder))


def test_a_tagger_with_nothing_to_add_is_built_plain():
    assert type(build(Examples.of([[("a", "A")]]), Design())) is Crf
    assert build(Examples.of([[("a", None)]]), Design()) is None


def test_a_related_corpus_serves_beside_vectors_and_alone_in_unread_sentences():
    gold, known, vectors = strange_words(telling=True)
    forms = map(gold.text.forms.__getitem__, gold.text.words)
    kin = [[(form, gold.tags[label])] for form, label in zip(forms, gold.labels, strict=True)]
    settings = taggers.Settings(related=related_corpora([kin * 2]))
    model = build(known, Design(settings=settings, vectors=vectors))
    assert [expert.kind for expert in model.experts] == ["related", "regression", "starter"]
    assert (model.predict(gold.text).labels[800:, 0] == gold.labels[800:]).mean() > 0.95
    unread = [form for ((form, _),) in kin[-3:]]
    assert model.candidates(unread) == up_to_rounding(
        train(known, settings=settings).candidates(unread)
    )


def test_vectors_get_a_weight_only_as_far_as_they_foretell_the_answers():
    gold, known, vectors = strange_words(telling=True)
    model = blended(known, vectors)
    assert model.encoder_helps
    assert (model.predict(gold.text).labels[800:, 0] == gold.labels[800:]).mean() > 0.95
    assert blended(*strange_words(telling=False)[1:]).encoder_helps is False


def test_a_model_with_an_encoder_learns_what_no_sum_of_the_dimensions_tells():
    random = np.random.default_rng(0)
    rows = random.choice([-50, 50], (4000, 4)).astype("b")
    words = [(str(random.integers(10**9)), "AB"[int(row[0] == row[1])]) for row in rows]
    gold = Examples.of([words[begin : begin + 4] for begin in range(0, 4000, 4)])
    vectors = Vectors(dict(zip(sentences_of(gold.text), np.split(rows, 1000), strict=True)))
    known = replace(gold, labels=np.where(np.arange(4000) < 3000, gold.labels, NO_TAG))

    def accuracy(final):
        ranked = blended(known, vectors, final).predict(gold.text)
        return (ranked.labels[3000:, 0] == gold.labels[3000:]).mean()

    assert accuracy(final=True) > 0.95
    assert accuracy(final=False) < 0.7


def test_its_network_loses_its_weight_if_the_vectors_are_noise():
    telling, noise = (blended(*strange_words(each)[1:], final=True) for each in (True, False))
    assert noise.vectors.weighting.weights[-1] < telling.vectors.weighting.weights[-1] / 2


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


def test_the_ridge_matches_its_dual_form_and_unlearns_exactly():
    gold, known, vectors = strange_words(telling=True)
    blank = Ridge.blank(vectors, gold, starter.meanings(gold.tags, {}))
    misled = blank.relabelled(replace(gold, labels=(gold.labels + 1) % 3))
    x = misled.inputs.of(vectors.rows(gold.text)[1])
    duals = np.linalg.solve(x[:800] @ x[:800].T + 0.8 * np.eye(800), np.eye(3)[gold.labels[:800]])
    scores = x @ misled.relabelled(known).weights
    assert scores == pytest.approx(x @ x[:800].T @ duals, abs=1e-3)
