"""Inference against enumeration of tiny lattices, and the gradient against finite differences."""

from itertools import pairwise, product

import numpy as np
import pytest

from taggers.data.text import Examples
from taggers.learners.crf import lattice
from taggers.learners.hmm.trigrams import Trigrams

TAGS, LENGTH = 3, 4


def paths(scores, links, gold):
    """Each path that agrees with the known tags, with its weight."""
    for path in product(range(TAGS), repeat=len(scores)):
        if all(known in (-1, tag) for known, tag in zip(gold, path, strict=True)):
            total = sum(scores[i, tag] for i, tag in enumerate(path))
            yield path, np.exp(total + sum(links[a, b] for a, b in pairwise(path)))


def log_likelihood(scores, links, gold):
    fixed, free = (
        sum(weight for _, weight in paths(scores, links, each)) for each in (gold, [-1] * LENGTH)
    )
    return np.log(fixed / free)


def zeros(*shape, kind=np.float32):
    return np.zeros(shape, kind)


def parameters_of(scores, links):
    """Each tag is its own only part, and word i's only feature is row i + 1."""
    return lattice.Parameters(
        parts=np.arange(TAGS, dtype=np.int32).reshape(TAGS, 1),
        weights=np.vstack((zeros(1, TAGS), scores)).astype(np.float32),
        links=np.exp(links).astype(np.float32),
    )


def words_of(known):
    return lattice.Words(
        starts=np.array([0, LENGTH]),
        forms=np.arange(LENGTH, dtype=np.int32),
        known=np.array(known, np.int32),
        context=zeros(LENGTH, 1, kind=np.int32),
        own=np.arange(1, LENGTH + 1, dtype=np.int32),
        own_starts=np.arange(LENGTH + 1),
        prior=zeros(1, TAGS),
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("fixed", [[-1, -1, -1, -1], [-1, 2, -1, -1], [0, -1, -1, 1]])
def test_crf_marginals_equal_enumeration(seed, fixed):
    random = np.random.default_rng(seed)
    scores = random.normal(size=(LENGTH, TAGS))
    links = random.normal(size=(TAGS, TAGS))
    expected = np.zeros((LENGTH, TAGS))
    for path, weight in paths(scores, links, fixed):
        expected[range(LENGTH), path] += weight
    expected /= expected.sum(axis=1, keepdims=True)

    parameters = parameters_of(scores, links)
    room = lattice.empty_lattice(LENGTH, parameters, margin=50.0)
    best, shares = zeros(LENGTH, TAGS, kind=np.int32), zeros(LENGTH, TAGS)
    ranking = lattice.Ranking(best, shares)
    lattice.decode(words_of(fixed), parameters, room, zeros(LENGTH, TAGS), ranking)
    assert best[:, 0].tolist() == expected.argmax(axis=1).tolist()
    np.testing.assert_allclose(shares, -np.sort(-expected), atol=1e-5)


@pytest.mark.parametrize("gold", [[0, 2, 1, 1], [-1, 2, -1, 0], [-1, -1, -1, 1]])
def test_crf_gradient_equals_finite_differences(gold):
    random = np.random.default_rng(1)
    scores = random.normal(size=(LENGTH, TAGS))
    links = random.normal(size=(TAGS, TAGS))
    parameters = parameters_of(scores, links)
    room = lattice.empty_lattice(LENGTH, parameters, margin=50.0)
    descent = lattice.Descent(
        rates=zeros(LENGTH),
        dropout=0.0,
        seed=np.ones(1, np.uint64),
        squares=np.ones_like(parameters.weights),
        active=zeros(LENGTH, 3, kind=np.int32),
        active_counts=zeros(LENGTH, kind=np.int32),
        gradient=np.zeros_like(room.potentials),
        link_gradient=zeros(TAGS, TAGS),
    )
    lattice.learn(np.array([0]), words_of(gold), parameters, room, descent)
    gradient, link_gradient = zeros(LENGTH, TAGS), descent.link_gradient
    np.put_along_axis(gradient, room.labels[:, :TAGS], descent.gradient[:, :TAGS], axis=1)
    before = log_likelihood(scores, links, gold)
    for values, found in ((scores, gradient), (links, link_gradient)):
        for index in np.ndindex(values.shape):
            values[index] += 1e-6
            assert found[index] == pytest.approx(
                (log_likelihood(scores, links, gold) - before) / 1e-6, abs=1e-4
            )
            values[index] -= 1e-6


def test_pruning_keeps_the_best_tags_and_the_known_one():
    scores = np.array([0, 5, 1, 4, -20, 3], np.float32)
    labels, potentials = np.zeros(3, np.int32), np.zeros(3, np.float32)
    assert lattice.prune(scores, np.int64(-1), 9.0, labels, potentials) == 3
    assert labels.tolist() == [1, 3, 5]
    lattice.prune(scores, np.int64(4), 9.0, labels, potentials)
    assert labels.tolist() == [1, 3, 4]
    assert lattice.prune(scores, np.int64(-1), 1.5, labels, potentials) == 2


@pytest.mark.parametrize("seed", range(4))
def test_hmm_marginals_equal_enumeration(seed):
    random = np.random.default_rng(seed)
    trigrams = Trigrams.count(
        Examples.of([[("w", "ABC"[n]) for n in random.integers(0, 3, 5)] for _ in range(9)])
    )
    emissions = random.random((LENGTH, TAGS))
    expected = np.zeros((LENGTH, TAGS))
    edge = trigrams.boundary
    for path in product(range(TAGS), repeat=LENGTH):
        padded = np.array([edge, edge, *path, edge])[:, None]
        steps = [trigrams.probabilities(*padded[n : n + 3]).item() for n in range(LENGTH + 1)]
        expected[range(LENGTH), path] += np.prod(steps) * emissions[range(LENGTH), path].prod()
    found = trigrams.marginals([(np.arange(TAGS), each) for each in emissions], beam=0)
    for (labels, weights), each in zip(found, expected, strict=True):
        np.testing.assert_allclose(weights / weights.sum(), each[labels] / each.sum(), atol=1e-9)
    assert trigrams.lambdas.sum() == pytest.approx(1)
