"""What a sample of a text shows about its own spelling, before any of it is cut."""

import re
import unicodedata
from collections import Counter, defaultdict
from dataclasses import replace

import regex

from taggers.words.patterns import BRACKETED_WORD, LONG_RUN, NO_SPACES, PAUSE
from taggers.words.rules import Rules

SAMPLE = 100_000
"""So many characters of a text are looked at."""

_SYMBOLS = "-+*:=?!@&^~$%#/|\\<>"
_TONE_MARKS = "-=+"
_ADDRESS = re.compile(r"(?:://|www\.)\S*|@[\w-]+\.\w")
_LETTER_SHARE, _FEWEST_WORDS = 0.03, 3
"""A symbol is a letter if it is inside this share of the words, and so many different ones."""

_FONT_SAMPLE = 4000
_BEYOND_LATIN = regex.compile(r"[\p{L}--\p{Latin}--[µƒˆ]]", regex.V1)
_ODD_INSIDE = regex.compile(r"\p{Ll}\p{Lu}|[^\w'’.(“\"‘«¿¡-]\p{L}|\p{L}[¡¿]")
_HIGH_SYMBOL = regex.compile(r"[[\xa1-\xff†‡ˆ‰˜™]--\p{L}--[«»°]]", regex.V1)

_STOPPED = regex.compile(r"[\p{Ps}\p{Pi}\"']*(\p{L}[\p{L}\p{M}\u200c\u200d]{0,6})\.")
_OUTER_MARKS = "\"'“”‘’«»()[],;:!?।"
_VOWELS = frozenset("aeiouyæøœəɛɔıаеёиоуыэюяіїєәөүұαεηιουω")
_ALPHABETIC = regex.compile(r"[\p{Latin}\p{Cyrillic}\p{Greek}]+")
# One written syllable of India's scripts. Those that begin with h or th, or end in e or ī with no
# r before it, are mostly verbs, as are those with a y in their cluster.
CLIPPED = regex.compile(r"(?![हथ])(?:\p{L}़?्(?!य))*\p{L}़?(?:(?<=्र)ी|(?![ेी])\p{M})*")
AS_DEVANAGARI = {code: 0x900 + code % 0x80 for code in range(0x980, 0xD80)}
"""Unicode lays out India's scripts alike, so what is said of one serves for all."""


def noticed(rules: Rules, text: str) -> Rules:
    """The rules, with the abbreviations, letters and kind of writing that the text shows."""
    text = text[:SAMPLE]
    if rules.legacy_font or _is_for_legacy_font(text[:_FONT_SAMPLE]):
        return replace(rules, legacy_font=True)
    chunks = Counter(text.split())
    return replace(
        rules.adding(_abbreviations(text, chunks), _own_letters(text, chunks)),
        unspaced=rules.unspaced or _lacks_spaces(text),
        transcript=rules.transcript or bool(PAUSE.search(text)),
        has_insertions=_has_insertions(text, chunks.total()),
    )


def _has_insertions(text: str, words: int) -> bool:
    """An editor's bracketed words are few and all different. A transcriber's are not."""
    bracketed = BRACKETED_WORD.findall(text)
    return 100 * len(bracketed) < words and 4 * len(set(bracketed)) >= 3 * len(bracketed)


def _lacks_spaces(text: str) -> bool:
    """Whether a third of the text is in runs too long to be one word."""
    if not NO_SPACES.search(text):
        return False
    return 3 * sum(map(len, LONG_RUN.findall(text))) > sum(map(len, text.split()))


def _is_for_legacy_font(text: str) -> bool:
    """Such a font puts another script's letters in the places of Latin ones and of punctuation.

    So capitals and symbols stand inside words, and the Latin vowels are no commoner than the rest.
    """
    letters = Counter(filter(str.isalpha, text.lower()))
    beyond = sum(count for letter, count in letters.items() if _BEYOND_LATIN.match(letter))
    if 10 * beyond >= letters.total():
        return False
    words = {word for word in text.split() if len(word) > 1 and not _ADDRESS.search(word)}
    high = _HIGH_SYMBOL.findall(" ".join(words))
    if len(set(high)) >= 3 and 2 * len(high) > len(words):
        return True
    if 4 * sum(count for letter, count in letters.items() if _is_vowel(letter)) > letters.total():
        return False
    return sum(bool(_ODD_INSIDE.search(word)) for word in words) >= max(
        _FEWEST_WORDS, 0.2 * len(words)
    )


def _is_vowel(letter: str) -> bool:
    return unicodedata.normalize("NFD", letter)[0] in _VOWELS


def _own_letters(text: str, chunks: Counter[str]) -> str:
    """Symbols that stand inside many words, or before them as marks of tone."""
    fewest = max(_FEWEST_WORDS, _LETTER_SHARE * chunks.total())
    letters = ""
    for symbol in _SYMBOLS:
        if text.count(symbol) < fewest:
            continue
        places = [rf"(?<=\p{{Ll}} ){regex.escape(symbol)}\p{{Ll}}{{2}}"] * (symbol in _TONE_MARKS)
        if symbol != "-":  # which joins words anyway
            places.append(rf"[\p{{Ll}}\p{{M}}]{regex.escape(symbol)}\p{{Ll}}")
        uses = regex.findall("|".join(places), _ADDRESS.sub("", text))
        if len(uses) >= fewest and len(set(uses)) >= _FEWEST_WORDS:
            letters += symbol
    return letters


def _abbreviations(text: str, chunks: Counter[str]) -> list[str]:
    """Short words that keep their full stop wherever they stand, and do not end sentences.

    The first test is Punkt's (Kiss and Strunk 2006). Alone it would take the last verb of every
    sentence in a verb-final language, so the word's shape and neighbours must speak for it too.
    """
    attached = Counter[str]()
    if 3 * chunks["."] > 2 * text.count("."):
        # Sentences end in a stop that stands apart, so one that touches its word is that word's.
        attached.update({word: chunks[chunk] for chunk, word in _stopped(chunks).items()})
    if chunks["."]:
        text = text.replace(" . ", ". ").replace(" .\n", ".\n")
        chunks = Counter(text.split())
    stopped = _stopped(chunks)
    neighbours = defaultdict[str, list[tuple[str, str]]](list)
    for line in text.split("\n") if stopped else ():
        padded = ["", *line.split(), ""]
        for index in [index for index, chunk in enumerate(padded) if chunk in stopped]:
            neighbours[stopped[padded[index]]].append((padded[index - 1], padded[index + 1]))
    followers = [after for pairs in neighbours.values() for _, after in pairs]
    capitals = sum(after[:1].isupper() for after in followers)
    has_capitals = capitals > sum(after[:1].islower() for after in followers)
    bare = chunks.copy()
    for chunk in [chunk for chunk in chunks if chunk[-1] in _OUTER_MARKS]:
        bare[chunk.strip(_OUTER_MARKS)] += chunks[chunk]
    return [
        word
        for word, pairs in neighbours.items()
        if 2 * attached[word] > len(pairs) or _is_abbreviation(word, pairs, bare, has_capitals)
    ]


def _stopped(chunks: Counter[str]) -> dict[str, str]:
    """Those that are a short word and a full stop, each with its word."""
    found = (_STOPPED.fullmatch(chunk) for chunk in chunks if chunk[-1] == ".")
    return {each[0]: each[1] for each in found if each}


def _are_rare(followers: list[str], bare: Counter[str]) -> bool:
    """Whether most are numbers, or words that seldom stand elsewhere, as names do."""
    common = [
        after
        for after, count in Counter(followers).items()
        if not after.isdigit() and bare[after] > count + 1 + len(bare) // 1000
    ]
    return 3 * len(common) < len(followers)


def _is_abbreviation(
    word: str, neighbours: list[tuple[str, str]], bare: Counter[str], has_capitals: bool
) -> bool:
    """`neighbours` are the chunks before and after each use. `bare` counts words with no stop."""
    if 10 * sum(bare.get(each, 0) for each in {word, word.lower(), word.title()}) > len(neighbours):
        return False
    followers = [after.strip(_OUTER_MARKS + ".") for _, after in neighbours]
    if 5 * followers.count("") > len(followers):  # it ends lines
        return False
    followers = list(filter(None, followers))
    recurs = len(followers) > 1
    if word.lower() == word.upper():  # a script with no capitals
        before_rare = _are_rare(followers, bare)
        if "\u0900" <= word[0] <= "\u0d7f" and CLIPPED.fullmatch(word.translate(AS_DEVANAGARI)):
            return before_rare
        opens = sum(not before or before[-1] in ".।?!" for before, _ in neighbours)
        listed = sum(before[-1:] == "," for before, _ in neighbours)
        # A verb seldom stands alone between two marks, and “Yes.” always stands so.
        stands_alone = 3 * (opens + listed) >= len(neighbours) > opens
        return recurs and before_rare and stands_alone
    if not has_capitals or len(word) > 5 or (len(word) > 1 and word.isupper()):
        return False
    if all(after[0].islower() or (recurs and after[0].isdigit()) for after in followers):
        return recurs or len(word) <= 4
    # A capital proves nothing, unless the word that has it is elsewhere written small.
    if any(after[0].isupper() and bare[after.lower()] for after in followers):
        return False
    if word.islower() and all(before[-1:].isdigit() for before, _ in neighbours):
        return False  # a unit, such as kg
    if _ALPHABETIC.fullmatch(word) and not any(map(_is_vowel, word.lower())):
        return len(word) > 1 or recurs
    if len(followers) < len(neighbours):  # what is left is too weak to outweigh one line's end
        return False
    if word.istitle():
        return recurs and len(word) <= 4
    return len(followers) >= 4 and len(word) <= 3
