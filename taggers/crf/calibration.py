"""Making a stated probability match how often the suggestion is right."""

from typing import NamedTuple

import numpy as np

from taggers.model import room_for_unseen
from taggers.text import Array, Examples

_POWERS = np.arange(0.3, 1.21, 0.05)
_CEILINGS = 1 - np.array([0, 0.003, 0.01, 0.02, 0.04, 0.07, 0.1, 0.15])
_USUAL_POWER = 0.7


class Calibration(NamedTuple):
    """p becomes ceiling · p^power / Σ p^power."""

    power: float = 1.0
    ceiling: float = 1.0

    def apply(self, probabilities: Array) -> Array:
        raised = probabilities ** np.float32(self.power)
        totals = raised.sum(axis=1, keepdims=True) + np.float32(1e-30)
        return np.asarray(raised * (np.float32(self.ceiling) / totals))


def usual(examples: Examples) -> Calibration:
    """With no held-out words to go by. The ceiling leaves room for a tag not yet seen."""
    forms = len(np.unique(examples.text.words[examples.labels >= 0]))
    return Calibration(_USUAL_POWER, 1 - room_for_unseen(examples.tag_counts(), forms))


def fitted(probabilities: Array, right: Array, highest: float) -> Calibration:
    """The calibration under which the held-out successes and failures are likeliest."""
    ceilings = _CEILINGS * highest
    losses = []
    for power in _POWERS:
        top = Calibration(power).apply(probabilities)[:, :1] * ceilings
        likelihood = np.where(right[:, None], top, 1 - top).clip(1e-4)
        doubt = 25 * (power - _USUAL_POWER) ** 2 + 30 * (1 - _CEILINGS)  # for small samples
        losses.append(doubt - np.log(likelihood).sum(axis=0))
    power, ceiling = np.unravel_index(np.argmin(losses), (len(_POWERS), len(ceilings)))
    return Calibration(float(_POWERS[power]), float(ceilings[ceiling]))
