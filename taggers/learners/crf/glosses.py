"""Features of a word's gloss and morphemes, and of what a dictionary says of its stem.

Model files store their hashes, so changing how one is named needs a new model format version.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import regex

from taggers.data import english
from taggers.data.clues import GLOSSES, MORPHEMES
from taggers.data.lexicon import digests
from taggers.data.settings import Settings
from taggers.data.stems import Found, longest_stem
from taggers.data.text import Array, Text

_PIECES = regex.compile(r"\p{N}+|\p{Lu}+(?!\p{Ll})|\p{L}[\p{Ll}\p{Lm}\p{Lo}\p{M}]*")
"""`3PlurGen` has three, and so has `go_out-PST`."""
_BOUNDARY = regex.compile("[-=]")
_MOST_PIECES = 12
_LONGEST_ENDING = 4
_MOST_SENSES = 4
_NO_GLOSS = "_"


class Glossing(NamedTuple):
    """What a linguist has noted of one word."""

    gloss: str = ""
    morphemes: str = ""
    """As in the clue of that name."""
    stem: Found | None = None
    senses: tuple[tuple[str, str, str], ...] = ()
    """The dictionary's, of the stem."""


class Description(NamedTuple):
    hashes: Array
    """Of the features. There are none or several, and the first two serve the neighbours too."""
    usual_tags: tuple[str, ...]
    """Those of the gloss in English, or of the stem. The likeliest is first."""


def may_be_glossed(text: Text, settings: Settings) -> bool:
    return bool(settings.lexicon.stems or text.clues.keys() & (GLOSSES, MORPHEMES))


def by_glossing(text: Text, settings: Settings) -> tuple[Text, list[Glossing]]:
    """The same words, with a form listed once for each glossing that it has; and those."""
    clues = [text.clues.get(name) for name in (GLOSSES, MORPHEMES)]
    words = text.words.astype(np.int64)
    for clue in filter(None, clues):
        joined = words * (len(clue.values) + 1) + clue.labels + 1
        words = np.unique(joined, return_inverse=True)[1]
    _, firsts, words = np.unique(words, return_index=True, return_inverse=True)
    columns = [
        [clue.values[label] if label >= 0 else "" for label in clue.labels[firsts].tolist()]
        if clue
        else [""] * len(firsts)
        for clue in clues
    ]
    forms = [text.forms[form] for form in text.words[firsts].tolist()]
    glossings, stems = list(map(Glossing, *columns)), settings.lexicon.stems
    for number, key in enumerate(settings.spelling.keys(forms) if stems else ()):
        if found := longest_stem(key, stems):
            senses = tuple(stems[found.stem][:_MOST_SENSES])
            glossings[number] = glossings[number]._replace(stem=found, senses=senses)
    return replace(text, forms=forms, words=words.astype(np.int32)), glossings


def _kind(piece: str) -> str:
    """By the Leipzig rules a grammatical label is in capitals, and a translation in lower case."""
    if piece.isdigit():
        return "person"
    if classes := english.classes_of(piece):
        return classes[0]
    return "label" if piece.isupper() else "name" if piece[0].isupper() else "word"


def _is_word(piece: str) -> bool:
    return piece == "I" or not (piece.isdigit() or piece[0].isupper())


def _of_gloss(gloss: str) -> list[str]:
    pieces = _PIECES.findall(gloss)[:_MOST_PIECES]
    kinds, words = list(map(_kind, pieces)), list(filter(_is_word, pieces))
    head = (words or pieces or [gloss])[0]
    kind = _kind(head) if pieces else "sign"
    names = [f"gloss {gloss}", f"head kind {kind}", f"head {head}", f"kinds {kinds[:3]}"]
    names += [f"piece {piece}" for piece in pieces]
    names += [f"kind {each}" for each in kinds]
    if words:
        classes = english.classes_of(head)
        names += [f"classes {classes}", *(f"may be {each}" for each in classes)]
        names += [f"ending {head[-size:]}" for size in range(1, _LONGEST_ENDING + 1)]
        names += [f"{kind} with {piece}" for piece in pieces if not _is_word(piece)]
    elif pieces:
        names += [f"first {pieces[0]}", f"last {pieces[-1]}"]
    return names


def _of_morphemes(morphemes: str) -> list[str]:
    written, _, glossed = morphemes.partition("|")
    forms, glosses = _BOUNDARY.split(written.lower()), _BOUNDARY.split(glossed)
    names = [f"morphemes {min(len(forms), 4)}", f"first morpheme {forms[0]}"]
    names += [f"last morpheme {forms[-1]}", *(f"morpheme {form}" for form in forms[:_MOST_PIECES])]
    if glossed:
        names += [f"first gloss {glosses[0]}", f"last gloss {glosses[-1]}"]
        names += [f"piece {piece}" for piece in _PIECES.findall(glossed)[:_MOST_PIECES]]
    return names


def _of_stem(found: Found, tags: tuple[str, ...]) -> list[str]:
    is_whole = not (found.before or found.after)
    names = [f"stem {found.stem}", f"stem tags {tags} {is_whole}"]
    for tag in tags:
        names += [f"stem {tag} after {found.before}", f"stem {tag} before {found.after}"]
        names += [f"stem tag {tag} of {min(len(found.stem), 6)}"]
    return names


@lru_cache(maxsize=100_000)
def described(glossing: Glossing) -> Description:
    """A word with no gloss of its own has those of its morphemes, or else that of its stem."""
    gloss, morphemes, stem, senses = glossing
    own = gloss.strip(_NO_GLOSS) or morphemes.partition("|")[2]
    gloss = own or next((gloss for _, _, gloss in senses if gloss), "")
    tags = tuple(dict.fromkeys(tag for tag, _, _ in senses if tag))
    names = _of_gloss(gloss) if gloss else []
    names += _of_stem(stem, tags) if stem else []
    names += _of_morphemes(morphemes) if morphemes else []
    head = next(filter(_is_word, _PIECES.findall(gloss)), "")
    usual = english.classes_of(head) if own else tags or english.classes_of(head)
    # Each is listed twice, so that these few learn as fast as the many features of the spelling.
    return Description(np.tile(digests(list(dict.fromkeys(names))), 2), usual)
