"""Who said what of each word in one layer, as arrays: the opinions behind a snapshot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from taggers.data.text import Array, ranges


class Author(NamedTuple):
    name: str
    is_person: bool
    """Otherwise it is an imported file, or the lexicon."""


class Rows(NamedTuple):
    """A cell for each opinion. The fields are as in `Opinion`."""

    position: Array
    label: Array
    author: Array
    ruling: Array
    manner: Array
    time: Array
    overruled: Array
    revision: Array
    """That of the `Looks` for which its sentence was last read."""

    @classmethod
    def of(cls, *columns: Array | Sequence[int] | int) -> Self:
        """A number stands for a column in which every cell has it."""
        types = np.int32, np.int32, np.int32, np.int32, np.uint8, np.int64, bool, np.int32
        size = len(np.asarray(columns[0]))
        return cls(
            *(
                np.broadcast_to(np.asarray(column, np.int64), size).astype(kind)
                for column, kind in zip(columns, types, strict=True)
            )
        )

    @classmethod
    def joined(cls, parts: Sequence["Rows"]) -> Self:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def pick(self, which: Array | slice) -> "Rows":
        return Rows(*(column[which] for column in self))

    def in_order(self) -> "Rows":
        """Word by word, and the oldest first."""
        return self.pick(np.lexsort((self.ruling, self.time, self.position)))


NO_ROWS = Rows.of((), *[0] * 7)


@dataclass(frozen=True, eq=False)
class Looks:
    """Every answer and every imported or harvested value, the overruled ones too."""

    authors: Sequence[Author] = ()
    """Only ever grows at its end."""
    rows: Rows = NO_ROWS
    """Always `in_order`."""
    revision: int = 0
    """Counts the changes, so that a reader can find the rows that are new to it."""

    def __len__(self) -> int:
        return len(self.rows.position)

    def _bounds(self, positions: Array) -> tuple[Array, Array]:
        wanted, known = positions.astype(np.int32), self.rows.position
        return np.searchsorted(known, wanted), np.searchsorted(known, wanted, "right")

    def indexes(self, positions: Array) -> Array:
        """Of the rows of these words."""
        return ranges(*self._bounds(positions))

    def replaced(self, positions: Array, new: Rows, authors: Sequence[Author]) -> "Looks":
        """With `new` for all the rows of these words. The positions must rise."""
        new = new.in_order()
        had = self.rows.pick(self.indexes(positions))
        if all(map(np.array_equal, had[:-1], new[:-1])):
            return self
        new = new._replace(revision=np.full_like(new.revision, self.revision + 1))
        breaks = np.flatnonzero(np.diff(positions) > 1)  # copying whole runs is far quicker
        firsts, lasts = positions[np.append(0, breaks + 1)], positions[np.append(breaks, -1)]
        begins, ends = self._bounds(firsts)[0], self._bounds(lasts)[1]
        cuts = np.append(np.searchsorted(new.position, firsts), len(new.position))
        parts, done = [], 0
        for run, (begin, end) in enumerate(zip(begins.tolist(), ends.tolist(), strict=True)):
            parts += [self.rows.pick(slice(done, begin)), new.pick(slice(*cuts[run : run + 2]))]
            done = end
        rows = Rows.joined([*parts, self.rows.pick(slice(done, None))])
        return Looks(authors, rows, self.revision + 1)

    def moved(self, targets: Array) -> "Looks":
        """`targets` has each word's new position, or -1 if it is gone."""
        rows = self.rows._replace(position=targets[self.rows.position].astype(np.int32))
        return Looks(self.authors, rows.pick(rows.position >= 0).in_order(), self.revision)
