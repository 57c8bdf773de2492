"""The starter: a network that tells a word's UPOS tag from its vector, in any language read.

`python -m benchmarks.fit_starter` trains it. NOTICE.txt gives its credits and licence.
"""

from collections.abc import Collection, Sequence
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


def meanings(tags: Sequence[str]) -> Array:
    """Each tag's place in `UPOS`, or `NO_TAG`. In another tagset, a shared name means nothing."""
    places = label_array(tags, UPOS)
    return places if 4 * (places >= 0).sum() >= 3 * len(tags) else np.full_like(places, NO_TAG)
