"""Making sentences fit to publish: no marks, and CoNLL-U as the UD validator wants it."""

import unicodedata
from collections.abc import Iterable
from itertools import pairwise

from annotator.corpus.layers import STANDARD_LAYERS, Layer
from annotator.corpus.sentence import (
    DEPREL,
    FORM,
    HEAD,
    ID,
    LEMMA,
    MISC,
    NOT_A_WORD,
    UPOS,
    Sentence,
    misc,
    set_misc,
    space_after,
)


def unmark(sentence: Sentence, layers: Iterable[Layer] = ()) -> None:
    """In the standard layers too, so that the marks which came with an imported file go."""
    places = {layer.place for layer in (*STANDARD_LAYERS.values(), *layers)}
    for row in sentence.rows:
        set_misc(row, "Suggested", "")
        set_misc(row, "Harvested", "")
        for mark in ("Undecided", "Empty"):
            if set(misc(row, mark).split(",")) <= places:  # else the file's own
                set_misc(row, mark, "")


def tag_not_words(sentence: Sentence) -> None:
    """A treebank needs a universal tag on every token. For one that is not a word, that is X."""
    for row in sentence.word_rows():
        if misc(row, NOT_A_WORD):
            row[UPOS] = "X"


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def normalise(sentence: Sentence) -> bool:
    """Put it in NFC, with no stray white space in a cell. Returns whether anything changed."""
    before = sentence.block()
    sentence.comments = [_nfc(line) for line in sentence.comments]
    for row in sentence.rows:
        may_hold_spaces = (MISC,) if "-" in row[ID] else (FORM, LEMMA, MISC)
        for column, cell in enumerate(row):
            separator = " " if column in may_hold_spaces else ""
            row[column] = _nfc(separator.join(cell.split())) or "_"
    for row, following in pairwise(sentence.tokens()):
        # A word that begins with a combining mark would fuse with the one before it in the text.
        if not space_after(row) and not unicodedata.is_normalized(
            "NFC", row[FORM] + following[FORM]
        ):
            set_misc(row, "SpaceAfter", "")
    return sentence.block() != before


def complete_comments(sentence: Sentence, taken: set[str]) -> None:
    """Give it a `text` that matches its words, and a `sent_id` not yet `taken`, which it takes."""
    stem = "_".join(sentence.comment("sent_id").split()) or f"s{len(taken) + 1}"
    if stem.count("/") > 1:  # UD keeps the slash for parallel treebanks, and allows one
        stem = stem.replace("/", "_")
    name = stem
    while name in taken:
        name += f"-{len(taken) + 1}"
    taken.add(name)
    text, given = _nfc(sentence.text()), sentence.comment("text")
    sentence.set_comment("sent_id", name)
    sentence.set_comment("text", given if given.split() == text.split() else text)


def add_placeholder_tree(sentence: Sentence) -> None:
    """Unless it has dependencies. The validator's later levels cannot run without a tree."""
    rows = sentence.word_rows()
    if any(row[HEAD] != "_" and row[DEPREL] != "_" for row in rows):
        return
    root = next((row for row in rows if row[UPOS] != "PUNCT"), rows[0])
    for row in rows:
        row[HEAD], row[DEPREL] = root[ID], "punct" if row[UPOS] == "PUNCT" else "dep"
    root[HEAD], root[DEPREL] = "0", "root"
