"""What models that had not seen a word's answers made of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from taggers.data.text import NO_TAG, Array, renumber
from taggers.model import CANDIDATES


@dataclass(frozen=True, eq=False)
class Rankings:
    """Some words' likeliest values in one layer, with a row for each word."""

    positions: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    """Rising."""
    values: Sequence[str] = ()
    labels: Array = field(default_factory=lambda: np.zeros((0, CANDIDATES), np.int32))
    """Over `values`, likeliest first, and padded with `NO_TAG`."""
    probabilities: Array = field(default_factory=lambda: np.zeros((0, CANDIDATES), np.float32))

    @classmethod
    def of(
        cls, positions: Array, values: Sequence[str], labels: Array, probabilities: Array
    ) -> "Rankings":
        """From any number of candidates for each word."""
        padding = (0, 0), (0, max(CANDIDATES - labels.shape[1], 0))
        labels = np.pad(labels[:, :CANDIDATES], padding, constant_values=NO_TAG).astype(np.int32)
        shares = np.pad(probabilities[:, :CANDIDATES], padding).astype(np.float32)
        return cls(positions, values, labels, shares * (labels >= 0))

    def joined(self, newer: "Rankings") -> "Rankings":
        if not len(newer.positions):
            return self
        used = np.flatnonzero(np.bincount(newer.labels.ravel() + 1)[1:]).tolist()
        values = list(dict.fromkeys([*self.values, *(newer.values[label] for label in used)]))
        labels = np.concatenate((renumber(newer.labels, newer.values, values), self.labels))
        shares = np.concatenate((newer.probabilities, self.probabilities))
        positions, kept = np.unique(np.append(newer.positions, self.positions), return_index=True)
        return Rankings(positions, values, labels[kept], shares[kept])

    def moved(self, origins: Array) -> "Rankings":
        """`origins` has each word's old position, or -1."""
        rows, is_ranked = self._rows(origins)
        rows, positions = rows[is_ranked], np.flatnonzero(is_ranked)
        return Rankings(positions, self.values, self.labels[rows], self.probabilities[rows])

    def _rows(self, positions: Array) -> tuple[Array, Array]:
        rows = np.searchsorted(self.positions, positions)
        if not len(self.positions):
            return rows, np.zeros(len(rows), bool)
        rows = rows.clip(max=len(self.positions) - 1)
        return rows, self.positions[rows] == positions

    def at(self, positions: Array, values: Sequence[str]) -> tuple[Array, Array]:
        """These words' labels over other values, and their probabilities: 0 if not ranked."""
        rows, is_ranked = self._rows(positions)
        labels = np.full((len(positions), CANDIDATES), NO_TAG, np.int32)
        shares = np.zeros((len(positions), CANDIDATES), np.float32)
        labels[is_ranked] = renumber(self.labels[rows[is_ranked]], self.values, values)
        shares[is_ranked] = self.probabilities[rows[is_ranked]]
        return labels, shares


@dataclass(frozen=True, eq=False)
class HeldOut:
    """All such rankings of a layer. The few from before an answer are kept apart, for speed."""

    judged: Rankings = field(default_factory=Rankings)
    """By cross-validation."""
    early: Rankings = field(default_factory=Rankings)
    """The suggestions that words had while they were open. They serve until a word is judged."""

    def moved(self, origins: Array) -> "HeldOut":
        return HeldOut(self.judged.moved(origins), self.early.moved(origins))

    def at(self, positions: Array, values: Sequence[str]) -> tuple[Array, Array]:
        labels, shares = self.judged.at(positions, values)
        lacking = np.flatnonzero(shares[:, 0] == 0)
        labels[lacking], shares[lacking] = self.early.at(positions[lacking], values)
        return labels, shares
