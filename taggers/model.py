"""The one interface that every trained tagger has."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any, NamedTuple, Self

import numpy as np

from taggers.data.settings import Settings
from taggers.data.text import NO_TAG, Array, Examples, Text, label_array
from taggers.errors import Progress, TaggerError, silent
from taggers.storage import model_file

CANDIDATES = 9
"""How many tags a prediction ranks for each word: one for each digit key."""

ModelState = dict[str, Any]
"""A model's contents: arrays, values that JSON can hold, and other models."""


class Candidate(NamedTuple):
    tag: str
    probability: float


@dataclass(frozen=True, eq=False)
class Prediction:
    """A row for each word: its likeliest labels, best first, padded with `NO_TAG`."""

    labels: Array
    probabilities: Array

    @classmethod
    def empty(cls, words: int) -> Self:
        shape = (words, CANDIDATES)
        return cls(np.full(shape, NO_TAG, np.int32), np.zeros(shape, np.float32))

    def at(self, positions: Array) -> "Prediction":
        return Prediction(self.labels[positions], self.probabilities[positions])

    def put(self, position: int, labels: Array, weights: Array) -> None:
        """Rank one word's labels by weights that need not sum to one."""
        if len(labels) == 1:
            self.labels[position, 0] = labels[0]
            self.probabilities[position, 0] = 1
            return
        order = np.argsort(-weights, kind="stable")[:CANDIDATES]
        self.labels[position, : len(order)] = labels[order]
        self.probabilities[position, : len(order)] = weights[order] / weights.sum()

    def put_shares(self, positions: Array, shares: Array) -> None:
        """Rank these words anew by `shares` [word, tag]."""
        best = np.argsort(-shares, axis=1)[:, :CANDIDATES]
        self.labels[positions], self.probabilities[positions] = NO_TAG, 0
        self.labels[positions, : best.shape[1]] = best
        self.probabilities[positions, : best.shape[1]] = np.take_along_axis(shares, best, axis=1)

    def favour(self, positions: Array, labels: Array, weights: Array) -> None:
        """Add to each of these words' label its weight, and shrink the rest to make room."""
        tags = self.labels[positions]  # [word, candidate], like `shares`
        shares = self.probabilities[positions] * (1 - weights[:, None])
        listed = tags == labels[:, None]
        absent = ~listed.any(axis=1)
        shares[absent, -1] = 0  # the least likely candidate gives up its place
        cells = np.arange(len(positions)), np.where(absent, CANDIDATES - 1, listed.argmax(axis=1))
        tags[cells] = labels
        shares[cells] += weights
        order = np.argsort(-shares, axis=1, kind="stable")
        self.labels[positions] = np.take_along_axis(tags, order, axis=1)
        self.probabilities[positions] = np.take_along_axis(shares, order, axis=1)

    def fix(self, fixed: Array) -> None:
        """Leave each word whose `fixed` label is not `NO_TAG` with that one alone."""
        if not len(words := np.flatnonzero(fixed >= 0)):
            return
        self.labels[words], self.probabilities[words] = NO_TAG, 0
        self.labels[words, 0], self.probabilities[words, 0] = fixed[words], 1

    def candidates(self, position: int, tags: Sequence[str]) -> list[Candidate]:
        row = zip(
            self.labels[position].tolist(), self.probabilities[position].tolist(), strict=True
        )
        return [Candidate(tags[label], share) for label, share in row if label >= 0]


def room_for_unseen(tag_counts: Array, forms: int) -> float:
    """The chance of a tag not yet seen, so that a tiny model is never certain.

    Good-Turing, or the rule of three over the distinct `forms` tagged: one answer for a list of
    commas tags many words, and says nothing about the others.
    """
    good_turing = (np.count_nonzero(tag_counts == 1) + 1) / (tag_counts.sum() + 1)
    return min(max(float(good_turing), 3 / (forms + 3)), 0.5)


class Model(ABC):
    """A trained tagger. It never changes, so any thread may use it."""

    def __init__(self, name: str, tags: Sequence[str], settings: Settings) -> None:
        self.name = name
        self.tags = tuple(tags)
        self.settings = settings

    def tag(self, words: Sequence[str], fixed: Mapping[int, str] | None = None) -> list[str]:
        """The likeliest tag of each word. `fixed` maps positions (from 0) to known tags."""
        return [ranked[0].tag for ranked in self.candidates(words, fixed)]

    def candidates(
        self, words: Sequence[str], fixed: Mapping[int, str] | None = None
    ) -> list[list[Candidate]]:
        """Each word's likeliest tags with their probabilities, best first."""
        if isinstance(words, str):
            raise TaggerError("Give a sentence as a list of words, not as one string.")
        given = [(fixed or {}).get(position) for position in range(len(words))]
        prediction = self.predict(Text.of([words]), label_array(given, self.tags))
        return [
            [Candidate(tag, 1.0)] if tag else prediction.candidates(position, self.tags)
            for position, tag in enumerate(given)
        ]

    def tag_sentences(self, sentences: Sequence[Sequence[str]]) -> list[list[str]]:
        """`tag` for many sentences at once, which is much faster."""
        text = Text.of(sentences)
        best = np.array(self.tags, object)[self.predict(text).labels[:, 0]].tolist()
        return [best[begin:end] for begin, end in text.spans()]

    def save(self, path: str | PathLike[str]) -> None:
        """Write a model file. An existing file is replaced only once the new one is whole."""
        model_file.save(self, path)

    def predict(
        self, text: Text, fixed: Array | None = None, progress: Progress = silent
    ) -> Prediction:
        """Rank the tags of every word. `fixed` holds labels over `self.tags`, or `NO_TAG`."""
        if fixed is None:
            fixed = np.full(len(text), NO_TAG, np.int32)
        return self._predict(text, fixed, progress)

    def updated(self, examples: Examples, changed: Array) -> "Model | None":
        """A copy that has also learned the `changed` sentences, or None if it must start anew.

        Words with a tag that is new to the model count as untagged.
        """
        return None

    @property
    def kind(self) -> str:
        """What a model file calls it, so that the right class restores it."""
        return self.name

    @property
    def knows_words(self) -> bool:
        """Whether it has suggestions for more than punctuation and numbers."""
        return True

    @property
    def learned_tags(self) -> Sequence[str]:
        """Those of its tags that `updated` can learn more of."""
        return self.tags

    @property
    def has_vectors(self) -> bool:
        """Whether it was trained with the pretrained model's vectors."""
        return False

    @property
    def encoder_helps(self) -> bool | None:
        """Whether held-out answers show that the pretrained model knows the language.

        None without that model, or while the answers are too few to tell.
        """
        return None

    @property
    def is_guided(self) -> bool:
        """Whether a related corpus counts in its ranking."""
        return False

    @property
    def reads_output(self) -> bool:
        """Whether another tagger's output, which a text has as a clue, counts in its ranking."""
        return False

    @property
    def calibration(self) -> tuple[float, float] | None:
        """The exponent and the ceiling that its probabilities have, if they are a CRF's own."""
        return None

    def hinted(self, text: Text) -> tuple[Array, Array]:
        """For each word, the label that its shape gives away or `NO_TAG`, and its weight or 0."""
        return np.full(len(text), NO_TAG, np.int32), np.zeros(len(text), np.float32)

    def rules(self) -> Sequence[object]:
        """What a tagger that `has_rules` has learned. Each prints as one line."""
        return ()

    def unhandled(self, text: Text) -> Array:
        """For each word, whether the method has nothing to choose among its tags by."""
        return np.zeros(len(text), bool)

    @abstractmethod
    def _predict(self, text: Text, fixed: Array, progress: Progress) -> Prediction: ...

    @abstractmethod
    def state(self) -> ModelState: ...

    @classmethod
    @abstractmethod
    def restore(cls, name: str, tags: Sequence[str], settings: Settings, state: ModelState) -> Self:
        """The inverse of `state`. Raises ValueError if the parts do not fit together."""
