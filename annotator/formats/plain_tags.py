"""Tags in formats that have room for nothing else: `_` is no tag, and `NOUN?` a suggestion."""

import re

from annotator.corpus.sentence import Source, Word
from annotator.errors import UserError
from annotator.wording import tr

VISIBLE_SPACE = "␣"
"""Stands for a space within a form, in formats that spaces divide."""
TAG_LIKE = re.compile(r"[A-Z][A-Z0-9$_+*.:|()-]*\??|[A-Z][a-z0-9-]{1,9}\??|[^\w\s]{1,2}|_|-[A-Z]+-")
_TOKEN = re.compile(r"[^ \t]+")
_DIRECTION_MARKS = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def without_direction_marks(cell: str) -> str:
    """Editors put them around cells, unseen. A cell that holds nothing else keeps them."""
    return cell.strip(_DIRECTION_MARKS + " ") or cell


def read_word(form: str, cell: str, lemma: str = "") -> Word:
    if not (form.isprintable() and cell.isprintable()):
        form, cell = without_direction_marks(form), without_direction_marks(cell)
    lemma = "" if lemma in ("_", "<unknown>") else lemma
    if len(cell) > 1 and cell.endswith("?"):
        return Word(form, cell[:-1], Source.SUGGESTED, lemma)
    return Word(form, "" if cell == "_" else cell, lemma=lemma)


def tag_cell(word: Word) -> str:
    if word.tag and word.source == Source.SUGGESTED:
        return f"{word.tag}?"
    if len(word.tag) > 1 and word.tag.endswith("?"):
        raise UserError(
            tr(
                "In this format the tag “{0}” would read back as a suggestion. Rename the tag, or "
                "choose CoNLL-U."
            ).format(word.tag)
        )
    return word.tag or "_"


def tokens(line: str) -> list[str]:
    """Only spaces and tabs divide them: a no-break space may be part of a word."""
    return _TOKEN.findall(line)


def without_backslashes(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text)


def mostly(flags: list[bool], share: float = 0.8) -> bool:
    return bool(flags) and sum(flags) >= share * len(flags)


def look_like_tags(cells: list[str]) -> bool:
    return mostly([bool(TAG_LIKE.fullmatch(cell)) for cell in cells]) and any(
        cell[0].isalpha() or cell == "_" for cell in cells if cell
    )
