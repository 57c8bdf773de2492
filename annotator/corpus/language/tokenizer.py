"""Cutting a language's running text into words and sentences, by its rules or as learned."""

from collections.abc import Iterable, Iterator, Sequence

from annotator.corpus.language import codes as language_codes
from annotator.corpus.language.profiles import Language, languages
from annotator.corpus.sentence import (
    FORM,
    ID,
    Sentence,
    Word,
    new_row,
    set_space_after,
    space_after,
)
from taggers.words import noticing
from taggers.words.first_cut import FirstCut
from taggers.words.rules import Rules
from taggers.words.segmenter import Segmenter
from taggers.words.tokens import LINE_END, LONGEST_RUN, PARAGRAPH_END, Token

__all__ = [
    "LINE_END",
    "LONGEST_RUN",
    "PARAGRAPH_END",
    "Tokenizer",
    "rules_of",
    "sentence_of",
    "tokens_of",
]


def rules_of(language: Language) -> Rules:
    has_profile = language.code in languages()
    return Rules(
        language.spelling,
        language.sentence_ends,
        language.abbreviations + language.own_abbreviations,
        language.letters,
        () if has_profile else language_codes.letters(language.code),
        language.ordinal_stop,
        language.compounds,
        language.elisions,
        languages()["default"].quotatives + language.quotatives,
    )


class Tokenizer:
    """Cuts one file. A segmenter brings its own rules, to which the user's lists are added."""

    def __init__(self, language: Language, segmenter: Segmenter | None = None) -> None:
        own = language.own_abbreviations, language.letters, language.compounds
        self.rules = segmenter.rules.adding(*own) if segmenter else rules_of(language)
        self.segmenter = segmenter
        self._first_cut = FirstCut(self.rules)

    def notice(self, sample: str) -> None:
        """Before cutting, take in the abbreviations and letters that the text's start shows."""
        self.rules = noticing.noticed(self.rules, sample)
        self._first_cut = FirstCut(self.rules)

    def tokens(self, pieces: Iterable[str]) -> Iterator[list[Token]]:
        """The sentences of pieces of text that each end in white space.

        A newline always ends a sentence, whose last space is then `LINE_END` or `PARAGRAPH_END`.
        """
        sentences = self._first_cut.sentences(pieces)
        return self.segmenter.recut(sentences) if self.segmenter else sentences

    def sentences(self, pieces: Iterable[str]) -> Iterator[list[Word]]:
        """`tokens` for a reader with no multiword tokens. One that respells stays whole."""
        for tokens in self.tokens(pieces):
            words = []
            for form, space, parts in tokens:
                *inner, last = parts if "".join(parts) == form else (form,)
                words += [Word(each, space="") for each in inner]
                words.append(Word(last, space=" " if space == LINE_END else space))
            yield words


def sentence_of(tokens: Sequence[Token], line: int = 0) -> Sentence:
    """Untagged, with a range for each multiword token."""
    rows, count = [], 0
    for form, space, parts in tokens:
        rows.append(row := new_row(form, count + 1))
        if space != " ":
            set_space_after(row, " " if LINE_END in space else space)
        if parts:
            row[ID] = f"{count + 1}-{count + len(parts)}"
            rows += [new_row(part, count + number) for number, part in enumerate(parts, 1)]
        count += len(parts) or 1
    return Sentence([], rows, line)


def tokens_of(sentence: Sentence) -> list[Token]:
    forms, tokens = sentence.forms(), []
    for row in sentence.tokens():
        first, _, last = row[ID].partition("-")
        parts = tuple(forms[int(first) - 1 : int(last)]) if last else ()
        tokens.append(Token(row[FORM], space_after(row), parts if len(parts) > 1 else ()))
    return tokens
