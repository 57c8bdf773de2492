"""The likeliest whole analyses of each word of a text."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from taggers.data.layer import Layer
from taggers.data.text import NO_TAG, Array
from taggers.model import CANDIDATES, Candidate, Prediction

_ALWAYS_KEPT, _KEPT = 3, 16
"""The fewest and the most analyses of a word that are worth keeping."""
_NEGLIGIBLE = 2e-4


Ranked = list[tuple[dict[Layer, str], float]]
"""A word's analyses with their probabilities, best first."""


class Top(NamedTuple):
    """Each word's best value in one layer."""

    values: Sequence[str]
    labels: Array
    """Indexes `values`, or is `NO_TAG` where nothing is suggested."""
    confidence: Array
    lead: Array
    """How much likelier it is than the next value."""


class OneLayer:
    """The methods of `AnalysisTable` for a single layer of tags, with no table to pay for."""

    def __init__(self, layer: Layer, values: Sequence[str], prediction: Prediction) -> None:
        self._layer, self._values, self._prediction = layer, values, prediction

    def __len__(self) -> int:
        return len(self._prediction.labels)

    def best(self, layer: Layer) -> list[str]:
        return list(np.array([*self._values, ""], object)[self._prediction.labels[:, 0]])

    def confidence(self, layer: Layer) -> Array:
        return self.whole

    def top(self, layer: Layer) -> Top:
        lead = self.whole - self._prediction.probabilities[:, 1]
        return Top(self._values, self._prediction.labels[:, 0], self.whole, lead)

    @property
    def whole(self) -> Array:
        return self._prediction.probabilities[:, 0]

    def ranked(self, position: int) -> Ranked:
        return self.suggested(position) or [({self._layer: ""}, 0.0)]

    def suggested(self, position: int) -> Ranked:
        candidates = self.candidates(position, self._layer)
        return [({self._layer: tag}, probability) for tag, probability in candidates]

    def candidates(self, position: int, layer: Layer) -> list[Candidate]:
        return self._prediction.candidates(position, self._values)

    def prediction(self, layer: Layer) -> Prediction:
        return self._prediction


@dataclass(frozen=True, eq=False)
class Column:
    """One layer of the analyses."""

    values: Sequence[str]
    labels: Array
    """[row]: indexes `values`."""
    ceiling: Array
    """[word]: the chance that the right value is among the rows. 1 if fixed, 0 if unlearned."""


@dataclass(frozen=True, eq=False)
class AnalysisTable:
    """It has a row for each analysis. A word has one or more, together and best first."""

    words: Array
    """[row]: the word's position."""
    shares: Array
    """[row]: its probability, given that one of the word's rows is right."""
    columns: Mapping[Layer, Column] = field(default_factory=dict)

    @classmethod
    def blank(cls, words: int) -> Self:
        """With no layers yet."""
        return cls(np.arange(words), np.ones(words))

    @cached_property
    def _starts(self) -> Array:
        """[word + 1]: where each word's rows begin."""
        return np.append(np.flatnonzero(np.diff(self.words, prepend=-1)), len(self.words))

    def __len__(self) -> int:
        return len(self._starts) - 1

    def best(self, layer: Layer) -> list[str]:
        """Each word's value in its best analysis. With no confidence, it is "" or a mere guess."""
        column = self.columns[layer]
        return [column.values[label] for label in column.labels[self._starts[:-1]].tolist()]

    def confidence(self, layer: Layer) -> Array:
        """For each word, the probability that `best` is right."""
        column = self.columns[layer]
        agrees = column.labels == column.labels[self._starts[self.words]]
        confidence: Array = np.bincount(self.words, self.shares * agrees) * column.ceiling
        return confidence.clip(0, 1).astype(np.float32)

    def top(self, layer: Layer) -> Top:
        """For whole corpora, since it makes no strings."""
        column, confidence = self.columns[layer], self.confidence(layer)
        best = column.labels[self._starts[:-1]]
        rivals = np.flatnonzero(column.labels != best[self.words])  # rows
        size = np.int64(len(column.values))
        pairs, which = np.unique(
            self.words[rivals] * size + column.labels[rivals], return_inverse=True
        )
        second = np.zeros(len(self))
        np.maximum.at(second, pairs // size, np.bincount(which, self.shares[rivals]))
        lead = (confidence - second * column.ceiling).astype(np.float32)
        labels = np.where(confidence > 0, best, NO_TAG).astype(np.int32)
        return Top(column.values, labels, confidence, lead)

    @cached_property
    def _ceiling(self) -> Array:
        return np.asarray(np.prod([column.ceiling for column in self.columns.values()], axis=0))

    @property
    def whole(self) -> Array:
        """For each word, the probability that its best analysis is right in every layer."""
        return np.asarray(self.shares[self._starts[:-1]] * self._ceiling, np.float32)

    def ranked(self, position: int) -> Ranked:
        rows = range(self._starts[position], self._starts[position + 1])[:CANDIDATES]
        ceiling = self._ceiling[position]
        return [(self._analysis(row), float(self.shares[row] * ceiling)) for row in rows]

    def suggested(self, position: int) -> Ranked:
        """`ranked`, with "" in place of mere guesses, and no analysis that is all blank."""
        blanks = {layer: "" for layer, each in self.columns.items() if not each.ceiling[position]}
        found: dict[tuple[str, ...], tuple[dict[Layer, str], float]] = {}
        for values, probability in self.ranked(position):
            if any((known := values | blanks).values()):
                found.setdefault(tuple(known.values()), (known, probability))
        return list(found.values())

    def candidates(self, position: int, layer: Layer) -> list[Candidate]:
        """A word's values in one layer: `best`, then the others by their probability."""
        column, totals = self.columns[layer], dict[str, float]()
        for row in range(self._starts[position], self._starts[position + 1]):
            if value := column.values[column.labels[row]]:
                share = float(self.shares[row] * column.ceiling[position])
                totals[value] = totals.get(value, 0) + share
        found = [Candidate(*item) for item in totals.items() if item[1]]
        return [*found[:1], *sorted(found[1:], key=lambda each: -each.probability)][:CANDIDATES]

    def prediction(self, layer: Layer) -> Prediction:
        """`candidates` for every word, as labels over `Top.values`."""
        column = self.columns[layer]
        alone = self.blank(len(self)).extended(layer, column, self.words, self.shares)
        labels = alone.columns[layer].labels
        is_best = labels == column.labels[self._starts[alone.words]]
        order = np.lexsort((~is_best, alone.words))
        rank = np.arange(len(order)) - alone._starts[alone.words]
        shown = rank < CANDIDATES
        rows, words, rank = order[shown], alone.words[shown], rank[shown]
        prediction = Prediction.empty(len(self))
        prediction.labels[words, rank] = labels[rows]
        prediction.probabilities[words, rank] = alone.shares[rows] * column.ceiling[words]
        return prediction

    def narrowed(self, possible: Callable[[Mapping[Layer, str]], bool]) -> "AnalysisTable":
        """Without the analyses that are not `possible`, unless a word would have none left.

        It is asked once about each distinct analysis.
        """
        table = np.stack([column.labels for column in self.columns.values()], axis=1)
        _, firsts, which = np.unique(table, axis=0, return_index=True, return_inverse=True)
        allowed = np.array([possible(self._analysis(row)) for row in firsts], bool)[which.ravel()]
        has_none = np.bincount(self.words, allowed) == 0
        return self._rows(np.flatnonzero(allowed | has_none[self.words]))

    def extended(
        self, layer: Layer, column: Column, parents: Array, weights: Array
    ) -> "AnalysisTable":
        """With another layer. Each row of `column` continues the row that `parents` gives it."""
        size = len(column.values)
        pairs, which = np.unique(parents * np.int64(size) + column.labels, return_inverse=True)
        parents, weights = pairs // size, np.bincount(which, weights)
        columns = {
            name: replace(earlier, labels=earlier.labels[parents])
            for name, earlier in self.columns.items()
        }
        columns[layer] = replace(column, labels=pairs % size)
        words = self.words[parents]
        every = AnalysisTable(words, weights / np.bincount(words, weights)[words], columns)
        order = np.argsort(words - every.shares / 2, kind="stable")  # by word, then best first
        rank = np.arange(len(order)) - every._starts[words]
        likely = (rank < _KEPT) & (every.shares[order] >= _NEGLIGIBLE)
        return every._rows(order[likely | (rank < _ALWAYS_KEPT)])

    def _rows(self, rows: Array) -> "AnalysisTable":
        words, shares = self.words[rows], self.shares[rows]
        columns = {
            name: replace(column, labels=column.labels[rows])
            for name, column in self.columns.items()
        }
        return AnalysisTable(words, shares / np.bincount(words, shares)[words], columns)

    def _analysis(self, row: int) -> dict[Layer, str]:
        return {name: column.values[column.labels[row]] for name, column in self.columns.items()}


Analyses = AnalysisTable | OneLayer
"""What an analyser makes of a text."""
