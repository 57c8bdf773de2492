"""What the taggers built on tag trigrams share. They differ in the choices they give a word."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Self

import numpy as np

from taggers.data.settings import Settings
from taggers.data.text import Array, Examples, Text
from taggers.errors import Progress
from taggers.learners.hmm.counts import FormCounts
from taggers.learners.hmm.trigrams import Choices, Trigrams
from taggers.model import Model, ModelState, Prediction, room_for_unseen

WIDEST = 12
"""The most tags that one word brings into the lattice."""


def strongest(shares: Array) -> Array:
    """The labels worth considering, given a probability for every label."""
    labels = np.argsort(-shares, kind="stable")[:WIDEST]
    return np.asarray(labels[shares[labels] >= 1e-3 * shares[labels[0]]])


class TrigramModel(Model):
    def __init__(
        self,
        name: str,
        tags: Sequence[str],
        settings: Settings,
        trigrams: Trigrams,
        counts: FormCounts,
    ) -> None:
        super().__init__(name, tags, settings)
        self.trigrams, self.counts = trigrams, counts
        self._label = {tag: label for label, tag in enumerate(tags)}

    @classmethod
    def train(cls, name: str, examples: Examples, settings: Settings, progress: Progress) -> Self:
        trigrams = Trigrams.count(examples)
        progress(0.3)
        counts = FormCounts.count(examples, settings.spelling)
        return cls(name, examples.tags, settings, trigrams, counts)

    def state(self) -> ModelState:
        return {**self.trigrams.state(), "forms": self.counts.state()}

    @classmethod
    def restore(cls, name: str, tags: Sequence[str], settings: Settings, state: ModelState) -> Self:
        counts = FormCounts.restore(state["forms"], len(tags))
        return cls(name, tags, settings, Trigrams.restore(state, len(tags)), counts)

    def labels_of(self, tags: Sequence[str]) -> Array:
        return np.array([self._label[tag] for tag in tags if tag in self._label], np.int64)

    @abstractmethod
    def _choices(self, form: str, key: str, listed: Array, first: bool) -> Choices:
        """A word's possible tags. `listed` are the lexicon's; `first` marks a sentence's start."""

    def _decode(
        self, forms: list[str], choices: list[Choices], free: list[bool], listed: list[Array]
    ) -> list[Choices]:
        """Weigh each word's choices in the light of its sentence."""
        return self.trigrams.marginals(choices)

    def _chooser(self, text: Text) -> Callable[[int, bool], tuple[Choices, Array]]:
        keys = self.settings.spelling.keys(text.forms)
        entries = self.settings.lexicon.lookup(keys)
        known: dict[tuple[int, bool], tuple[Choices, Array]] = {}

        def choose(word: int, first: bool) -> tuple[Choices, Array]:
            if (word, first) not in known:
                listed = self.labels_of(entries[word])
                choices = self._choices(text.forms[word], keys[word], listed, first)
                known[word, first] = choices, listed
            return known[word, first]

        return choose

    def _predict(self, text: Text, fixed: Array, progress: Progress) -> Prediction:
        prediction, choose = Prediction.empty(len(text)), self._chooser(text)
        for index, (begin, end) in enumerate(text.spans()):
            progress(begin / max(len(text), 1))
            words = text.words[begin:end].tolist()
            given = fixed[begin:end].tolist()
            found = [choose(word, place == 0) for place, word in enumerate(words)]
            choices = [
                offered if label < 0 else (np.array([label], np.int64), np.ones(1))
                for (offered, _), label in zip(found, given, strict=True)
            ]
            free = [label < 0 for label in given]
            listed = [entry for _, entry in found]
            decoded = self._decode(text.sentence(index), choices, free, listed)
            for position, (labels, weights) in enumerate(decoded, begin):
                prediction.put(position, labels, weights)
        unseen = room_for_unseen(self.trigrams.unigrams[:-1], len(self.counts.entries))
        prediction.probabilities[fixed < 0] *= 1 - unseen
        return prediction
