"""The CRF's parameters, and the table that finds a feature's row among them."""

from collections import Counter
from copy import copy
from dataclasses import dataclass, field, replace
from threading import Lock
from typing import Any, Self
from weakref import WeakSet

import numpy as np

from taggers.data.parts import tag_parts
from taggers.data.text import Array, Examples
from taggers.learners.crf import hashing, links
from taggers.learners.crf.lattice import Parameters
from taggers.model import ModelState

MOST_CELLS = 36_000_000
"""Features times parts. Past it the rarest features are dropped, which bounds memory."""
_WHOLE_TAGS = 64
"""So many of the commonest tags get a weight of their own besides those of their parts."""
_FIRST_SQUARE = 0.01
_SPARE_ROWS = 60_000
"""Room for a few updates at once. It takes no memory until it is written to."""
_CLAIMING_ROWS = Lock()


def _parts(examples: Examples) -> Array:
    named = [tag_parts(tag) for tag in examples.tags]
    sharing = Counter(part for parts in named for part in parts)
    common = set(np.argsort(-examples.tag_counts(), kind="stable")[:_WHOLE_TAGS].tolist())
    shared = [[part for part in parts if sharing[part] > 1] for parts in named]
    alike = Counter(map(tuple, shared))
    columns: dict[str, int] = {}
    table = np.full((len(named), max(map(len, shared)) + 1), -1, np.int32)
    for label, parts in enumerate(shared):
        whole = label in common or not parts or alike[tuple(parts)] > 1
        for slot, part in enumerate([*parts, f"= {label}"] if whole else parts):
            table[label, slot] = columns.setdefault(part, len(columns))
    return table


def _table(hashes: Array) -> Array:
    table = np.zeros((1 << (2 * len(hashes) + 1).bit_length(), 2), np.uint64)
    hashing.insert(table, hashes, 1)
    return table


def _find(table: Array, hashes: Array) -> Array:
    features = np.empty(hashes.size, np.int32)
    hashing.find(table, hashes.ravel(), features)
    return features.reshape(hashes.shape)


@dataclass(frozen=True, eq=False)
class Weights:
    """Feature `n + 1` is `hashes[n]`. Feature 0 stands for the unknown, and its row is zero.

    An update shares `values` with the weights that it grew from. It moves the features that it
    will train to rows that no living model reads, so it neither copies nor changes the rest.
    """

    hashes: Array
    table: Array
    """[slot, 2]: an open-addressed table of (hash, feature)."""
    row_of: Array
    """[feature]: its row of `values`."""
    parts: Array
    """[tag, slot]: the tag's parts, padded with -1."""
    values: Array
    """[row, part]"""
    link_values: Array
    """[p, q]: the score of part q following part p."""
    links: Array
    """[a, b]: exp of the score of tag b following tag a, worked out from `link_values`."""
    squares: Array | None = None
    """[row, part]: AdaGrad's sums. A model from a file has none, and cannot be updated."""
    link_squares: Array | None = None
    sharers: "WeakSet[Weights]" = field(default_factory=WeakSet)
    """All the living weights that have these `values`."""

    def __post_init__(self) -> None:
        self.sharers.add(self)

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle or a deep copy takes only its own rows, and shares them with none."""
        in_order = np.arange(len(self.row_of), dtype=np.int32)
        squares = None if self.squares is None else self.squares[self.row_of]
        features = self.hashes, self.table, in_order, self.parts, self.values[self.row_of]
        return Weights, (*features, self.link_values, self.links, squares, self.link_squares)

    @classmethod
    def zero(cls, examples: Examples) -> Self:
        parts, hashes = _parts(examples), np.zeros(0, np.uint64)
        width = (int(parts.max()) + 8) // 8 * 8  # whole SIMD registers
        return cls(
            hashes,
            _table(hashes),
            np.zeros(1, np.int32),
            parts,
            np.zeros((1, width), np.float32),
            np.zeros((width, width), np.float32),
            np.ones((len(parts), len(parts)), np.float32),
            np.ones((1, width), np.float32),
            np.ones((width, width), np.float32),
        )

    @property
    def width(self) -> int:
        return int(self.values.shape[1])

    @property
    def parameters(self) -> Parameters:
        return Parameters(self.parts, self.values, self.links)

    def damping(self, tag_counts: Array) -> float:
        """From 1 up: how much to hold training back, given how often each tag occurs.

        A step moves every part of a tag, and every pair of parts of a link, so a tag of many
        parts would overshoot, most of all while answers are few. Two parts do no harm.
        """
        parts = (self.parts >= 0).sum(axis=1) @ tag_counts / (tag_counts.sum() or 1)
        return max(float(parts) - 1, 1)

    def rows(self, hashes: Array) -> Array:
        return np.asarray(self.row_of[_find(self.table, hashes)])

    def grown(self, wanted: Array, room: int) -> "Weights":
        """Weights in which only the `wanted` features may be trained.

        They have rows for the commonest of the new ones, up to `room` cells in all.
        """
        features = _find(self.table, wanted)
        new, counts = np.unique(wanted[features == 0], return_counts=True)
        free = max(0, room // self.width - len(self.row_of))
        if len(new) > free:
            new = new[np.argsort(-counts, kind="stable")[:free]]
        hashes = np.concatenate((self.hashes, new))
        if 2 * len(hashes) < len(self.table):
            table = self.table.copy()
            hashing.insert(table, new, len(self.row_of))
        else:
            table = _table(hashes)
        moved = 1 + np.flatnonzero(np.bincount(features)[1:])
        with _CLAIMING_ROWS:
            home, rows = self._with_free_rows(len(moved) + len(new))
            row_of = np.concatenate((home.row_of, rows[len(moved) :]))
            row_of[moved] = rows[: len(moved)]
            grown = replace(
                home,
                hashes=hashes,
                table=table,
                row_of=row_of,
                link_values=self.link_values.copy(),
                links=self.links.copy(),
                link_squares=copy(self.link_squares),
            )
        assert grown.squares is not None
        for array, first in ((grown.values, 0), (grown.squares, _FIRST_SQUARE)):
            array[rows[: len(moved)]] = array[home.row_of[moved]]
            array[rows[len(moved) :]] = first
        return grown

    def _with_free_rows(self, count: int) -> tuple["Weights", Array]:
        """These weights, in larger arrays if need be, and so many rows that nobody reads."""
        assert self.squares is not None
        is_free = np.ones(len(self.values), bool)
        for sharer in self.sharers:
            is_free[sharer.row_of] = False
        if len(rows := np.flatnonzero(is_free)) >= count:
            return self, rows[:count].astype(np.int32)
        used = len(self.row_of)
        shape = (used + count + _SPARE_ROWS, self.width)
        values, squares = np.zeros(shape, np.float32), np.zeros(shape, np.float32)
        for old, larger in ((self.values, values), (self.squares, squares)):
            np.take(old, self.row_of, axis=0, out=larger[:used], mode="clip")  # with no buffer
        in_order = np.arange(used + count, dtype=np.int32)
        home = replace(
            self, row_of=in_order[:used], values=values, squares=squares, sharers=WeakSet()
        )
        return home, in_order[used:]

    def step_links(self, gradient: Array, rate: float) -> None:
        squares = np.ones_like(self.link_values) if self.link_squares is None else self.link_squares
        learned = links.Links(self.parts, self.link_values, squares, self.links)
        by_part = np.zeros((self.width, len(self.parts)), np.float32)
        by_pair = np.zeros_like(self.link_values)
        links.learn(learned, gradient, rate, by_part, by_pair)

    def state(self) -> ModelState:
        used = np.flatnonzero(np.asarray(self.values.any(axis=1))[self.row_of])
        return {
            "hashes": self.hashes[used - 1],
            "parts": self.parts,
            "weights": self.values[self.row_of[np.concatenate(([0], used))]],
            "link_weights": self.link_values,
        }

    @classmethod
    def restore(cls, state: ModelState, tags: int) -> Self:
        """The kernels check no index, so everything that they index with is checked here."""
        hashes = state["hashes"].astype(np.uint64)
        parts = state["parts"].astype(np.int32)
        values = state["weights"].astype(np.float32)
        link_values = state["link_weights"].astype(np.float32)
        rows, width = values.shape
        if (
            hashes.shape != (rows - 1,)
            or parts.ndim != 2
            or len(parts) != tags
            or link_values.shape != (width, width)
            or not -1 <= parts.min() <= parts.max() < width
            or not max(np.abs(values).max(), np.abs(link_values).max()) < 1e4
        ):
            raise ValueError("the weights do not fit together")
        potentials = np.ones((tags, tags), np.float32)
        row_of = np.arange(rows, dtype=np.int32)
        weights = cls(hashes, _table(hashes), row_of, parts, values, link_values, potentials)
        weights.step_links(np.zeros_like(potentials), 0.0)  # a step of nothing fills them in
        return weights
