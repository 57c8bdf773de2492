"""A layer of annotation, described as data."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple


class Kind(StrEnum):
    """What a layer's values are like. The kind supplies the checks, the editor and the learner."""

    TAG = "tag"
    """One of a limited set of labels, such as parts of speech."""
    FEATURES = "features"
    """A bundle such as `Case=Nom|Number=Sing`, or `_` for none."""
    TEXT = "text"
    """Free text that belongs to the word, such as its lemma or gloss."""


class Layer(NamedTuple):
    name: str
    """What commands, sheets, searches and Python programs call it."""
    kind: Kind
    place: str
    """Where CoNLL-U holds it: the name of a column, or else a key in MISC."""

    @property
    def is_tag(self) -> bool:
        return self.kind == Kind.TAG


UPOS = Layer("upos", Kind.TAG, "UPOS")
XPOS = Layer("xpos", Kind.TAG, "XPOS")
FEATS = Layer("feats", Kind.FEATURES, "FEATS")
LEMMA = Layer("lemma", Kind.TEXT, "LEMMA")
GLOSS = Layer("gloss", Kind.TEXT, "Gloss")
STANDARD_LAYERS = {layer.name: layer for layer in (UPOS, XPOS, FEATS, LEMMA, GLOSS)}
"""Those that a name alone is enough for."""


def in_order(layers: Iterable[Layer]) -> tuple[Layer, ...]:
    """Each layer once, in the order in which they are predicted: tags, features, then texts.

    Tag layers keep their given order, so the first of them stays the part of speech that the
    later layers build on. Among the others, the standard ones come first.
    """
    kinds, standard = list(Kind), list(STANDARD_LAYERS.values())

    def turn(layer: Layer) -> tuple[int, int]:
        if layer.is_tag:
            return 0, 0
        return kinds.index(layer.kind), [*standard, layer].index(layer)

    return tuple(sorted(dict.fromkeys(layers), key=turn))
