"""Logistic regression over hashed features, which starts from what the rules believe."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from taggers.data.text import Array

_BITS = 20
SLOTS = 2**_BITS
_MIXER = np.uint64(0xD6E8FEB86659FD93)
_EPOCHS = 12


class Feature(NamedTuple):
    """One question about every case, such as which two letters come before a gap."""

    parts: tuple[Array, ...]
    """Whole numbers, one for each case. Each combination of them has a weight of its own."""
    variance: float
    """Of the weights' prior. With more, one answer moves them further."""


def _slots(features: Iterable[Feature]) -> Iterator[tuple[Array, float]]:
    for number, (parts, variance) in enumerate(features, 1):
        mixed = np.full(len(parts[0]), number * 0x2545F4914F6CDD1D % 2**64, np.uint64)
        for part in parts:
            mixed ^= part.astype(np.uint64, copy=False)
            mixed *= _MIXER
            mixed ^= mixed >> np.uint64(29)
        mixed *= _MIXER
        yield (mixed >> np.uint64(64 - _BITS)).astype(np.int32), variance


def probabilities(weights: Array, features: Iterable[Feature], prior: Array) -> Array:
    """`prior` is each case's log odds before any answer."""
    log_odds = prior.astype(np.float32)
    for slots, _ in _slots(features):
        log_odds += weights[slots]
    return np.asarray(0.5 + 0.5 * np.tanh(log_odds / 2))


def fitted(
    weights: Array, features: Iterable[Feature], prior: Array, labels: Array, trust: Array
) -> Array:
    """New weights, which stay as near to the given ones as these answers let them."""
    from taggers.words.descent import descend  # only training needs Numba, which is slow to import

    columns, variances = zip(*_slots(features), strict=True)
    slots = np.stack(columns, axis=1)  # [case, feature]
    random = np.random.default_rng(0)
    weights, pulls = weights.copy(), np.zeros(len(labels))
    cases = np.where(labels, 1.0, -1.0), prior.astype(np.float64), trust.astype(np.float64)
    for _ in range(_EPOCHS):
        descend(weights, slots, np.array(variances), *cases, pulls, random.permutation(len(labels)))
    return weights
