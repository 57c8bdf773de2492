"""Bayes' rule for some words: a model's ranking is the prior, and each look is a noisy witness.

A look gives the true value unless its author slips, or accepts a wrong suggestion. Each author has
a rate of slips, and a rate of accepting wrong suggestions for each manner of accepting.
"""

from collections.abc import Sequence

import numpy as np

from annotator.corpus.sentence import DECIDED
from annotator.learning.evidence.rankings import HeldOut
from annotator.project.looks import Rows
from annotator.project.snapshot import LayerSnapshot
from annotator.project.storage.opinions import RULING, SECOND_LOOK, Manner
from taggers.data.text import Array

HABITS = SLIP, ANCHORING, IN_BULK, IN_HASTE = range(4)
"""The columns of a table of rates, which has a row for each author."""
_HABIT_OF = {Manner.ACCEPTED: ANCHORING, Manner.BULK: IN_BULK, Manner.HASTY: IN_HASTE}
_HABITS = np.array([_HABIT_OF.get(Manner(each), SLIP) for each in range(len(Manner))])
CONVICTION = 0.15
"""The share of a person's errors that they are taken to repeat at a second look."""
_UNRANKED = 0.5
"""The prior of a value that no model has ranked."""
_FLOOR = 0.0005
_UNLISTED = 6
"""The probability that a ranking leaves over is taken to be shared by so many values."""
_TEMPER = 0.8
"""The words that people are asked are harder than the model thinks. This scales its log odds."""
_OTHER_SLIPS = 0.02
"""However sure the model is of its first two values, so much is left for slips to others."""
_ARBITRARY_SLIPS = 0.5
"""The share of slips that give any value at all, rather than a plausible one."""
_MOST_VALUES = 30


def habits_of(manners: Array) -> Array:
    return np.asarray(_HABITS[manners.clip(max=len(_HABITS) - 1)])


def _shares(labels: Array, ranked: Array, shares: Array) -> tuple[Array, Array]:
    """For each look, the model's probabilities of its value and of the best other one."""
    is_own = ranked == labels[:, None]
    unlisted = (1 - shares.sum(axis=1)).clip(0) / _UNLISTED
    least = np.where(shares > 0, shares, 1).min(axis=1)
    own = np.where(is_own.any(axis=1), (shares * is_own).sum(axis=1), np.minimum(unlisted, least))
    rival = (shares * ~is_own).max(axis=1)
    own, rival = np.where(shares[:, 0] > 0, [own, rival], _UNRANKED).clip(_FLOOR, 1 - _FLOOR)
    return own.astype(float), rival.astype(float)


def _aim(own: Array, rival: Array, values: int) -> Array:
    """The chance that a slip gives a look's value, if the rival is true."""
    plausible = own / (own + (1 - own - rival).clip(_OTHER_SLIPS))
    return np.asarray(_ARBITRARY_SLIPS / values + (1 - _ARBITRARY_SLIPS) * plausible)


class Weighing:
    """The looks at some words. A *claim* is one value for one word, which some looks share."""

    def __init__(self, layer: LayerSnapshot, rows: Rows, held_out: HeldOut) -> None:
        """`rows` are all the looks at those words, in their order."""
        self.rows, self.habit = rows, habits_of(rows.manner)
        self.is_first = np.diff(rows.position, prepend=-1) > 0
        self.positions, self.word = rows.position[self.is_first], np.cumsum(self.is_first) - 1
        ranked, shares = held_out.at(self.positions, layer.values)
        values = min(max(len(layer.values), 2), _MOST_VALUES)
        own, rival = _shares(rows.label, ranked[self.word], shares[self.word])
        prior = own**_TEMPER / (own**_TEMPER + (1 - own) ** _TEMPER)
        self._aim, self._rivalry = _aim(own, rival, values), np.log(rival / own)
        self._aim[rows.manner == Manner.SETTLED] = 1  # the rival was in view
        claims = self.word * np.int64(len(layer.values)) + rows.label
        _, first, self._claim = np.unique(claims, return_index=True, return_inverse=True)
        self._claim_word, self._prior = self.word[first], prior[first]
        claimed = np.bincount(self._claim_word, self._prior)
        self._unclaimed = (1 - claimed).clip(_FLOOR * (np.bincount(self._claim_word) == 1) + 1e-4)
        self._stands = (layer.stored[rows.position] == rows.label) & (
            layer.sources[rows.position] >= DECIDED
        )
        self._is_repeat = self._repeats(len(layer.looks.authors))

    def _repeats(self, authors: int) -> Array:
        """For each look, how often its author has given the same value before."""
        voices = self._claim * np.int64(authors) + self.rows.author
        order = np.argsort(voices, kind="stable")
        before = np.empty(len(voices), np.int64)
        before[order] = np.arange(len(voices)) - np.searchsorted(voices[order], voices[order])
        return before

    def _likelihoods(self, rates: Array, aim: Array | float) -> tuple[Array, Array]:
        """For each look, its probability if its value is true, and if another is.

        `aim` is the chance that a slip gives just that value.
        """
        slips = rates[self.rows.author, SLIP]
        lenient = rates[self.rows.author, self.habit] * (self.habit != SLIP)
        false = lenient + (1 - lenient) * slips * aim
        stubborn = np.array([0, CONVICTION, 0.8])[self._is_repeat.clip(max=2)]
        return 1 - slips, false + stubborn * (1 - slips - false).clip(0)

    def _support(self, true: Array, false: Array) -> tuple[Array, Array]:
        """Each claim's share of its word's posterior, and what all shares of a word add up to."""
        support = self._prior * np.exp(np.bincount(self._claim, np.log(true / false)).clip(max=300))
        return support, np.bincount(self._claim_word, support) + self._unclaimed

    def looks_wrong(self, rates: Array) -> Array:
        """For each look, the chance that its value is wrong."""
        support, total = self._support(*self._likelihoods(rates, self._aim))
        return np.asarray(1 - support[self._claim] / total[self.word]).clip(0)

    def words_wrong(self, rates: Array) -> Array:
        """For each word, the chance that the value which stands is wrong. 0 if none stands."""
        wrong = np.zeros(len(self.positions))
        wrong[self.word[self._stands]] = self.looks_wrong(rates)[self._stands]
        return wrong

    def odds_of_rivals(self, rates: Array) -> Array:
        """For each word, the log odds of the model's best other value against that which stands.

        Only these two are compared, so it does not matter how else a slip might have gone.
        """
        true, false = self._likelihoods(rates, 1.0)
        own = np.bincount(self.word, self._stands * np.log(false / true), len(self.positions))
        own[self.word[self._stands]] += self._rivalry[self._stands]
        return own

    def fit(self, rates: Array) -> float:
        """The log likelihood of the later looks, given each word's first.

        Second looks go to suspect words. Only taking the first look as given makes up for that.
        """
        true, false = self._likelihoods(rates, self._aim)
        _, total = self._support(true, false)
        first = self.is_first
        prior = self._prior[self._claim[first]]
        given = prior * true[first] + (1 - prior) * false[first]
        return float(np.log(false).sum() + np.log(total / given).sum())


def checked_words(rows: Rows, are_people: Sequence[bool]) -> Array:
    """The positions of the words that had two looks, each made without sight of the other.

    A correction proves nothing about how often errors happen, since right values get none.
    """
    again = np.flatnonzero(np.diff(rows.position) == 0) + 1
    is_person = np.array(are_people, bool)
    is_alike = is_person[rows.author[again]] == is_person[rows.author[again - 1]]
    is_blind = (rows.ruling[again] >= SECOND_LOOK) | (rows.manner[again] == Manner.BLIND)
    return np.unique(rows.position[again[is_blind | (is_alike & (rows.ruling[again] != RULING))]])
