"""The experts that judge a word by its vector from the pretrained model."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from taggers.data.text import Array, Examples
from taggers.encoders.own_network import own_network
from taggers.encoders.starter.network import Network
from taggers.encoders.vectors import Vectors
from taggers.errors import Progress, silent
from taggers.experts.expert import Batch, Expert
from taggers.experts.inputs import restored_network
from taggers.experts.ridge import Ridge
from taggers.model import ModelState

_STARTER_FLOOR, _NETWORK_FLOOR = 0.01, 3e-4
"""Added to their probabilities, so that neither can rule a tag out."""


@dataclass(frozen=True, eq=False)
class Regression(Expert):
    """A ridge regression on the answers. Without the `ridge`, it can learn no more."""

    kind, needs_vectors = "regression", True
    weights: Array
    """[input, tag]"""
    ridge: Ridge | None = None

    def scores(self, batch: Batch) -> Array:
        return np.asarray(batch.features @ self.weights)

    def taught(self, examples: Examples, progress: Progress) -> Self:
        assert self.ridge
        ridge = self.ridge.relabelled(examples, progress)
        return replace(self, weights=ridge.weights, ridge=ridge)

    def updated(self, examples: Examples, changed: Array) -> Self | None:
        if not self.ridge or examples.text.words is not self.ridge.taught.text.words:
            return None
        return self.taught(examples, silent)

    def state(self) -> ModelState:
        return {"weights": self.weights}

    @classmethod
    def restore(cls, state: ModelState) -> Self:
        return cls(state["weights"])


@dataclass(frozen=True, eq=False)
class Starter(Expert):
    """The network that ships with Tagloom, which knows UPOS tags before any answer."""

    kind, needs_vectors = "starter", True
    meanings: Array
    """For each tag, which of the starter's it is, or `NO_TAG`."""

    def scores(self, batch: Batch) -> Array:
        assert batch.inputs
        guesses = batch.inputs.guesses(batch.features, self.meanings)
        return np.asarray(np.log(guesses + _STARTER_FLOOR))

    def state(self) -> ModelState:
        return {"meanings": self.meanings}

    @classmethod
    def restore(cls, state: ModelState) -> Self:
        return cls(state["meanings"])


@dataclass(frozen=True, eq=False)
class OwnNetwork(Expert):
    """A network trained on the answers. It cannot take in one answer at a time."""

    kind, needs_vectors = "network", True
    network: Network
    vectors: Vectors | None = None
    """Those of the training text, for as long as it is to be `taught` again."""

    @classmethod
    def trained(cls, examples: Examples, vectors: Vectors, progress: Progress) -> Self:
        return cls(own_network(examples, vectors, progress), vectors)

    def scores(self, batch: Batch) -> Array:
        standardised = batch.features[:, : len(self.network.first)]
        shares = self.network.probabilities(self.network.units(standardised))
        return np.asarray(np.log(shares + _NETWORK_FLOOR))

    def taught(self, examples: Examples, progress: Progress) -> Self:
        assert self.vectors
        return self.trained(examples, self.vectors, progress)

    def updated(self, examples: Examples, changed: Array) -> None:
        return None

    def state(self) -> ModelState:
        return self.network._asdict()

    @classmethod
    def restore(cls, state: ModelState) -> Self:
        return cls(restored_network(state))
