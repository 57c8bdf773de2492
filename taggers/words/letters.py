"""A text as arrays over its characters, in which any stretch can be hashed at once."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Self

import numpy as np

from taggers.data.text import Array
from taggers.words.patterns import SPACE

MARGIN = 8
"""So many spaces stand before and after the text, so that no window leaves the arrays."""
_BASE = 0x9E3779B97F4A7C15
_INVERSE = pow(_BASE, -1, 2**64)
_BUCKET_BITS = 20
_SPACE = re.compile(f"[{SPACE}]")


@cache
def _described(code: int) -> tuple[int, int]:
    """A character without its case, and its kind.

    Letters are of one kind if they share a script and a Unicode category. Each punctuation mark
    is a kind of its own. These numbers are part of the model file's format.
    """
    character = chr(code)
    category = unicodedata.category(character)
    if _SPACE.match(character):
        return ord(" "), ord(" ")
    if category == "Nd":
        return ord("0"), ord("0")
    if category[0] not in "LM" and category != "Cf":
        return code, ord("'") if character == "’" else code
    name = unicodedata.name(character, "")[:3] + category
    return ord(character.lower()[0]), int.from_bytes(name.encode(), "big")


def letter_count(text: str) -> int:
    """How many of its characters are not spaces."""
    return len(text) if text.isalpha() else len(_SPACE.sub("", text))


class Letters:
    """Positions count from the start of the margin."""

    def __init__(self, text: str) -> None:
        self.text = " " * MARGIN + text + " " * MARGIN
        codes = np.frombuffer(self.text.encode("utf-32-le", "surrogatepass"), np.uint32)
        distinct = np.flatnonzero(np.bincount(codes))
        numbers = np.searchsorted(distinct, codes)
        described = np.array([_described(code) for code in distinct.tolist()], np.uint64)
        self.codes: Array = described[numbers, 0]
        self.kinds: Array = described[numbers, 1]
        self.is_space: Array = self.codes == ord(" ")
        self.is_letter: Array = self.kinds > 0x10FFFF
        self.is_invisible: Array = self.kinds & np.uint64(2**16 - 1) == int.from_bytes(b"Cf")
        self.is_invisible &= self.is_letter
        self.is_mark: Array = ~(self.is_letter | self.is_space | (self.codes == ord("0")))
        # A stretch's hash is its polynomial in `_BASE`, modulo 2**64, from these running sums.
        powers = np.cumprod(np.full(len(codes), _BASE, np.uint64))
        self._sums = np.concatenate([np.zeros(1, np.uint64), np.cumsum(self.codes * powers)])
        self._inverses = np.cumprod(np.full(len(codes) + 1, _INVERSE, np.uint64))

    def hashes(self, begins: Array, ends: Array) -> Array:
        """Of these stretches. Equal stretches have equal hashes in any text."""
        hashes: Array = (self._sums[ends] - self._sums[begins]) * self._inverses[begins]
        return hashes


def hashes_of(words: Sequence[str]) -> Array:
    lengths = np.fromiter(map(len, words), np.int64, len(words))
    ends = MARGIN + np.cumsum(lengths)
    return Letters("".join(words)).hashes(ends - lengths, ends)


@dataclass(frozen=True, eq=False)
class Tally:
    """How often each hash was seen."""

    hashes: Array
    """Sorted."""
    counts: Array

    @classmethod
    def of(cls, hashes: Array) -> Self:
        distinct, counts = np.unique(hashes.astype(np.uint64), return_counts=True)
        return cls(distinct, counts.astype(np.int32))

    def plus(self, hashes: Array) -> "Tally":
        added = Tally.of(hashes)
        places = np.searchsorted(self.hashes, added.hashes)
        is_new = self.count(added.hashes) == 0
        counts = self.counts.copy()
        counts[places[~is_new]] += added.counts[~is_new]
        return Tally(
            np.insert(self.hashes, places[is_new], added.hashes[is_new]),
            np.insert(counts, places[is_new], added.counts[is_new]),
        )

    @cached_property
    def _is_used(self) -> Array:
        """By bucket. Most lookups fail, and this spares them the search."""
        is_used = np.zeros(2**_BUCKET_BITS, bool)
        is_used[_buckets(self.hashes)] = True
        return is_used

    def count(self, hashes: Array) -> Array:
        counts = np.zeros(len(hashes), np.int32)
        likely = np.flatnonzero(self._is_used[_buckets(hashes)])
        likely = likely[np.argsort(hashes[likely])]  # searching in order is quicker
        places = np.minimum(np.searchsorted(self.hashes, hashes[likely]), len(self.hashes) - 1)
        counts[likely] = np.where(self.hashes[places] == hashes[likely], self.counts[places], 0)
        return counts


def _buckets(hashes: Array) -> Array:
    return np.asarray(hashes * np.uint64(_BASE) >> np.uint64(64 - _BUCKET_BITS), np.int64)


EMPTY_TALLY = Tally.of(np.zeros(0, np.uint64))
