"""The starter: a network that tells a word's UPOS tag from its vector, in any language read.

`python -m benchmarks.fit_starter` trains it. NOTICE.txt gives its credits and licence.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from taggers.data.text import NO_TAG, Array, label_array
from taggers.encoders.starter.network import Network
from taggers.errors import TaggerError

UPOS = (
    *("ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM"),
    *("PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"),
)
_MOST_OF_UPOS = 10
_LEAD_OF_FIRST = 3
"""Answers. The tag that a tagset lists first for a word class is its usual one until another
has so many more."""


@cache
def load(path: Path | None, width: int) -> Network:
    """For standardised vectors. An encoder with no starter gets one that prefers no tag."""
    if path:
        try:
            with np.load(path) as arrays:
                return Network(*(arrays[name].astype(np.float32) for name in Network._fields))
        except (OSError, ValueError, KeyError, EOFError, BadZipFile):
            raise TaggerError(f"{path}: the starter is missing or damaged.") from None
    shapes = (width, 0), (0,), (0, len(UPOS)), (len(UPOS),)
    return Network(*(np.zeros(shape, np.float32) for shape in shapes))


def tags_to_offer(known: Collection[str], closed: bool, upos_column: bool) -> list[str]:
    """Which of its tags the starter may suggest in a project that has these `known` tags."""
    shared = [tag for tag in UPOS if tag in known]
    if upos_column and len(shared) == len(known):
        return shared if closed else list(UPOS)
    return shared if len(shared) >= _MOST_OF_UPOS else []


def usual_tags(classes: Mapping[str, str], answers: Mapping[str, int]) -> dict[str, str]:
    """By UPOS name, each word class's usual tag in a tagset that is not UPOS.

    `classes` has each tag's UPOS name, in the tagset's order. It must cover most of UPOS, for
    the words of the other classes would all be given wrong tags.
    """
    members: dict[str, list[str]] = {}
    for tag, name in classes.items():
        members.setdefault(name, []).append(tag)
    usual = {}
    for name in filter(members.__contains__, UPOS):
        counts = [answers.get(tag, 0) for tag in members[name]]
        counts[0] += _LEAD_OF_FIRST
        usual[name] = members[name][counts.index(max(counts))]
    is_upos = sum(name == tag for name, tag in usual.items()) >= _MOST_OF_UPOS
    return usual if len(usual) >= _MOST_OF_UPOS and not is_upos else {}


def meanings(tags: Sequence[str], usual: Mapping[str, str]) -> Array:
    """Each tag's place in `UPOS`, or `NO_TAG`. In another tagset, a shared name means nothing,
    and only the `usual_tags` have a place.
    """
    if usual:
        names = {tag: name for name, tag in usual.items()}
        return label_array([names.get(tag) for tag in tags], UPOS)
    places = label_array(tags, UPOS)
    return places if 4 * (places >= 0).sum() >= 3 * len(tags) else np.full_like(places, NO_TAG)
