"""Gathering a stream of words into sentences, for formats that are read word by word."""

import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from annotator.corpus import limits
from annotator.corpus.language.tokenizer import LONGEST_RUN
from annotator.corpus.sentence import (
    FORM,
    ID,
    LEMMA,
    Row,
    Sentence,
    Word,
    new_row,
    set_space_after,
    set_tag,
)
from annotator.formats.account import Account
from annotator.formats.options import Options
from annotator.wording import tr

Piece = tuple[int, Row | str]
"""A line's number, and its word. Text is a boundary: the next sentence's id, or empty."""


class Entry(NamedTuple):
    line: int
    word: Word | None = None
    """None marks a sentence boundary."""
    name: str = ""
    """At a boundary, the id of the sentence that starts."""


def _row_of(word: Word, column: int) -> Row:
    row = new_row(word.form)
    row[LEMMA] = word.lemma or "_"
    set_space_after(row, word.space)
    set_tag(row, column, word.tag, word.source)
    return row


def grouped(entries: Iterable[Entry], options: Options, marked: bool = True) -> Iterator[Sentence]:
    """In a file whose boundaries are not `marked`, sentences end at final punctuation."""
    pieces: Iterable[Piece] = (
        (line, _row_of(word, options.column) if word else name) for line, word, name in entries
    )
    return gathered(pieces if marked else punctuated(pieces, options, Account()))


def gathered(pieces: Iterable[Piece]) -> Iterator[Sentence]:
    sentence = Sentence()
    for line, piece in pieces:
        if not isinstance(piece, str):
            sentence.line = sentence.line or line
            sentence.rows.append(piece)
            piece[ID] = str(len(sentence.rows))
            if len(sentence.rows) <= limits.SENTENCE_WORDS:
                continue
        if sentence.rows:
            yield sentence
            sentence = Sentence()
        if piece and isinstance(piece, str):
            sentence.set_comment("sent_id", "_".join(piece.split()))
    if sentence.rows:
        yield sentence


def punctuated(pieces: Iterable[Piece], options: Options, account: Account) -> Iterator[Piece]:
    """With a boundary after final punctuation, and after the quotes and brackets that close it."""
    ends = options.language.sentence_ends
    forms: list[str] = []
    ended = False
    for line, piece in pieces:
        if isinstance(piece, str):
            forms, ended = [], False
        else:
            form = piece[FORM]
            final = not form.strip(ends)
            if ended and not final and not _closes(form, forms):
                yield line, ""
                forms, ended = [], False
            elif len(forms) >= LONGEST_RUN:
                doubt = tr(
                    "Nothing marks where some sentences end, so they were cut every {0} words. "
                    "Put an empty row after each sentence."
                )
                account.warn(doubt.format(LONGEST_RUN))
                yield line, ""
                forms, ended = [], False
            forms.append(form)
            ended = ended or final
        yield line, piece


def _closes(form: str, before: list[str]) -> bool:
    """Languages turn their quotation marks either way, so one closes if another is open."""
    if form in ("''", "-RRB-") or (len(form) == 1 and unicodedata.category(form) == "Pe"):
        return True
    for family in ('"“”„', "'‘’‚", "«»", "‹›"):
        if len(form) == 1 and form in family:
            return form == "”" or sum(len(each) == 1 and each in family for each in before) % 2 == 1
    return False
