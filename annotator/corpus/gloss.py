"""Free text in CoNLL-U's MISC column, such as a word's gloss and its morphemes."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from annotator.corpus.sentence import MISC, Row, misc, set_misc
from annotator.errors import UserError
from annotator.wording import tr
from taggers.data.clues import GLOSSES, MORPHEMES
from taggers.data.text import Clue

NOTE = "Gloss"
MORPHEME_NOTES = ("MSeg", "MGloss")
"""UD's notes for a word's morphemes and their glosses: `MSeg=wa-toto|MGloss=PL-child`."""
_LONGEST = 10_000
_BOUNDARY = re.compile(r"[-=]")


class Morpheme(NamedTuple):
    form: str
    gloss: str = ""


def escaped(text: str) -> str:
    r"""`|` divides MISC, so it is written `\p`. A backslash is doubled only where it must be."""
    return re.sub(r"\\(?=[p|\\])", r"\\\\", text).replace("|", r"\p")


def unescaped(written: str) -> str:
    return re.sub(r"\\([p\\])", lambda found: "|" if found[1] == "p" else "\\", written)


def gloss_of(row: Row) -> str:
    return unescaped(misc(row, NOTE))


def set_gloss(row: Row, gloss: str) -> None:
    if gloss != gloss_of(row):
        set_misc(row, NOTE, escaped(gloss))


def morphemes_of(row: Row) -> list[Morpheme]:
    """Empty if the word is not analysed. Glosses that do not match the morphemes are left out."""
    return morphemes_in(morphemes_as_clue(row))


def morphemes_in(clue: str) -> list[Morpheme]:
    """From what `morphemes_as_clue` gives."""
    written, _, glossed = map(unescaped, clue.partition("|"))
    if not written:
        return []
    forms, glosses = _BOUNDARY.split(written), _BOUNDARY.split(glossed)
    if len(glosses) != len(forms):
        glosses = [""] * len(forms)
    return [Morpheme(*pair) for pair in zip(forms, glosses, strict=True) if any(pair)]


def morphemes_as_clue(row: Row) -> str:
    """As `taggers.data.clues.MORPHEMES` has them, or "" if the word is not analysed."""
    notes = [misc(row, note) for note in MORPHEME_NOTES]
    return "|".join(notes) if any(notes) else ""


class Glossings:
    """Gathers the glosses and morphemes of words, which a tagger reads as clues."""

    def __init__(self) -> None:
        self._glosses, self._morphemes = list[str](), list[str]()

    def add(self, rows: Iterable[Row]) -> None:
        for row in rows:
            has_any = NOTE in row[MISC] or MORPHEME_NOTES[0] in row[MISC]
            self._glosses.append(gloss_of(row) if has_any else "")
            self._morphemes.append(morphemes_as_clue(row) if has_any else "")

    def clues(self, words: int = 0) -> dict[str, Clue]:
        """For a text of so many words, if more follow those that were added."""
        rest = [""] * (words - len(self._glosses))
        columns = {GLOSSES: self._glosses, MORPHEMES: self._morphemes}
        return {name: Clue.of(values + rest) for name, values in columns.items() if any(values)}


def set_morphemes(row: Row, morphemes: Sequence[Morpheme]) -> None:
    """A hyphen divides morphemes, so within one it is written `‐`, and within a gloss `.`."""
    forms = [_BOUNDARY.sub("‐", each.form.strip("-=")) for each in morphemes]
    glosses = [_BOUNDARY.sub(".", each.gloss.strip("-=")) for each in morphemes]
    for note, parts in zip(MORPHEME_NOTES, (forms, glosses), strict=True):
        set_misc(row, note, escaped("-".join(parts)) if any(parts) else "")


def one_line(text: str) -> str:
    """A typed gloss or translation as every format can hold it: white space becomes one space."""
    line = " ".join(text.split())
    if len(line) > _LONGEST:
        message = tr("A gloss or translation can have at most {0:,} characters.")
        raise UserError(message.format(_LONGEST))
    for character in line:
        if unicodedata.category(character) in ("Cc", "Cs") or character in "\ufffe\uffff":
            message = tr("The text has the control character U+{0:04X}. Take it out.")
            raise UserError(message.format(ord(character)))
    return line
