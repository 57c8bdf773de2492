"""Finding a dictionary's stem in a word."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

Stems = Mapping[str, Sequence[tuple[str, str, str]]]
"""By lookup key, each sense's tag, lemma and gloss. Any of them may be ""."""

_SHORTEST, _LONGEST = 3, 24
"""A shorter stem would be found inside many words by chance."""


class Found(NamedTuple):
    before: str
    stem: str
    after: str


def longest_stem(key: str, stems: Stems) -> Found | None:
    """The whole word if it is listed. Of stems that are equally long, the first."""
    if key in stems:
        return Found("", key, "")
    for size in range(min(len(key) - 1, _LONGEST) if stems else 0, _SHORTEST - 1, -1):
        for begin in range(min(len(key) - size, _LONGEST) + 1):
            if (stem := key[begin : begin + size]) in stems:
                return Found(key[:begin], stem, key[begin + size :])
    return None
