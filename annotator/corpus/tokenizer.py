"""Cutting running text into words and sentences, keeping the spacing."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import regex

from annotator.corpus.language import Language
from annotator.corpus.sentence import Word

LONGEST_RUN = 200
"""Text with no sentence ends is cut after so many words, so that it can be annotated."""
LINE_END, PARAGRAPH_END = "\n", "\n\n"

_LETTER = r"[\p{L}\p{M}\p{N}\p{Cf}_]"
_CHUNK = regex.compile(r"([^\s\x00-\x1f\u200b]+)([\s\x00-\x1f\u200b]*)")
_VISIBLE = regex.compile(r"\P{Cf}")
_TOKEN = regex.compile(
    rf"""\p{{Cf}}*+(?:
      (?:https?://|www\.)\S*[\w/]
    | [\w.+-]{{1,64}}@[\w-]{{1,64}}(?:\.[\w-]{{1,64}})+
    | (?:\p{{LC}}\.){{2,9}}(?!{_LETTER})                 # U.S.A.
    | \p{{Nd}}++(?:[.,:/٫٬]\p{{Nd}}++)++(?!{_LETTER})
    | {_LETTER}++(?:[-‐'’]{_LETTER}++|(?<=[a-z]{{2}})\.(?:com|org|net)\b)*+
    | \.{{2,}} | [!?؟]+ | -{{2,}} | \|\| | ।।
    | \X                                                 # Sindhi ۽ and ۾ are words of one symbol
    )\p{{Cf}}*""",
    regex.VERBOSE,
)
_CLOSER = regex.compile(r"""[\p{Pe}\p{Pf}\p{Pi}"']\p{Cf}*""")
_APOSTROPHES = ("'", "’", "‘")  # word processors turn a leading one into an opening quote
_ROMAN = regex.compile(r"[IVXLC]+")


def _chunks(pieces: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Runs of visible characters, each with the space after it."""
    for piece in pieces:
        for chunk, space in _CHUNK.findall(piece):
            if _VISIBLE.search(chunk):
                yield chunk, space
            elif LINE_END in space:
                yield "", space


class Tokenizer:
    def __init__(self, language: Language) -> None:
        self._language, self._key = language, language.spelling.key
        self._abbreviations = {self._key(each) for each in language.abbreviations}
        self._elisions = {self._key(each) for each in language.elisions}
        self._compounds = {tuple(self._key(each).split()) for each in language.compounds}
        self._longest_compound = max(map(len, self._compounds), default=0)

    def sentences(self, pieces: Iterable[str]) -> Iterator[list[Word]]:
        """Pieces of text, each ending in white space. A newline always ends a sentence.

        A sentence's last word has `PARAGRAPH_END` as its space if a paragraph ends there.
        """
        words: list[Word] = []
        ending = False
        for (form, space), (following, _) in pairwise(chain(self._tokens(pieces), [("", "")])):
            if form:
                words.append(Word(form, space=space if space.isspace() or not space else " "))
                ending = self._ends(words, following) or (ending and bool(_CLOSER.fullmatch(form)))
            closes = (_CLOSER.fullmatch(following) and not space) or self._is_end(following)
            if words and (
                LINE_END in space or (ending and not closes) or len(words) >= LONGEST_RUN
            ):
                if LINE_END in space:
                    words[-1] = words[-1]._replace(
                        space=PARAGRAPH_END if PARAGRAPH_END in space else " "
                    )
                yield self._joined(words)
                words, ending = [], False
        if words:
            yield self._joined(words)

    def _tokens(self, pieces: Iterable[str]) -> Iterator[tuple[str, str]]:
        for (chunk, space), (following, _) in pairwise(chain(_chunks(pieces), [("", "")])):
            forms: list[str] = []
            found = [chunk] if chunk.isalpha() or not chunk else _TOKEN.findall(chunk)
            for index, form in enumerate(found, 1):
                after = (
                    found[index] if index < len(found) else "" if LINE_END in space else following
                )
                if forms and self._belongs_to(forms[-1], form, after):
                    forms[-1] += form
                else:
                    forms.append(form)
            yield from ((form, "") for form in forms[:-1])
            yield forms[-1], space

    def _belongs_to(self, before: str, form: str, following: str) -> bool:
        if form == ".":
            return self._keeps_stop(before, following)
        return before in _APOSTROPHES and self._key(form) in self._elisions

    def _keeps_stop(self, form: str, following: str) -> bool:
        if self._key(form) in self._abbreviations:
            return True
        if self._language.ordinal_stop and (form.isdigit() or _ROMAN.fullmatch(form)):
            return following[:1].islower() or following[:1].isdigit() or following[:1] in (",", ")")
        return len(form) == 1 and form.isupper() and form != "I" and following[:1].isupper()

    def _is_end(self, form: str) -> bool:
        return bool(form) and form[0] in self._language.sentence_ends

    def _ends(self, words: list[Word], following: str) -> bool:
        form = words[-1].form
        before = words[-2].form if len(words) > 1 else ""
        # Typists use | for the danda, in any script of India.
        if form[0] == "|" and "\u0900" <= before[-1:] <= "\u0dff":
            return True
        if not self._is_end(form) or following[:1] in (",", "،", ";"):
            return False
        return not (following[:1].islower() and (before.isdigit() or words[0].form[0].isupper()))

    def _joined(self, words: list[Word]) -> list[Word]:
        if not self._compounds:
            return words
        keys, joined, index = [self._key(word.form) for word in words], [], 0
        while index < len(words):
            sizes = range(min(self._longest_compound, len(words) - index), 1, -1)
            size = next((n for n in sizes if tuple(keys[index : index + n]) in self._compounds), 1)
            run = words[index : index + size]
            joined.append(Word(" ".join(word.form for word in run), space=run[-1].space))
            index += size
        return joined
