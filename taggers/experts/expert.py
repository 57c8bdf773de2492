"""What every expert can do, and what it is asked."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from taggers.data.text import Array, Examples, Text
from taggers.errors import Progress
from taggers.experts.inputs import Inputs
from taggers.model import ModelState, Prediction

LEAST_LEFT = 0.01
"""The probability that any ranking leaves to the tags that it does not name."""


def listed_shares(ranked: Prediction, tags: int) -> Array:
    """[word, tag]: a ranking's probabilities, and 0 for the tags that it does not name."""
    shares = np.zeros((len(ranked.labels), tags + 1), np.float32)  # the last is for `NO_TAG`
    np.put_along_axis(shares, ranked.labels, ranked.probabilities, axis=1)
    return shares[:, :-1]


def spread_shares(ranked: Prediction, tags: int, least_left: float = LEAST_LEFT) -> Array:
    """`listed_shares`, with the probability that is left over shared evenly."""
    shares = listed_shares(ranked, tags)
    left = (1 - shares.sum(axis=1, keepdims=True)).clip(least_left)
    return np.asarray(shares + left / tags)


@dataclass(frozen=True, eq=False)
class Batch:
    """Some words to score, with what all the experts share. Labels index `tags`."""

    text: Text
    tags: Sequence[str]
    fixed: Array
    """For every word of the text, its known label or `NO_TAG`."""
    positions: Array
    """Those of the words to score. The fields below have a row for each."""
    ranked: Prediction
    """By the tagger."""
    vectors: Array | None = None
    inputs: Inputs | None = None

    @cached_property
    def features(self) -> Array:
        """[word, input]: what `inputs` makes of the vectors."""
        assert self.inputs
        assert self.vectors is not None
        return self.inputs.of(self.vectors)

    def scores(self, experts: Sequence["Expert"], floor: float) -> Array:
        """[expert, word, tag], with the tagger's first. See `Weighting.floor`."""
        if floor:
            shares = listed_shares(self.ranked, len(self.tags)) + floor
        else:
            shares = spread_shares(self.ranked, len(self.tags))
        return np.stack([np.log(shares), *(expert.scores(self) for expert in experts)])


class Expert(ABC):
    """A source of evidence about one layer. It never changes."""

    kind: ClassVar[str]
    """Its name in a model file."""
    needs_vectors: ClassVar[bool] = False

    @abstractmethod
    def scores(self, batch: Batch) -> Array:
        """[word, tag]: higher for a likelier tag, as a logarithm of its probability is."""

    def taught(self, examples: Examples, progress: Progress) -> Self:
        """As it would be if these were all the answers. Their tags are the ensemble's."""
        return self

    def updated(self, examples: Examples, changed: Array) -> Self | None:
        """A copy that has also learned the `changed` sentences, or None if it must start anew."""
        return self

    @property
    def suggests_tags(self) -> bool:
        """Whether it names tags by itself, and does not only favour some of the tagger's."""
        return False

    @abstractmethod
    def state(self) -> ModelState: ...

    @classmethod
    @abstractmethod
    def restore(cls, state: ModelState) -> Self:
        """The inverse of `state`. Raises ValueError if the parts do not fit together."""
