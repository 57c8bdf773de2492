"""The suggestions for a whole corpus in the layers beside the main part of speech."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from annotator.project.snapshot import Snapshot
from taggers.data.text import NO_TAG, Array


def moved(array: Array, origins: Array, filler: int) -> Array:
    """`origins` has each word's old position. A new word has -1, and gets the filler."""
    return np.asarray(np.append(array, array.dtype.type(filler))[origins])


@dataclass(frozen=True, eq=False)
class LayerScores:
    """One layer's. Arrays have a cell for each word."""

    numbers: Mapping[str, int]
    """Each value's label. Lemmas are no closed set, so it grows as words are scored."""
    best: Array
    confidence: Array

    @classmethod
    def blank(cls, snapshot: Snapshot) -> "LayerScores":
        size = len(snapshot.text)
        return cls({}, np.full(size, NO_TAG, np.int32), np.zeros(size, np.float32))

    def carried(self, origins: Array) -> "LayerScores":
        best, confidence = moved(self.best, origins, NO_TAG), moved(self.confidence, origins, 0)
        return LayerScores(self.numbers, best, confidence)

    def replaced(self, positions: Array, values: Sequence[str], shares: Array) -> "LayerScores":
        numbers, best, confidence = dict(self.numbers), self.best.copy(), self.confidence.copy()
        best[positions] = [
            numbers.setdefault(value, len(numbers)) if value else NO_TAG for value in values
        ]
        confidence[positions] = np.where(best[positions] >= 0, shares, 0)
        return LayerScores(numbers, best, confidence)
