"""The vectors of a text's words, found by their sentence."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from taggers.data.text import Array, Text
from taggers.encoders import starter

Forms = tuple[str, ...]
_SAMPLED_SENTENCES = 500


def sentences_of(text: Text) -> list[Forms]:
    forms = list(map(text.forms.__getitem__, text.words.tolist()))
    return [tuple(forms[begin:end]) for begin, end in text.spans()]


class Vectors:
    """It never changes, so any thread may use it. It holds at least one sentence."""

    def __init__(
        self,
        by_sentence: Mapping[Forms, Array | Callable[[], Array]],
        starter_file: Path | None = None,
    ) -> None:
        """Each sentence has its vectors, or a function that loads them."""
        self._by_sentence = by_sentence
        sample = list(by_sentence)[:: 1 + len(by_sentence) // _SAMPLED_SENTENCES]
        rows = np.concatenate(list(map(self._of, sample))).astype(np.float32)
        self.width = int(rows.shape[1])
        self.centre = rows.mean(axis=0)
        self.scale = 1 / np.sqrt((rows.var(axis=0) + 1) * np.float32(self.width))
        """(row - centre) · scale is about one long, and its dimensions count alike."""
        self.starter = starter.load(starter_file, self.width)

    def __contains__(self, sentence: Forms) -> bool:
        return sentence in self._by_sentence

    def _of(self, sentence: Forms) -> Array:
        rows = self._by_sentence[sentence]
        return rows() if callable(rows) else rows

    def rows(self, text: Text) -> tuple[Array, Array]:
        """The positions that have a vector, and those vectors. A sentence not yet read has none."""
        sentences = sentences_of(text)
        positions = text.positions(np.flatnonzero([each in self for each in sentences]))
        found = [self._of(each) for each in sentences if each in self]
        return positions, np.concatenate([np.zeros((0, self.width), np.int8), *found])
