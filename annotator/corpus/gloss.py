"""Free text in CoNLL-U's MISC column, such as a word's gloss."""

import re
import unicodedata

from annotator.corpus.sentence import Row, misc, set_misc
from annotator.errors import UserError
from annotator.wording import tr

NOTE = "Gloss"
_LONGEST = 10_000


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
