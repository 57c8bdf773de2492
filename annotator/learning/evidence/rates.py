"""Measuring how often each person and import errs, from the words that had a second look."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from annotator.learning.evidence.weighing import HABITS, SLIP, Weighing
from annotator.project.looks import Author
from taggers.data.text import Array

_FEWEST_CHECKED = 10
_LOG_ODDS = np.linspace(-8, 4, 25)
_RATES = 1 / (1 + np.exp(-_LOG_ODDS))
"""The rates that are considered."""
_PERSON = (-4.0, 1.3), (-2.9, 1.3), (-1.0, 1.3), (1.5, 1.0)
"""For each habit, the mean and the spread of a normal prior on its log odds. The mean rates are
about 4% for slips, and for accepting a wrong suggestion 9%, 32% in bulk and 78% in haste."""
_IMPORT = (-4.0, 2.5)
"""Most files are a careful person's, but some are a weak tagger's."""


class ErrorRate(NamedTuple):
    """The share of an author's values that were wrong as they were given, corrected or not."""

    name: str
    is_person: bool
    answers: int
    checked: int
    """Of those, how many are of words that had two independent looks."""
    rate: float
    low: float
    high: float
    """With `low`, a 95% interval."""

    @property
    def measured(self) -> bool:
        """Otherwise the figures are little more than assumed."""
        return self.checked >= _FEWEST_CHECKED


class Habits(NamedTuple):
    """Tables of rates, with a row for each author and a column for each habit."""

    mean: Array
    low: Array
    high: Array

    @classmethod
    def of(cls, weights: Array) -> "Habits":
        """From the log weights of the considered rates, along the last axis."""
        shares = np.exp(weights - weights.max(axis=-1, keepdims=True))
        shares /= shares.sum(axis=-1, keepdims=True)
        below = np.cumsum(shares, axis=-1)
        low, high = (_RATES[np.sum(below < share, axis=-1)] for share in (0.025, 0.975))
        return cls(shares @ _RATES, low, high)


def _priors(authors: Sequence[Author]) -> Array:
    """[author, habit, considered rate], as log weights."""
    normals = np.array([_PERSON if each.is_person else [_IMPORT] * len(HABITS) for each in authors])
    normals = normals.reshape(len(authors), len(HABITS), 2)
    return np.asarray(-0.5 * ((_LOG_ODDS - normals[..., :1]) / normals[..., 1:]) ** 2)


def measure(authors: Sequence[Author], checked: Weighing) -> Habits:
    """Each rate's posterior in turn, with the others held at their means so far."""
    priors = _priors(authors)
    weights, rates = priors.copy(), Habits.of(priors).mean
    seen = {*zip(checked.rows.author.tolist(), checked.habit.tolist(), strict=True)}
    unknown = sorted(seen | {(author, SLIP) for author, _ in seen})
    for at in unknown * (2 if len(unknown) > 1 else 1):
        for index, rate in enumerate(_RATES):
            rates[at] = rate
            weights[at][index] = priors[at][index] + checked.fit(rates)
        rates[at] = Habits.of(weights[at]).mean
    return Habits.of(weights)
