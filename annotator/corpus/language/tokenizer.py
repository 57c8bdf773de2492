"""Cutting running text into words and sentences, keeping the spacing."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import regex

from annotator.corpus.language import codes as language_codes
from annotator.corpus.language.profiles import Language, languages
from annotator.corpus.language.word_cuts import CHUNK, DIRECTION_MARKS, PLAIN, TOKEN
from annotator.corpus.sentence import Word

LONGEST_RUN = 200
"""Text with no sentence ends is cut after so many words, so that it can be annotated."""
LINE_END, PARAGRAPH_END = "\n", "\n\n"

_VISIBLE = regex.compile(r"\P{Cf}")
_CLOSER = regex.compile(r"""[\p{Pe}\p{Pf}\p{Pi}"']\p{Cf}*""")
_CONTINUES = regex.compile(r"[,،、，;؛]")
_APOSTROPHES = ("'", "’", "‘")  # word processors turn a leading one into an opening quote
_ROMAN = regex.compile(r"[IVXLC]+")
_TYPED_ENDS = {
    "|": regex.compile(r"[\u0900-\u0dff]"),  # for the danda, in any script of India
    "||": regex.compile(r"[\u0900-\u0dff]"),
    ";": regex.compile(r"\p{Greek}"),
    ":": regex.compile(r"\p{Armenian}"),
    "::": regex.compile(r"\p{Ethiopic}"),
    "፡፡": regex.compile(r"."),
}
"""What keyboards give for a sentence end, and the letters after which it is one."""
_DANDA = regex.compile("[।\u09f7]")
_SYLLABLE = regex.compile(r"(?![हथ])\X(?<![ेी])")  # those left out are mostly verbs
_LONE_LETTER = regex.compile(r"(?=[\p{Arabic}\p{Hebrew}])\p{L}")
_INITIAL = regex.compile(r"[\p{L}\p{M}]{1,6}\.")
# The names of the Latin letters. Unicode lays out India's scripts alike, so one list serves all.
_LETTER_NAMES = frozenset(
    regex.split(" ", "ए बी डी एफ एच जे के एल एम एन क्यू आर एस टी यू वी डब्ल्यू एक्स वाई जेड")
)
_NAMES_AND_WORDS = frozenset(regex.split(" ", "सी ई जी आई ओ पी"))
_AS_DEVANAGARI = {code: 0x900 + code % 0x80 for code in range(0x980, 0xD80)}
_LONG_VOWELS = str.maketrans("ऎऐॆैऒि", "एएेेओी", "\u093c\u0971")  # less nukta and addak


def _letter_name(form: str) -> str:
    return form.translate(_AS_DEVANAGARI).translate(_LONG_VOWELS).rstrip("्\u200c")


class Tokenizer:
    def __init__(self, language: Language) -> None:
        self._language, self._key = language, language.spelling.key
        self._abbreviations = {self._key(each) for each in language.abbreviations}
        self._elisions = {self._key(each) for each in language.elisions}
        self._compounds = {tuple(self._key(each).split()) for each in language.compounds}
        self._longest_compound = max(map(len, self._compounds), default=0)
        self._ends = frozenset(language.sentence_ends)
        self._quotatives = {*languages()["default"].quotatives, *language.quotatives}
        letters = () if language.code in languages() else language_codes.letters(language.code)
        self._before_apostrophe = tuple(
            each[:-1] for each in letters if len(each) > 1 and each[-1] in "'’ʼʻꞌ"
        )
        self._has_okina = "ʻ" in letters
        self._quoting = False
        """Whether a single quotation mark is open."""
        self._has_danda = False
        """Whether the text has shown that it has another sentence end than the full stop."""
        self._initial_next = False
        self.cuts = 0
        """How often the text was cut for want of a sentence end."""

    def sentences(self, pieces: Iterable[str]) -> Iterator[list[Word]]:
        """Pieces of text, each ending in white space. A newline always ends a sentence.

        A sentence's last word has `PARAGRAPH_END` as its space if a paragraph ends there.
        """
        words: list[Word] = []
        ending = False
        for (form, space), (following, _) in pairwise(chain(self._tokens(pieces), [("", "")])):
            if form:
                words.append(Word(form, space=space if space.isspace() or not space else " "))
                if form[0] in self._ends or form in _TYPED_ENDS:
                    ending = self._is_end(words) and not self._goes_on(words, following)
                elif ending:
                    ending = bool(_CLOSER.fullmatch(form)) and not self._goes_on(words, following)
            ends = ending and not (
                following[:1] in self._ends or (not space and _CLOSER.fullmatch(following))
            )
            if words and (LINE_END in space or ends or len(words) >= LONGEST_RUN):
                if LINE_END in space:
                    words[-1] = words[-1]._replace(
                        space=PARAGRAPH_END if PARAGRAPH_END in space else " "
                    )
                elif following and not ending:
                    self.cuts += 1
                yield self._joined(words)
                words, ending = [], False
        if words:
            yield self._joined(words)

    def _chunks(self, pieces: Iterable[str]) -> Iterator[tuple[str, str]]:
        """Runs of visible characters, each with the space after it."""
        for piece in pieces:
            self._has_danda = self._has_danda or bool(_DANDA.search(piece))
            chunks = CHUNK.findall(DIRECTION_MARKS.sub("", piece))
            for chunk, space in chunks:
                if chunk[0].isalpha() or _VISIBLE.search(chunk):
                    yield chunk, space
                elif LINE_END in space:
                    yield "", space
            if not chunks and LINE_END in piece:
                yield "", piece

    def _tokens(self, pieces: Iterable[str]) -> Iterator[tuple[str, str]]:
        for (chunk, space), (following, _) in pairwise(chain(self._chunks(pieces), [("", "")])):
            if chunk.isalpha() or not chunk or PLAIN.fullmatch(chunk):
                yield chunk, space
            else:
                forms = self._forms(chunk, "" if LINE_END in space else following)
                yield from ((form, "") for form in forms[:-1])
                yield forms[-1], space
            if PARAGRAPH_END in space:
                self._quoting = False

    def _forms(self, chunk: str, following: str) -> list[str]:
        forms: list[str] = []
        found = TOKEN.findall(chunk)
        for index, form in enumerate(found, 1):
            before = forms[-1] if forms else ""
            attached = found[index] if index < len(found) else ""
            if form == ".":
                after = "".join(found[index : index + 2]) or following
                joins = bool(before) and self._keeps_stop(before, after)
            elif form in _APOSTROPHES or form == "‚":
                joins = self._ends_word(before, form, attached)
            else:
                joins = before in _APOSTROPHES and self._begins_word(before, form)
            if joins:
                forms[-1] += form
            else:
                forms.append(form)
        return forms

    def _begins_word(self, apostrophe: str, form: str) -> bool:
        okina = self._has_okina and apostrophe != "’" and form[0].isalpha()
        return okina or self._key(form) in self._elisions

    def _ends_word(self, before: str, mark: str, attached: str) -> bool:
        """An apostrophe is a letter if the alphabet says so, or if it closes no quotation."""
        after_letter = bool(PLAIN.match(before[-1:])) and mark != "‚"
        if after_letter and (not self._quoting or before.lower().endswith(self._before_apostrophe)):
            return True
        if after_letter or not attached[:1].isalnum():
            self._quoting = not before and bool(attached) and not self._quoting
        elif not self._begins_word(mark, attached):
            self._quoting = True
        return False

    def _keeps_stop(self, form: str, following: str) -> bool:
        if self._key(form) in self._abbreviations:
            return True
        if self._language.ordinal_stop and (form.isdigit() or _ROMAN.fullmatch(form)):
            return following[:1].islower() or following[:1].isdigit() or following[:1] in (",", ")")
        if len(form) == 1 and form.isupper():
            return form != "I" and following[:1].isupper()
        if form.isascii() or not following[:1].isalpha():
            return False
        if "\u0900" <= form[0] <= "\u0dff":
            name, expected = _letter_name(form.rpartition(".")[2]), self._initial_next
            if name in _LETTER_NAMES or name in _NAMES_AND_WORDS:
                self._initial_next = self._is_initial(following)
                sure = name in _LETTER_NAMES and form != "ਏ"  # Punjabi “is”
                return sure or expected or self._initial_next
            return self._has_danda and bool(_SYLLABLE.fullmatch(name))
        return bool(_LONE_LETTER.fullmatch(form))

    def _is_initial(self, chunk: str) -> bool:
        name = _letter_name(chunk.partition(".")[0])
        return bool(_INITIAL.match(chunk)) and name in _LETTER_NAMES | _NAMES_AND_WORDS

    def _is_end(self, words: list[Word]) -> bool:
        if not (script := _TYPED_ENDS.get(words[-1].form)):
            return True
        before = (word.form[-1] for word in words[-2:-5:-1] if not _CLOSER.fullmatch(word.form))
        return bool(script.match(next(before, "")))

    def _goes_on(self, words: list[Word], following: str) -> bool:
        """Whether the sentence goes on after what looks like its end."""
        if _CONTINUES.match(following):
            return True
        if following in self._quotatives:
            return words[-1].form[0] in "?!" or bool(_CLOSER.fullmatch(words[-1].form))
        if not following[:1].islower() or "\u10d0" <= following[0] <= "\u10ff":  # Georgian
            return False
        # Only a writer who begins sentences with capitals means anything by a small letter.
        first = next((word.form[0] for word in words if word.form[0].isalnum()), "")
        return first.isupper() or (len(words) > 1 and words[-2].form.isdigit())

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
