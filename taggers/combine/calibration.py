"""Making a stated probability match how often the suggestion is right."""

from typing import NamedTuple

import numpy as np

from taggers.data.text import Array, Examples
from taggers.model import Prediction, room_for_unseen

_EXPONENTS = np.arange(0.3, 1.21, 0.05)
_CEILING_DROPS = np.array([0, 0.003, 0.01, 0.02, 0.04, 0.07, 0.1, 0.15])
_USUAL_EXPONENT = 0.7
_YOUNG_EXPONENT, _YOUNG_FORMS = 0.95, 100
_SHARPENING = 0.8
_HIGHEST_EXPONENT = 1.75
"""A model file with an exponent of 2 or more is taken for damaged."""


class Calibration(NamedTuple):
    """p becomes ceiling · p^exponent / Σ p^exponent."""

    exponent: float = 1.0
    ceiling: float = 1.0

    def apply(self, probabilities: Array) -> Array:
        raised = probabilities ** np.float32(self.exponent)
        totals = raised.sum(axis=1, keepdims=True) + np.float32(1e-30)
        return np.asarray(raised * (np.float32(self.ceiling) / totals))


def usual(examples: Examples, damping: float = 1, judging: bool = False) -> Calibration:
    """With no held-out words to go by. The ceiling leaves room for a tag not yet seen.

    So small a model has taken few steps, and its scores need less softening than a large one's.
    That does not hold for the very first forms, nor for `judging` words tagged for being doubtful.
    Tags of many parts need more softening, by their `damping`.
    """
    forms = len(np.unique(examples.text.words[examples.labels >= 0]))
    exponent = np.interp(
        0 if judging else forms, (0, _YOUNG_FORMS), (_USUAL_EXPONENT, _YOUNG_EXPONENT)
    )
    ceiling = 1 - room_for_unseen(examples.tag_counts(), forms)
    return Calibration(float(exponent / damping**0.25), ceiling)


def _selection(probabilities: Array, tagged: Array) -> float:
    """From 0 to 1: how much more doubtful the tagged words are than those left untagged."""
    if tagged.all() or not tagged.any():
        return 0.0
    confidence = Calibration(_USUAL_EXPONENT).apply(probabilities)[:, 0]  # for each word
    doubt = 1.0001 - confidence
    gap = max(1 - doubt[~tagged].mean() / doubt[tagged].mean(), 0)
    untagged_per_tagged = (~tagged).sum() / tagged.sum()  # few left untagged show little
    return float(gap * min(untagged_per_tagged, 1))


def fitted(ranked: Prediction, labels: Array, highest: float, judging: bool = False) -> Calibration:
    """The calibration under which the held-out successes and failures are likeliest.

    Words that were tagged for being doubtful go wrong more often than others of the same score,
    and say nothing of how right a sure word is. As far as the tags were so selected, the result
    is sharpened and the ceiling stays up, unless the model is for `judging` such words.
    """
    tagged = labels >= 0
    selection = 0.0 if judging else _selection(ranked.probabilities, tagged)
    probabilities = ranked.probabilities[tagged]  # tagged words × candidates
    right = ranked.labels[tagged, 0] == labels[tagged]  # whether each word's best tag is
    drops = _CEILING_DROPS * (1 - selection) ** 2
    ceilings = highest * (1 - drops)
    losses = np.empty((len(_EXPONENTS), len(ceilings)))
    for row, exponent in enumerate(_EXPONENTS):
        best = Calibration(exponent).apply(probabilities)[:, :1]
        confidence = best * ceilings  # tagged words × ceilings
        likelihood = np.where(right[:, None], confidence, 1 - confidence).clip(1e-4)
        penalty = 25 * (exponent - _USUAL_EXPONENT) ** 2 + 30 * drops  # for small samples
        losses[row] = penalty - np.log(likelihood).sum(axis=0)
    best_row, best_column = np.unravel_index(losses.argmin(), losses.shape)
    sharpened = min(_EXPONENTS[best_row] * (1 + _SHARPENING * selection), _HIGHEST_EXPONENT)
    return Calibration(float(sharpened), float(ceilings[best_column]))
