"""The CRF's inner loops: scoring, pruning, forward-backward and the gradient step.

`learn` and `decode` are the ways in. They allocate nothing, which keeps them quick to compile.
A feature is named by its row of the weights, and row 0 is "none".
"""

from typing import NamedTuple

import numpy as np

from taggers.data.text import Array
from taggers.learners.jit import kernel, step

WIDEST = 12
"""Only so many tags of each word enter the lattice."""
_TINY = np.float32(1e-30)
_NEGLIGIBLE = 0.004
"""A gradient this small changes nothing. Most words are soon right, and take no step."""


class Words(NamedTuple):
    """Running text, as features."""

    starts: Array
    """[sentence + 1]: the position at which each sentence, or stretch of one, begins."""
    forms: Array
    """[position]: the word's form."""
    known: Array
    """[position]: its tag, or -1."""
    context: Array
    """[position, template]: the features that depend on its neighbours."""
    own: Array
    """The features of the forms themselves, end to end."""
    own_starts: Array
    """[form + 1]: where each form's begin in `own`."""
    prior: Array
    """[form, tag]: a score that is not learned. A single row serves every form."""


class Parameters(NamedTuple):
    parts: Array
    """[tag, slot]: the tag's parts, padded with -1. Its score is the sum of theirs."""
    weights: Array
    """[feature, part]"""
    links: Array
    """[a, b]: exp of the score of tag b following tag a."""


class Lattice(NamedTuple):
    """Room to work on one sentence. Word i's k-th candidate is at [i, k]."""

    margin: float
    """A tag whose score is this far below the best is no candidate."""
    counts: Array
    """[i]: how many candidates the word has."""
    labels: Array
    """[i, k]: the candidate's tag."""
    potentials: Array
    """[i, k]: exp of its score, the best being 1."""
    alpha: Array
    """[i, k]: its forward sum, and after the backward pass its marginal probability."""
    beta: Array
    """[i, k]: its backward sum, times its potential."""
    by_part: Array
    """[part]: the score, or the gradient, of the word in hand."""
    by_tag: Array
    """[tag]: the score of the word in hand."""


class Descent(NamedTuple):
    """The state of AdaGrad with feature dropout."""

    rates: Array
    """[position]: the learning rate, times the word's weight."""
    dropout: float
    seed: Array
    """[1]: the state of the random numbers."""
    squares: Array
    """[feature, part]: the sum of the squared gradients so far."""
    active: Array
    """[i, n]: word i's features that were not dropped, with one place to spare."""
    active_counts: Array
    """[i]: how many they are."""
    gradient: Array
    """[i, k]: of the score of each candidate in the lattice."""
    link_gradient: Array
    """[a, b]: of the score of each link, summed until the links take their own step."""


class Ranking(NamedTuple):
    labels: Array
    """[position, rank]: the word's tags, best first."""
    probabilities: Array
    """[position, rank]"""


def empty_lattice(longest: int, parameters: Parameters, margin: float) -> Lattice:
    """Room for a sentence of up to `longest` words."""
    return Lattice(
        margin=margin,
        counts=np.zeros(longest, np.int32),
        labels=np.zeros((longest, WIDEST), np.int32),
        potentials=np.zeros((longest, WIDEST), np.float32),
        alpha=np.zeros((longest, WIDEST), np.float32),
        beta=np.zeros((longest, WIDEST), np.float32),
        by_part=np.zeros(parameters.weights.shape[1], np.float32),
        by_tag=np.zeros(len(parameters.parts), np.float32),
    )


@kernel
def learn(
    order: Array, words: Words, parameters: Parameters, lattice: Lattice, descent: Descent
) -> None:
    """One AdaGrad step with feature dropout for each stretch of words in `order`.

    d log P(known tags) / d score = expectation with them fixed - free expectation.
    """
    links = parameters.links
    for stretch in order:
        begin, end = words.starts[stretch], words.starts[stretch + 1]
        length = end - begin
        _drop_features(words, begin, end, descent)
        _candidates_after_dropout(words, begin, end, parameters, lattice, descent)
        _forward(length, links, lattice)
        _backward(length, links, lattice, -1.0, descent.link_gradient)
        _subtract_free_marginals(length, lattice, descent.gradient)
        _fix_known_tags(words.known[begin:end], lattice)
        _forward(length, links, lattice)
        _backward(length, links, lattice, 1.0, descent.link_gradient)
        _add_fixed_marginals(length, lattice, descent.gradient)
        _step_weights(descent.rates[begin:end], parameters, lattice, descent)


@kernel
def decode(
    words: Words, parameters: Parameters, lattice: Lattice, form_scores: Array, ranking: Ranking
) -> None:
    """Rank each word's tags by their marginal probability, given the known tags.

    `form_scores[form, part]` comes as zeros. It is room for what a form's own features say.
    """
    links = parameters.links
    _score_forms(words, parameters.weights, form_scores)
    for sentence in range(len(words.starts) - 1):
        begin, end = words.starts[sentence], words.starts[sentence + 1]
        _candidates(words, begin, end, parameters, lattice, form_scores)
        _forward(end - begin, links, lattice)
        _backward(end - begin, links, lattice, 0.0, links)  # at sign 0 no gradient is written
        _rank(begin, end, lattice, ranking)


# Scoring and pruning


@step
def _score_forms(words: Words, weights: Array, form_scores: Array) -> None:
    for form in range(len(form_scores)):
        own = words.own[words.own_starts[form] : words.own_starts[form + 1]]
        _add_rows(form_scores[form], weights, own)


@step
def _candidates(
    words: Words, begin: int, end: int, parameters: Parameters, lattice: Lattice, form_scores: Array
) -> None:
    """Fill the lattice for tagging. A word whose tag is known has no other candidate."""
    by_part, by_tag = lattice.by_part, lattice.by_tag
    for i in range(end - begin):
        form, known = words.forms[begin + i], np.int64(words.known[begin + i])
        labels, potentials = lattice.labels[i], lattice.potentials[i]
        if known >= 0:
            lattice.counts[i], labels[0], potentials[0] = 1, known, 1
            continue
        for part in range(len(by_part)):
            by_part[part] = form_scores[form, part]
        _add_rows(by_part, parameters.weights, words.context[begin + i])
        _score_tags(words.prior[form % len(words.prior)], by_part, parameters.parts, 1.0, by_tag)
        lattice.counts[i] = prune(by_tag, known, lattice.margin, labels, potentials)


@step
def _candidates_after_dropout(
    words: Words, begin: int, end: int, parameters: Parameters, lattice: Lattice, descent: Descent
) -> None:
    """Fill the lattice for training. A known tag is one candidate among its rivals."""
    by_part, by_tag = lattice.by_part, lattice.by_tag
    scale = 1 / (1 - descent.dropout)  # makes up for the dropped features
    for i in range(end - begin):
        form, known = words.forms[begin + i], np.int64(words.known[begin + i])
        labels, potentials = lattice.labels[i], lattice.potentials[i]
        _clear(by_part)
        _add_rows(by_part, parameters.weights, descent.active[i][: descent.active_counts[i]])
        _score_tags(words.prior[form % len(words.prior)], by_part, parameters.parts, scale, by_tag)
        lattice.counts[i] = prune(by_tag, known, lattice.margin, labels, potentials)


@step
def _clear(values: Array) -> None:
    for index in range(len(values)):
        values[index] = 0


@step
def _add_rows(by_part: Array, weights: Array, features: Array) -> None:
    for index in range(len(features)):
        row = weights[features[index]]
        for part in range(len(by_part)):
            by_part[part] += row[part]


@step
def _score_tags(prior: Array, by_part: Array, parts: Array, scale: float, by_tag: Array) -> None:
    # by_tag[tag] = prior[tag] + scale · Σp∈tag by_part[p]
    for tag in range(parts.shape[0]):
        score = np.float32(0)
        for slot in range(parts.shape[1]):
            if parts[tag, slot] < 0:
                break
            score += by_part[parts[tag, slot]]
        by_tag[tag] = prior[tag] + np.float32(scale) * score


@step
def prune(scores: Array, keep: np.int64, margin: float, labels: Array, potentials: Array) -> int:
    """Keep the best tags within `margin` of the very best, and `keep` too if it is a tag."""
    best = scores[0]
    for tag in range(len(scores)):
        best = max(best, scores[tag])
    floor = best - np.float32(margin)
    count = 0
    for tag in range(len(scores)):
        score = scores[tag]
        if score < floor:
            continue
        slot = min(count, len(labels) - 1)
        count = slot + 1
        while slot > 0 and potentials[slot - 1] < score:
            labels[slot] = labels[slot - 1]
            potentials[slot] = potentials[slot - 1]
            slot -= 1
        labels[slot], potentials[slot] = tag, score
        if count == len(labels):
            floor = potentials[count - 1] + np.float32(1e-5)
    present = keep < 0 and count > 0
    for slot in range(count):
        present = present or labels[slot] == keep
    if not present:
        count = min(count + 1, len(labels))
        forced = max(int(keep), 0)
        labels[count - 1], potentials[count - 1] = forced, scores[forced]
    for slot in range(count):
        potentials[slot] = np.exp(max(potentials[slot] - best, np.float32(-30)))
    return count


# Forward-backward


@step
def _forward(length: int, links: Array, lattice: Lattice) -> None:
    counts, labels, potentials = lattice.counts, lattice.labels, lattice.potentials
    alpha = lattice.alpha
    # alpha[i, b] ∝ potential[i, b] · Σa alpha[i-1, a] · link[a, b]
    for i in range(length):
        total = _TINY
        for b in range(counts[i]):
            incoming = np.float32(1)
            if i > 0:
                incoming = np.float32(0)
                for a in range(counts[i - 1]):
                    incoming += alpha[i - 1, a] * links[labels[i - 1, a], labels[i, b]]
            alpha[i, b] = incoming * potentials[i, b]
            total += alpha[i, b]
        for b in range(counts[i]):
            alpha[i, b] /= total


@step
def _backward(
    length: int, links: Array, lattice: Lattice, sign: float, link_gradient: Array
) -> None:
    """Turn `alpha` into each word's marginals; add `sign` times the pair marginals, if not 0."""
    counts, labels, potentials = lattice.counts, lattice.labels, lattice.potentials
    alpha, beta = lattice.alpha, lattice.beta
    # beta[i, a] ∝ Σb link[a, b] · potential[i+1, b] · beta[i+1, b], scaled so Σ alpha·beta = 1
    for i in range(length - 1, -1, -1):
        total = _TINY
        for a in range(counts[i]):
            outgoing = np.float32(1)
            if i < length - 1:
                outgoing = np.float32(0)
                for b in range(counts[i + 1]):
                    outgoing += links[labels[i, a], labels[i + 1, b]] * beta[i + 1, b]
            beta[i, a] = outgoing
            total += alpha[i, a] * outgoing
        if sign != 0 and i < length - 1:
            # P(a, b) = alpha[i, a] · link[a, b] · potential[i+1, b] · beta[i+1, b] / total
            for a in range(counts[i]):
                left = np.float32(sign) * alpha[i, a] / total
                for b in range(counts[i + 1]):
                    first, second = labels[i, a], labels[i + 1, b]
                    link_gradient[first, second] += left * links[first, second] * beta[i + 1, b]
        for a in range(counts[i]):
            alpha[i, a] *= beta[i, a] / total
            beta[i, a] *= potentials[i, a] / total


@step
def _rank(begin: int, end: int, lattice: Lattice, ranking: Ranking) -> None:
    """Copy out each word's likeliest candidates, using up the marginals."""
    for i in range(end - begin):
        marginals, count = lattice.alpha[i], lattice.counts[i]
        for rank in range(min(count, ranking.labels.shape[1])):
            best = 0
            for k in range(count):
                if marginals[k] > marginals[best]:
                    best = k
            ranking.labels[begin + i, rank] = lattice.labels[i, best]
            ranking.probabilities[begin + i, rank] = marginals[best]
            marginals[best] = -1


# The gradient step


@step
def _drop_features(words: Words, begin: int, end: int, descent: Descent) -> None:
    """Choose each word's active features at random."""
    own, context, active = words.own, words.context, descent.active
    threshold = np.uint64(descent.dropout * 2**32)
    random = descent.seed[0]
    for i in range(end - begin):
        form = words.forms[begin + i]
        first = words.own_starts[form]
        own_count = words.own_starts[form + 1] - first
        count = 0
        for n in range(own_count + context.shape[1]):
            feature = own[first + n] if n < own_count else context[begin + i, n - own_count]
            random = random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
            kept = (feature != 0) & (random >> np.uint64(32) >= threshold)
            active[i, count] = feature  # the next overwrites it unless kept, which spares a branch
            count += kept
        descent.active_counts[i] = count
    descent.seed[0] = random


@step
def _subtract_free_marginals(length: int, lattice: Lattice, gradient: Array) -> None:
    """From zero: this begins the sentence's gradient."""
    for i in range(length):
        for k in range(lattice.counts[i]):
            gradient[i, k] = -lattice.alpha[i, k]


@step
def _add_fixed_marginals(length: int, lattice: Lattice, gradient: Array) -> None:
    for i in range(length):
        for k in range(lattice.counts[i]):
            gradient[i, k] += lattice.alpha[i, k]


@step
def _fix_known_tags(known: Array, lattice: Lattice) -> None:
    for i in range(len(known)):
        if known[i] >= 0:
            for k in range(lattice.counts[i]):
                lattice.potentials[i, k] = 1 if lattice.labels[i, k] == known[i] else 0


@step
def _step_weights(rates: Array, parameters: Parameters, lattice: Lattice, descent: Descent) -> None:
    """A word's weight scales its step. AdaGrad would undo a scaling of its gradient."""
    weights, squares, by_part = parameters.weights, descent.squares, lattice.by_part
    for i in range(len(rates)):
        gradient = descent.gradient[i][: lattice.counts[i]]
        if _size(gradient) < _NEGLIGIBLE:
            continue
        _share_among_parts(gradient, lattice.labels[i], parameters.parts, by_part)
        for n in range(descent.active_counts[i]):
            feature = descent.active[i, n]
            _adagrad(weights[feature], squares[feature], by_part, rates[i])


@step
def _size(gradient: Array) -> np.float32:
    size = np.float32(0)
    for k in range(len(gradient)):
        size += abs(gradient[k])
    return size


@step
def _share_among_parts(gradient: Array, labels: Array, parts: Array, by_part: Array) -> None:
    """A part's gradient is the sum of those of the candidates that have it."""
    _clear(by_part)
    for k in range(len(gradient)):
        for slot in range(parts.shape[1]):
            part = parts[labels[k], slot]
            if part >= 0:
                by_part[part] += gradient[k]


@step
def _adagrad(weights: Array, squares: Array, gradient: Array, rate: float) -> None:
    for part in range(len(gradient)):
        slope = gradient[part]
        squares[part] += slope * slope
        weights[part] += np.float32(rate) * slope / np.sqrt(squares[part])
