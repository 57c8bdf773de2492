"""The usual parts of speech of English words, by which glosses tell of the words that they gloss.

A model learns what these classes mean for its own tags, so changing the lists changes how it tags.
"""

from functools import cache
from pathlib import Path

OPEN_CLASSES_FILE = Path(__file__).with_name("open_classes.txt")
_CLOSED_CLASSES_FILE = Path(__file__).with_name("closed_classes.txt")
_ENDINGS = {
    "s": ("",),
    "es": ("",),
    "ies": ("y",),
    "men": ("man",),
    "ed": ("", "e"),
    "ing": ("", "e"),
}
_OF_VERBS = ("ed", "ing")


@cache
def _listed() -> dict[str, tuple[str, ...]]:
    """A file has blocks: a line of UPOS tags, and then their words. The closed classes prevail."""
    listed: dict[str, tuple[str, ...]] = {}
    for path in (OPEN_CLASSES_FILE, _CLOSED_CLASSES_FILE):
        for block in path.read_text("ascii").split("\n\n"):
            tags, _, words = block.partition("\n")
            listed |= dict.fromkeys(words.split(), tuple(tags.split()))
    return listed


def classes_of(word: str) -> tuple[str, ...]:
    """One or two UPOS tags, the usual one first. None for a rare noun, or for another language."""
    listed = _listed()
    if word in listed:
        return listed[word]
    for ending, replacements in _ENDINGS.items():
        for replacement in replacements if word.endswith(ending) else ():
            if classes := listed.get(word.removesuffix(ending) + replacement):
                return ("VERB",) if ending in _OF_VERBS else classes
    return ()
