"""P(tag | word) from counts of the word, its suffixes and its prefixes.

A CRF stops learning a word once its context explains it. Counts do not, so the two err in
different places, and their product is better than either.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from taggers.data.text import Array, Examples
from taggers.learners.crf import hashing as h
from taggers.learners.jit import kernel, step
from taggers.model import ModelState

_SUFFIX_CHAIN = [h.SHAPE, *(h.SUFFIX + n for n in range(1, 7))]
_COLUMNS = np.array([h.KEY, *_SUFFIX_CHAIN, *(h.PREFIX + n for n in range(2, 9))])
_FIRST_SUFFIX, _FIRST_PREFIX = 2, 1 + len(_SUFFIX_CHAIN)
_SMOOTHING = 2.0
_GUESS_WEIGHT = 0.5
_LEAST_WEIGHT = 1e-3
"""A model file with a count of 0 is taken for damaged."""


class _Counts(NamedTuple):
    """A row of sparse counts for each word and affix."""

    starts: Array
    """[row + 1]: where each row begins in the other two."""
    labels: Array
    times: Array
    """How often the tag beside it in `labels` was seen."""


@kernel
def _shares(rows: Array, counts: _Counts, base: Array, work: Array, out: Array) -> None:
    """Fill `out[form, tag]` with the word's own counts plus a guess from its affixes.

    `rows[form]` holds the count rows of the word, its suffixes, then its prefixes, or -1.
    """
    by_suffix, by_prefix = work[0], work[1]
    for form in range(len(rows)):
        _smooth(rows[form][1:_FIRST_PREFIX], counts, base, by_suffix)
        _smooth(rows[form][_FIRST_PREFIX:], counts, base, by_prefix)
        _guess(by_suffix, by_prefix, base, out[form])
        word = rows[form, 0]
        if word >= 0:
            for index in range(counts.starts[word], counts.starts[word + 1]):
                out[form, counts.labels[index]] += counts.times[index]


@step
def _smooth(affixes: Array, counts: _Counts, base: Array, shares: Array) -> None:
    for tag in range(len(base)):
        shares[tag] = base[tag]
    # p ← (counts + θ p) / (Σ counts + θ), from the shortest affix to the longest
    for row in affixes:
        if row < 0:
            continue
        total = np.float32(_SMOOTHING)
        for index in range(counts.starts[row], counts.starts[row + 1]):
            total += counts.times[index]
        for tag in range(len(base)):
            shares[tag] *= np.float32(_SMOOTHING) / total
        for index in range(counts.starts[row], counts.starts[row + 1]):
            shares[counts.labels[index]] += counts.times[index] / total


@step
def _guess(by_suffix: Array, by_prefix: Array, base: Array, guess: Array) -> None:
    # guess ∝ p(suffix) · (p(prefix) / base)^¼
    total = np.float32(1e-30)
    for tag in range(len(base)):
        guess[tag] = by_suffix[tag] * np.sqrt(np.sqrt(by_prefix[tag] / base[tag]))
        total += guess[tag]
    for tag in range(len(base)):
        guess[tag] = guess[tag] * np.float32(_GUESS_WEIGHT) / total + np.float32(1e-12)


def _hashes(attributes: Array, by_shape: bool) -> Array:
    chosen = attributes[:, _COLUMNS]
    hashes = chosen + _COLUMNS.astype(np.uint64)
    if by_shape:
        hashes[:, _FIRST_SUFFIX:_FIRST_PREFIX] += np.uint64(3) * attributes[:, [h.SHAPE]]
    return np.where(chosen == 0, chosen, hashes)


@dataclass(frozen=True, eq=False)
class WordPrior:
    """Sparse counts: those of `hashes[n]` are `labels` and `counts` from `starts[n]`."""

    hashes: Array
    starts: Array
    labels: Array
    counts: Array
    base: Array
    """Each tag's share of the distinct forms."""
    unigrams: Array
    """Each tag's share of the running words."""
    by_shape: bool = True
    """Whether suffixes are counted apart for each shape, as of names. In format 1 they are not."""

    @classmethod
    def count(cls, attributes: Array, examples: Examples) -> Self:
        """A form counts at most once for its affixes, however often it occurs."""
        tags, tagged = len(examples.tags), np.flatnonzero(examples.labels >= 0)
        words, labels = examples.text.words[tagged].astype(np.int64), examples.labels[tagged]
        pairs, pair_of_word = np.unique(words * tags + labels, return_inverse=True)
        times = np.bincount(pair_of_word, examples.weights_at(tagged).clip(_LEAST_WEIGHT))
        form, label = pairs // tags, pairs % tags
        once = times / np.bincount(form, times).clip(1)[form]
        hashes = _hashes(attributes[form], by_shape=True)
        weights = np.repeat(once[:, None], len(_COLUMNS), axis=1)
        weights[:, 0] = times
        present = hashes != 0
        distinct, row = np.unique(hashes[present], return_inverse=True)
        cells = row * tags + np.broadcast_to(label[:, None], hashes.shape)[present]
        cells, which = np.unique(cells, return_inverse=True)
        base, unigrams = (np.bincount(label, per_pair, tags) + 0.1 for per_pair in (once, times))
        return cls(
            distinct,
            np.searchsorted(cells // tags, np.arange(len(distinct) + 1)),
            (cells % tags).astype(np.int32),
            np.bincount(which, weights[present]).astype(np.float32),
            (base / base.sum()).astype(np.float32),
            (unigrams / unigrams.sum()).astype(np.float32),
        )

    def scores(self, attributes: Array) -> Array:
        """For each form and tag, log P(tag | word) less most of log P(tag), up to a constant."""
        rows = np.full((len(attributes), len(_COLUMNS)), -1, np.int64)
        if len(self.hashes):
            wanted = _hashes(attributes, self.by_shape)
            places = np.minimum(np.searchsorted(self.hashes, wanted), len(self.hashes) - 1)
            rows[:] = np.where(self.hashes[places] == wanted, places, -1)
        out = np.empty((len(rows), len(self.base)), np.float32)
        work = np.empty((2, len(self.base)), np.float32)
        _shares(rows, _Counts(self.starts, self.labels, self.counts), self.base, work, out)
        np.log(out, out)
        out -= np.float32(0.7) * np.log(self.unigrams)
        return out

    def state(self) -> ModelState:
        return {f"prior_{name}": value for name, value in vars(self).items()}

    @classmethod
    def restore(cls, state: ModelState, tags: int) -> Self:
        counts, base, unigrams = (
            state[f"prior_{name}"].astype(np.float32) for name in ("counts", "base", "unigrams")
        )
        prior = cls(
            state["prior_hashes"].astype(np.uint64),
            state["prior_starts"].astype(np.int64),
            state["prior_labels"].astype(np.int32),
            counts,
            base,
            unigrams,
            by_shape=bool(state.get("prior_by_shape")),
        )
        size = len(prior.labels)
        if not (
            prior.hashes.ndim == 1
            and prior.starts.shape == (len(prior.hashes) + 1,)
            and prior.labels.shape == prior.counts.shape == (size,)
            and prior.base.shape == prior.unigrams.shape == (tags,)
            and ((prior.starts >= 0) & (prior.starts <= size)).all()
            and ((prior.labels >= 0) & (prior.labels < tags)).all()
            and all(
                ((array > 0) & (array < 1e9)).all()
                for array in (prior.counts, prior.base, prior.unigrams)
            )
        ):
            raise ValueError("the word counts do not fit together")
        return prior
