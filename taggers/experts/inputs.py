"""The inputs of the experts that judge a word by its vector."""

from typing import NamedTuple, Self

import numpy as np

from taggers.data.text import Array
from taggers.encoders.starter import UPOS
from taggers.encoders.starter.network import Network
from taggers.model import ModelState
from taggers.storage.model_file import prefixed, shaped, unprefixed

_UNITS, _GUESSES, _BIAS = 0.7, 0.5, 0.3
"""How much these inputs count, where a word's vector counts 1."""


def restored_network(state: ModelState) -> Network:
    (width, units), classes = state["first"].shape, len(state["second_bias"])
    shapes = (width, units), (units,), (units, classes), (classes,)
    fields = zip(Network._fields, shapes, strict=True)
    return Network(*(shaped(state, field, *shape) for field, shape in fields))


class Inputs(NamedTuple):
    """Makes them from the encoder's vectors."""

    centre: Array
    scale: Array
    starter: Network

    @property
    def size(self) -> int:
        return len(self.centre) + sum(self.starter.second.shape) + 1

    def of(self, rows: Array) -> Array:
        """Words × inputs: the vector, the starter's units, its probabilities, and a constant."""
        standardised = (rows - self.centre) * self.scale
        units = self.starter.units(standardised)
        guesses = self.starter.probabilities(units)
        constant = np.full(len(rows), _BIAS, np.float32)
        return np.column_stack((standardised, _UNITS * units, _GUESSES * guesses, constant))

    def copying(self, meanings: Array) -> Array:
        """Inputs × tags: the weights by which each tag scores its probability under the starter."""
        weights, shared = np.zeros((self.size, len(meanings))), np.flatnonzero(meanings >= 0)
        weights[self._first_guess + meanings[shared], shared] = 1 / _GUESSES
        return weights

    def guesses(self, inputs: Array, meanings: Array) -> Array:
        """Words × tags: the starter's probabilities. A tag that it lacks gets an even share."""
        even = np.float32(1 / len(self.starter.second_bias))
        return np.where(meanings >= 0, inputs[:, self._first_guess + meanings] / _GUESSES, even)

    @property
    def _first_guess(self) -> int:
        return len(self.centre) + len(self.starter.second)

    def state(self) -> ModelState:
        starter = prefixed("starter_", self.starter._asdict())
        return {"centre": self.centre, "scale": self.scale, **starter}

    @classmethod
    def restore(cls, state: ModelState) -> Self:
        starter = restored_network(unprefixed("starter_", state))
        if len(starter.second_bias) != len(UPOS):
            raise ValueError("starter")
        width = len(starter.first)
        return cls(shaped(state, "centre", width), shaped(state, "scale", width), starter)
