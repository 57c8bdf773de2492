"""Joining several scores for each tag, and fitting their weights.

The mixture is log-linear:    p(tag) ∝ exp Σ weight · score(tag)
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from taggers.data.text import Array
from taggers.encoders.starter.network import softmax

_NEWTON_STEPS = 8


class Weighting(NamedTuple):
    weights: Array
    """The tagger's, and then each expert's."""
    ceiling: float
    """What a word's probabilities sum to. The rest is for a tag not yet seen."""
    floor: float = 0.0
    """Added to the tagger's probabilities, so that a tag which it overlooks can win.

    If it is 0, the probability that the tagger leaves over is shared evenly instead.
    """
    answers: int = 0
    """How many there were when it was fitted."""


class Prior(NamedTuple):
    """What to expect of a weight before any answer is held out."""

    usual: float
    firmness: float
    """How hard it is to move: the precision of a normal distribution."""
    lowest: float = 0.0


def mixed(scores: Array, weights: Array) -> Array:
    """From scores [expert, word, tag], probabilities [word, tag]."""
    return softmax(np.tensordot(weights.astype(np.float32), scores, 1))


def fitted_weights(scores: Array, labels: Array, priors: Sequence[Prior]) -> Array:
    """The weights that best foretell held-out answers, given the priors. By Newton's method."""
    usual, firmness, lowest = np.array(priors, float).T
    of_answers = scores[:, np.arange(len(labels)), labels].sum(axis=1)  # [expert]
    weights = usual
    for _ in range(_NEWTON_STEPS):
        weighed = scores * mixed(scores, weights)
        expected = weighed.sum(axis=2)  # [expert, word]
        slope = of_answers - expected.sum(axis=1) - firmness * (weights - usual)
        covariance = np.tensordot(weighed, scores, ((1, 2), (1, 2))) - expected @ expected.T
        step = np.linalg.solve(covariance + np.diag(firmness), slope)
        length = np.sqrt(step @ (firmness * step))
        weights = weights + step / max(length, 1)  # a long step could overshoot
    return np.asarray(np.maximum(weights, lowest))
