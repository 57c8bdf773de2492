"""Gathering a stream of words into sentences, for formats with a word on each row."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from annotator.corpus import limits
from annotator.corpus.formats.options import Options
from annotator.corpus.sentence import Sentence, Word
from annotator.corpus.tokenizer import LONGEST_RUN


class Entry(NamedTuple):
    line: int
    word: Word | None = None
    """None marks a sentence boundary."""
    name: str = ""
    """At a boundary, the id of the sentence that starts."""


def grouped(entries: Iterable[Entry], options: Options, marked: bool = True) -> Iterator[Sentence]:
    """In a file whose boundaries are not `marked`, sentences end at final punctuation."""
    words: list[Word] = []
    name, start = "", 0
    for line, word, next_name in entries:
        if word:
            start = start if words else line
            words.append(word)
            final = word.form in options.language.sentence_ends or len(words) >= LONGEST_RUN
            if (marked or not final) and len(words) <= limits.SENTENCE_WORDS:
                continue
        if words:
            yield Sentence.of(words, options.column, name, start)
        words, name = [], next_name
    if words:
        yield Sentence.of(words, options.column, name, start)
