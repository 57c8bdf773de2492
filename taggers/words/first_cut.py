"""Cutting running text into words and sentences by rules, keeping the spacing."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, pairwise

import regex

from taggers.words import patterns
from taggers.words.noticing import AS_DEVANAGARI, CLIPPED
from taggers.words.patterns import CHUNK, DIRECTION_MARKS, INNER_SPACE, PLAIN, TOKEN
from taggers.words.rules import Rules
from taggers.words.tokens import LINE_END, LONGEST_RUN, PARAGRAPH_END, Token

_ALPHANUMERIC = regex.compile(r"[\p{L}\p{Nd}]")
_ANY_LETTER = "ʔ"
"""Stands for each of a spelling's own letters while the words are found."""
_THAI_OR_LAO = regex.compile(r"[\u0e01-\u0eff]{1,4}")
_VISIBLE = regex.compile(r"\P{Cf}")
_CLOSER = regex.compile(r"""(?:[\p{Pe}\p{Pf}\p{Pi}"']|'')\p{Cf}*""")
_OPENERS = {'"': '"', "''": "``", "»": "«", "”": "“", "’": "‘", ")": "("}
"""For each mark that closes a quotation or an aside, the one that opens it."""
_PAIRED = frozenset({*_OPENERS, *_OPENERS.values()})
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
_SYLLABLE = regex.compile(r"(?![हथ])\X(?<![ेी])")  # those left out are mostly verbs
_LONE_LETTER = regex.compile(r"(?=[\p{Arabic}\p{Hebrew}])\p{L}")
_INITIAL = regex.compile(r"[\p{L}\p{M}]{1,6}\.")
# The names of the Latin letters, for all of India's scripts.
_LETTER_NAMES = frozenset(
    regex.split(" ", "ए बी डी एफ एच जे के एल एम एन क्यू आर एस टी यू वी व्ही डब्ल्यू एक्स वाई जेड")
)
_NAMES_AND_WORDS = frozenset(regex.split(" ", "सी ई जी आई ओ पी"))
_LONG_VOWELS = str.maketrans("ऎऐॆैऒि", "एएेेओी", "\u093c\u0971")  # less nukta and addak


def _letter_name(form: str) -> str:
    return form.translate(AS_DEVANAGARI).translate(_LONG_VOWELS).rstrip("्\u200c")


def _by_dictionary(run: str) -> list[str]:
    from icu4py.breakers import WordBreaker  # its dictionaries are large, and few texts need them

    return list(WordBreaker(run, "und"))


def _own_letter_pattern(letters: str) -> "regex.Pattern[str] | None":
    """Finds these symbols where they touch a letter. A word's last full stop is never one."""
    if not letters:
        return None
    own = f"[{regex.escape(letters, special_only=False)}]"
    return regex.compile(rf"{own}(?={own}*\p{{L}})|(?<=[\p{{L}}\p{{M}}]{own}*)(?!\.){own}")


def _as_one_chunk(mark: "regex.Match[str]") -> str:
    joined = mark[0].replace(" ", INNER_SPACE)
    return joined if CHUNK.fullmatch(joined) else mark[0]


def _pair(opened: set[str], mark: str, space_before: str, space_after: str) -> None:
    """Keep `opened` up to date. A straight quotation mark opens if it touches the next word."""
    if mark == '"':
        opens = bool(space_before) and (not space_after or mark not in opened)
    else:
        opens = mark not in _OPENERS
    if opens:
        opened.add(mark)
    else:
        opened.discard(_OPENERS[mark])


class FirstCut:
    """Cuts one text. It remembers what it has passed, such as an open quotation."""

    def __init__(self, rules: Rules) -> None:
        self._rules, self._key = rules, rules.spelling.key
        self._abbreviations = {self._key(each) for each in rules.abbreviations}
        self._elisions = {self._key(each) for each in rules.elisions}
        self._compounds = {tuple(self._key(each).split()) for each in rules.compounds}
        self._longest_compound = max(map(len, self._compounds), default=0)
        self._ends = frozenset(rules.sentence_ends)
        self._quotatives = frozenset(rules.quotatives)
        self._own_letter = _own_letter_pattern(rules.letters)
        in_prose = patterns.PAUSE if rules.has_insertions else patterns.MARK
        self._mark = patterns.TRANSCRIPT_MARK if rules.transcript else in_prose
        letters = rules.alphabet
        self._before_apostrophe = tuple(
            each[:-1] for each in letters if len(each) > 1 and each[-1] in "'’ʼʻꞌ"
        )
        self._has_okina = "ʻ" in letters
        self._quoting = False
        """Whether a single quotation mark is open."""
        self._has_danda = False
        """Whether the text has shown that it has another sentence end than the full stop."""
        self._may_lack_spaces = False
        """Whether the text has had a script that can be written without spaces."""
        self._initial_next = False

    def sentences(self, pieces: Iterable[str]) -> Iterator[list[Token]]:
        """Pieces of text, each ending in white space. A newline always ends a sentence.

        Where a line or a paragraph ends, the last token's space is `LINE_END` or `PARAGRAPH_END`.
        """
        words: list[Token] = []
        ending = False
        opened: set[str] = set()
        tokens = pairwise(chain(self._tokens(pieces), [("", "")]))
        for (form, space), (following, next_space) in tokens:
            if space == " " and form[:1].isalpha() and not ending and len(words) + 1 < LONGEST_RUN:
                words.append(Token(form))  # the usual case, quickly
                continue
            if form:
                if form in _PAIRED:
                    _pair(opened, form, words[-1].space if words else " ", space)
                words.append(Token(form, space if space.isspace() or not space else " "))
                if (form[0] in self._ends and self._is_stop(form)) or form in _TYPED_ENDS:
                    ending = self._is_end(words, following) and not self._goes_on(words, following)
                elif ending:
                    ending = bool(_CLOSER.fullmatch(form)) and not self._goes_on(words, following)
            ends = ending and not (
                self._is_stop(following)
                or (not space and _CLOSER.fullmatch(following))
                or (next_space and _OPENERS.get(following) in opened)  # set between spaces
            )
            if words and (LINE_END in space or ends or len(words) >= LONGEST_RUN):
                if LINE_END in space:
                    opened.clear()
                    words[-1] = words[-1]._replace(
                        space=PARAGRAPH_END if PARAGRAPH_END in space else LINE_END
                    )
                yield self._joined(words)
                words, ending = [], False
        if words:
            yield self._joined(words)

    def _is_stop(self, form: str) -> bool:
        """`.5` is none, nor is a word that begins with ? for a glottal stop."""
        return form[:1] in self._ends and not _ALPHANUMERIC.search(form)

    def _chunks(self, pieces: Iterable[str]) -> Iterator[tuple[str, str]]:
        """Runs of visible characters, each with the space after it."""
        for piece in pieces:
            if not piece.isascii():
                self._has_danda = self._has_danda or "।" in piece or "\u09f7" in piece
                if not self._may_lack_spaces:
                    self._may_lack_spaces = bool(patterns.NO_SPACES.search(piece))
                piece = DIRECTION_MARKS.sub("", piece)
            has_marks = "((" in piece or (self._rules.transcript and "[" in piece)
            if has_marks and not self._rules.legacy_font:
                piece = self._mark.sub(_as_one_chunk, piece)
            chunks = CHUNK.findall(piece)
            for chunk, space in chunks:
                if chunk[0].isalpha() or _VISIBLE.search(chunk):
                    yield chunk, space
                elif LINE_END in space:
                    yield "", space
            if not chunks and LINE_END in piece:
                yield "", piece

    def _tokens(self, pieces: Iterable[str]) -> Iterator[tuple[str, str]]:
        for (chunk, space), (following, _) in pairwise(chain(self._chunks(pieces), [("", "")])):
            if not chunk or (
                not self._may_lack_spaces and (chunk.isalpha() or PLAIN.fullmatch(chunk))
            ):
                yield chunk, space
            else:
                forms = self._forms(chunk, "" if LINE_END in space else following)
                yield from ((form, "") for form in forms[:-1])
                yield forms[-1], space
            if PARAGRAPH_END in space:
                self._quoting = False

    def _parts(self, chunk: str) -> list[str]:
        """The chunk's words and marks, with every full stop and outer apostrophe still apart."""
        if self._rules.legacy_font:
            word = chunk.rstrip(".?!" if chunk.isascii() else ".?!,")  # a comma is often a letter
            return [word, *chunk[len(word) :]] if word else [chunk]
        if chunk[-1:] in (",", ".") and self._is_plain(chunk[:-1]):  # the usual case, quickly
            return [chunk[:-1], chunk[-1]]
        if ("(" in chunk or "[" in chunk) and len(around := self._mark.split(chunk)) > 1:
            parts: list[str] = []
            for index, each in enumerate(around):
                parts += [each.replace(INNER_SPACE, " ")] if index % 2 else self._parts(each)
            return parts
        if self._own_letter:
            lengths = map(len, TOKEN.findall(self._own_letter.sub(_ANY_LETTER, chunk)))
            parts = [chunk[begin:end] for begin, end in pairwise(accumulate(lengths, initial=0))]
        else:
            parts = TOKEN.findall(chunk)
        if self._may_lack_spaces:
            return [word for part in parts for word in self._unspaced_words(part)]
        return parts

    def _is_plain(self, run: str) -> bool:
        if self._may_lack_spaces or self._own_letter:
            return False
        return run.isalpha() or bool(PLAIN.fullmatch(run))

    def _unspaced_words(self, run: str) -> list[str]:
        is_several = self._rules.unspaced or patterns.LONG_RUN.search(run)
        return _by_dictionary(run) if is_several and patterns.IN_DICTIONARY.search(run) else [run]

    def _forms(self, chunk: str, following: str) -> list[str]:
        forms: list[str] = []
        found = self._parts(chunk)
        for index, form in enumerate(found, 1):
            before = forms[-1] if forms else ""
            attached = found[index] if index < len(found) else ""
            if form == ".":
                after = "".join(found[index : index + 2]) or following
                joins = bool(before) and self._keeps_stop(before, after)
            elif form in _APOSTROPHES or form == "‚":
                joins = self._ends_word(before, form, attached)
            elif form == "-" and not attached:  # a word that is broken off
                last = before[-1:]
                joins = last.islower() or (self._rules.transcript and bool(PLAIN.match(last)))
            elif before[-1:] == "." and attached == "." and _THAI_OR_LAO.fullmatch(form):
                joins = bool(_THAI_OR_LAO.match(before))  # พ.ศ.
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
        if self._rules.ordinal_stop and (form.isdigit() or _ROMAN.fullmatch(form)):
            return following[:1].islower() or following[:1].isdigit() or following[:1] in (",", ")")
        if len(form) == 1 and form.isupper():
            return form != "I" and following[:1].isupper()
        if self._may_lack_spaces and _THAI_OR_LAO.fullmatch(form.rpartition(".")[2]):
            return not form[-1].isdigit()  # these scripts have a full stop only in abbreviations
        if form.isascii() or not following[:1].isalpha():
            return False
        if "\u0900" <= form[0] <= "\u0dff":
            name, expected = _letter_name(form.rpartition(".")[2]), self._initial_next
            self._initial_next = False
            if name in _LETTER_NAMES or name in _NAMES_AND_WORDS:
                self._initial_next = self._is_initial(following)
                sure = name in _LETTER_NAMES and form != "ਏ"  # Punjabi “is”
                return sure or expected or self._initial_next
            if CLIPPED.fullmatch(name):
                self._initial_next = self._is_initial(following)
                if expected or self._initial_next:
                    return True
            return self._has_danda and bool(_SYLLABLE.fullmatch(name))
        return bool(_LONE_LETTER.fullmatch(form))

    def _is_initial(self, chunk: str) -> bool:
        name = _letter_name(chunk.partition(".")[0])
        is_letter = name in _LETTER_NAMES or name in _NAMES_AND_WORDS or CLIPPED.fullmatch(name)
        return bool(_INITIAL.match(chunk) and is_letter and "\u0900" <= name[:1] <= "\u097f")

    def _is_end(self, words: list[Token], following: str) -> bool:
        if words[-1].form == "." and len(words) > 1 and words[-2].space:
            # The stop is set between spaces, as the next initial's will be.
            return not self._keeps_stop(words[-2].form, following + ".")
        if not (script := _TYPED_ENDS.get(words[-1].form)):
            return True
        before = (word.form[-1] for word in words[-2:-5:-1] if not _CLOSER.fullmatch(word.form))
        return bool(script.match(next(before, "")))

    def _goes_on(self, words: list[Token], following: str) -> bool:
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

    def _joined(self, words: list[Token]) -> list[Token]:
        if not self._compounds:
            return words
        keys, joined, index = [self._key(word.form) for word in words], [], 0
        while index < len(words):
            sizes = range(min(self._longest_compound, len(words) - index), 1, -1)
            size = next((n for n in sizes if tuple(keys[index : index + n]) in self._compounds), 1)
            run = words[index : index + size]
            joined.append(Token(" ".join(word.form for word in run), run[-1].space))
            index += size
        return joined
