"""Telling tags from words, lemmas and headings in lexicons and tagsets."""

import re
from collections.abc import Sequence

WORD_CLASSES = frozenset(
    re.findall(
        r"\w+",
        "n v a noun verb adj adjective adv adverb pro pron pronoun prep preposition postp "
        "postposition adp conj conjunction det determiner art article num numeral part prt "
        "particle intj interj interjection aux auxiliary dem vt vi np vblex pr prn propn punct",
    )
)
_CAPITALS = re.compile(r"-?[A-Z][A-Z0-9$_+*|-]*(?:[:.(][\w:.()-]*)?")
_POSITIONAL = re.compile(r"[A-Z][a-z0-9-]{1,9}")
_SIGNS = re.compile(r"\$?[^\w\s]{1,2}")
_INVISIBLE = dict.fromkeys(
    map(ord, "\xad\u2060\u200b\u200e\u200f\u061c\u202a\u202b\u202c\u2066\u2067\u2068\u2069\ufeff")
)


def visible(tag: str) -> str:
    """Without direction marks, which would make a second tag that looks the same."""
    return tag.translate(_INVISIBLE).strip()


def tag_likeness(cell: str) -> float:
    """1 for NN or noun, a half for Ncfsn, which could be a name, and 0 for a word."""
    cell = visible(cell)
    if _CAPITALS.fullmatch(cell) or re.split(r"[._]", cell.lower())[0] in WORD_CLASSES:
        return 1
    return 0.5 if _POSITIONAL.fullmatch(cell) or _SIGNS.fullmatch(cell) else 0


def mean_likeness(cells: Sequence[str]) -> float:
    return sum(map(tag_likeness, cells)) / max(len(cells), 1)


def stands_out(cell: str, others: Sequence[str]) -> bool:
    """Whether it is an ordinary word among tags in capitals, or among names of word classes."""
    tags = [other for other in others if not _SIGNS.fullmatch(other)]
    return len(cell) > 3 and tag_likeness(cell) < 1 and mean_likeness(tags) > 0.85
