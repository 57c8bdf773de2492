"""A lexicon: which tags a word may have."""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import blake2b
from typing import Self

import numpy as np

from taggers.data.keys import Spelling
from taggers.data.stems import Stems
from taggers.data.text import Array

_BLANK = blake2b(digest_size=8)  # copying one is quicker than making one


def _digest(key: str) -> bytes:
    hashed = _BLANK.copy()
    hashed.update(key.encode("utf-8", "replace"))
    return hashed.digest()


def digests(keys: Sequence[str]) -> Array:
    return np.frombuffer(b"".join(map(_digest, keys)), "<u8").astype(np.uint64)


@dataclass(frozen=True, eq=False)
class Lexicon:
    """Maps lookup keys to tags. Keys are kept as sorted hashes: 12 bytes a word.

    `classes` are the distinct sets of tags. Class 0 is empty and stands for an unknown word.
    """

    hashes: Array
    class_of: Array
    classes: Sequence[tuple[str, ...]]
    stems: Stems = field(default_factory=dict)
    """If it is a dictionary, its stems with their glosses."""

    @classmethod
    def of(cls, entries: Mapping[str, Iterable[str]], spelling: Spelling | None = None) -> Self:
        """From a mapping of written forms to their tags."""
        merged: dict[str, set[str]] = {}
        for key, tags in zip(
            (spelling or Spelling()).keys(list(entries)), entries.values(), strict=True
        ):
            merged.setdefault(key, set()).update(tags)
        return cls.of_keys(merged.items())

    @classmethod
    def of_keys(cls, entries: Iterable[tuple[str, Iterable[str]]]) -> Self:
        """From (key, tags) pairs in which no key is repeated."""
        classes: dict[tuple[str, ...], int] = {(): 0}
        joined, class_of = bytearray(), array("i")
        for key, tags in entries:
            joined += _digest(key)
            number = classes.get(given := tuple(tags))  # most come sorted already
            if number is None:
                number = classes.setdefault(tuple(sorted(set(given))), len(classes))
            class_of.append(number)
        hashes = np.frombuffer(joined, "<u8")
        order = np.argsort(hashes)
        return cls(
            np.array(hashes, np.uint64)[order], np.array(class_of, np.int32)[order], list(classes)
        )

    def __len__(self) -> int:
        return int(np.count_nonzero(self.class_of))

    @cached_property
    def tags(self) -> list[str]:
        return sorted({tag for index in np.unique(self.class_of) for tag in self.classes[index]})

    def class_numbers(self, keys: Sequence[str]) -> Array:
        if not len(self.hashes):
            return np.zeros(len(keys), np.int32)
        wanted = digests(keys)
        places = np.minimum(np.searchsorted(self.hashes, wanted), len(self.hashes) - 1)
        return np.where(self.hashes[places] == wanted, self.class_of[places], 0)

    def lookup(self, keys: Sequence[str]) -> list[tuple[str, ...]]:
        return [self.classes[index] for index in self.class_numbers(keys).tolist()]

    def edited(self, entries: Mapping[str, Iterable[str]]) -> "Lexicon":
        """A copy in which these keys have these tags. No tags removes a key."""
        edits = Lexicon.of_keys(entries.items())
        kept = ~np.isin(self.hashes, edits.hashes)
        hashes, class_of = self.hashes[kept], self.class_of[kept]
        places = np.searchsorted(hashes, edits.hashes)
        added = np.where(edits.class_of > 0, edits.class_of + len(self.classes) - 1, 0)
        return Lexicon(
            np.insert(hashes, places, edits.hashes),
            np.insert(class_of, places, added),
            [*self.classes, *edits.classes[1:]],
            self.stems,
        )


EMPTY_LEXICON = Lexicon.of_keys([])
