"""The names under which a `Text` keeps its clues."""

from taggers.data.layer import Layer

GLOSSES = "glosses"
MORPHEMES = "morphemes"
"""A word's morphemes, then a bar and their glosses: `wa-toto|PL-child`."""


def output_of(layer: Layer) -> str:
    """The values that another tagger gave the words in this layer."""
    return f"output in {layer.name}"
