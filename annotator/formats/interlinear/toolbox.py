"""Toolbox's interlinear text: lines of words, morphemes and categories that align by position."""

import re
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise, product

import regex

from annotator.corpus import limits
from annotator.corpus.sentence import Sentence
from annotator.formats.files import backslash
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import NO_FIT, SURE, Ambiguous, Fit, Reading
from annotator.formats.interlinear import stems
from annotator.formats.interlinear.stems import JOINERS, Morph
from annotator.formats.interlinear.utterances import (
    PUNCTUATION,
    Field,
    Token,
    Utterance,
    punctuation_tag,
    sentences,
)
from annotator.formats.options import Options
from annotator.formats.plain_tags import tokens
from annotator.wording import tr

_MARKERS = {
    "words": ("wd", "tx", "t", "txt", "text", "w"),
    "morphemes": ("mb", "m", "mph", "morph", "mr"),
    "tags": ("wps", "ps", "pos", "p"),
    "glosses": ("ge", "gl", "g", "gls", "gn"),
    "record": ("ref", "rf"),
    "speaker": ("ELANParticipant", "EUDICOp", "sp", "spk", "speaker"),
}
"""The usual markers. Of several in one file, the first is taken."""
_TRANSLATIONS = {"ft": "", "f": "", "fte": "en", "fe": "en", "ftn": "", "fn": ""}
_OPENING, _CLOSING = r'\p{Ps}“«„¿¡"', r'\p{Term}\p{Pe}”»…"'
_APOSTROPHE = re.compile("['’]")
_AFTER_STOP = regex.compile(r"\p{Term}['’]+\p{P}*$")
_PADDING = re.compile(r"(?<![^\s=-])\xa0|\xa0(?![^\s=-])")
Block = dict[str, backslash.MarkedField]
"""A line of words, and the lines that align with it."""


def fit(file: InputFile, options: Options) -> Fit:
    lines = file.filled_head
    markers = [match[1] for line in lines if (match := backslash.MARKER.match(line))]
    known = {"lx", *_TRANSLATIONS}.union(*_MARKERS.values()) & set(markers)
    if "_sh" in markers[:1] or (len(known) > 1 and 3 * len(markers) > len(lines)):
        return Fit(SURE + 0.15, tr("Toolbox’s backslash markers"))
    return NO_FIT


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    present = Counter(field.marker for field in backslash.fields(file.lines()))
    file.account.tiers = list(present)
    markers = _markers(file, options, present)
    file.account.words = tr("the lines marked \\{0}").format(markers["words"])
    if markers["tags"]:
        file.account.tags = tr("the lines marked \\{0}").format(markers["tags"])
    if rest := [f"\\{each}" for each in present if each not in {*markers.values(), *_TRANSLATIONS}]:
        file.account.leave_out(tr("the lines marked {0}").format(", ".join(rest)))
    mark_tag = punctuation_tag(options) if markers["tags"] else ""
    return sentences(_utterances(file, markers, mark_tag), file, options)


def _markers(file: InputFile, options: Options, present: Counter[str]) -> dict[str, str]:
    spelled = {marker.lower(): marker for marker in present}
    markers = {
        role: next((spelled[each.lower()] for each in usual if each.lower() in spelled), "")
        for role, usual in _MARKERS.items()
    }
    for role, given, flag in [
        ("words", options.word_column, "--word-column"),
        ("tags", options.tag_column, "--tag-column"),
    ]:
        if given and given.lstrip("\\") not in present:
            raise file.error(tr("has no Toolbox marker “{0}”.").format(given), flag=flag)
        markers[role] = given.lstrip("\\") or markers[role]
    if not markers["words"]:
        if "lx" in present:
            raise file.error(tr("is a Toolbox dictionary, not a text. Load it as a lexicon."))
        if not present:
            raise file.error(tr("has no Toolbox markers."), flag="--format")
        readings = [
            Reading(
                tr("Words from \\{0}").format(marker),
                replace(options, word_column=marker),
                f"--word-column {marker}",
            )
            for marker, _ in present.most_common(6)
        ]
        cause = tr("it is unclear which of its Toolbox markers holds the words.")
        raise Ambiguous(file.path, cause, readings)
    if markers["morphemes"] == markers["words"]:
        markers["morphemes"] = ""
    return markers


def _records(file: InputFile, markers: dict[str, str]) -> Iterator[list[backslash.MarkedField]]:
    """A sentence each. Without references, it ends with its translation, or else its block."""
    if markers["record"]:
        yield from backslash.records(file.lines(), markers["record"])
        return
    fields = list(backslash.fields(file.lines()))
    untranslated = not any(field.marker in _TRANSLATIONS for field in fields)
    record, ended = list[backslash.MarkedField](), False
    for field in fields:
        if field.marker == markers["words"] and (untranslated or ended):
            yield record
            record, ended = [], False
        record.append(field)
        ended |= field.marker in _TRANSLATIONS
    yield record


def _utterances(file: InputFile, markers: dict[str, str], mark_tag: str) -> Iterator[Utterance]:
    for record in _records(file, markers):
        blocks: list[Block] = []
        utterance = Utterance(record[0].line if record else 1)
        for field in record:
            if field.marker == markers["words"]:
                blocks.append({})
            if field.marker == markers["speaker"]:
                utterance.speaker = field.value
            elif field.marker in _TRANSLATIONS:
                utterance.translations.append((_TRANSLATIONS[field.marker], field.value))
            elif blocks:
                blocks[-1].setdefault(field.marker, field)
        words = [word for block in blocks for word in _block_words(block, markers, file)]
        utterance.tokens = list(_without_marks_attached(words, mark_tag))
        yield utterance


def _without_marks(text: str) -> int:
    return sum(unicodedata.category(each) not in ("Mn", "Me", "Cf") for each in text)


_WIDTHS: list[Callable[[str], int]] = [len, lambda text: len(text.encode()), _without_marks]
"""Toolbox itself counts bytes. Other programs and typists count characters, or what they see."""


def _spaced(field: backslash.MarkedField) -> str:
    """Text copied from a web page is aligned with no-break spaces. One inside a word stays."""
    line = " ".join(field.lines)
    return _PADDING.sub(" ", line) if "\xa0" in line else line


def _cells(
    field: backslash.MarkedField, width: Callable[[str], int], indent: bool
) -> dict[int, str]:
    """By their positions."""
    position, cells = len(field.marker) * indent, {}
    for piece in re.split(r"([ \t]+)", _spaced(field)):
        if piece.strip(" \t"):
            cells[position] = piece
        position += width(piece)
    return cells


def _aligned(lines: list[backslash.MarkedField]) -> list[dict[int, str]] | None:
    """Each line's cells, at shared positions. Every line divides the one above, or equals it."""
    split = [list(_cells(field, len, False).values()) for field in lines]
    if all(len(cells) == len(split[0]) for cells in split):
        return [dict(enumerate(cells)) for cells in split]
    for indent, width in product((False, True), _WIDTHS):
        words, *others = cells = [_cells(field, width, indent) for field in lines]
        starts = words.keys() | others[0].keys()
        unanalysed = [at for at in words if at not in others[0] and regex.search(r"\w", words[at])]
        # Where the second line passes over a word, none of its cells may lie beside the columns.
        fitting = not unanalysed or others[0].keys() <= words.keys()
        if fitting and all(line.keys() <= starts for line in others):
            return cells
    # The spaces were lost, but hyphens still tie affixes to their words.
    parts, firsts = split[1], [0]
    for index in range(1, len(parts)):
        if not parts[index].startswith(JOINERS) and not parts[index - 1].endswith(JOINERS):
            firsts.append(index)
    if len(firsts) == len(split[0]) and all(len(cells) == len(parts) for cells in split[1:]):
        return [dict(zip(firsts, split[0], strict=True)), *(dict(enumerate(s)) for s in split[1:])]
    return None


def _by_word(
    block: Block, markers: dict[str, str], role: str
) -> list[list[tuple[str, str]]] | None:
    """For each word, its morphemes, each with its cell of this line. None if they do not align."""
    words, own = block[markers["words"]], block.get(markers[role])
    if not own or not own.value:
        return []
    morphemes = block.get(markers["morphemes"])
    cells = _aligned([words, morphemes, own]) if morphemes and morphemes.value else None
    if not cells and not (cells := _aligned([words, own])):
        return None
    starts = list(cells[0])
    found: list[list[tuple[str, str]]] = [[] for _ in starts]
    for position, cell in cells[-1].items():
        found[max(bisect_right(starts, position) - 1, 0)].append((cells[1].get(position, ""), cell))
    return found


def _block_words(block: Block, markers: dict[str, str], file: InputFile) -> Iterator[Token]:
    words = block[markers["words"]]
    if not words.value:
        return
    tags, glosses = (_by_word(block, markers, role) for role in ("tags", "glosses"))
    morphemes = _by_word(block, markers, "morphemes")
    if tags is None:
        note = tr("Line {0}: the categories do not align with the words, which were left untagged.")
        file.account.warn(note.format(words.line))
    for index, form in enumerate(tokens(_spaced(words))):
        token = Token({Field.FORM: form})
        if tags:
            if len(tags[index]) > 1:
                note = tr("A word of several morphemes was given the category of its stem.")
                file.account.warn(note)
            tagged = [Morph(*pair) for pair in tags[index]]
            token.values[Field.TAG] = stems.word_tag(tagged, words.line, file.account)
        if glosses:
            joined = "-".join(cell for _, cell in glosses[index])
            token.values[Field.GLOSS] = re.sub(r"-*([-=])-*", r"\1", joined)
        if morphemes:
            glossed = dict(glosses[index]) if glosses else {}
            parts = (cell for _, cell in morphemes[index] if cell not in JOINERS)
            token.morphs = [Morph(part, gloss=glossed.get(part, "")) for part in parts]
        yield token


def _quoted(forms: list[str]) -> tuple[set[int], set[int]]:
    """The words that open a quotation with ` or ‘, and those that close one with an apostrophe.

    An apostrophe is a letter in many spellings. It is a quotation mark only after a stop, or
    where it is the last to follow an opening one; and ` opens only what an apostrophe closes.
    """
    ends = [at for at, form in enumerate(forms) if regex.search(r"['’]\p{P}*$", form)]
    starts = [at for at, form in enumerate(forms) if regex.match(r"\p{P}*?[`‘]+\w", form)]
    opening, closing = set[int](), {at for at in ends if _AFTER_STOP.search(forms[at])}
    for start, following in pairwise([*starts, len(forms)]):
        if within := [at for at in ends if start <= at < following]:
            opening.add(start)
            closing.update(() if closing.intersection(within) else within[-1:])
    return opening, closing


def _without_marks_attached(words: list[Token], mark_tag: str) -> Iterator[Token]:
    """With the punctuation at each word's edges as words of its own."""
    forms = [word.values[Field.FORM] for word in words]
    opening, closing = _quoted(forms) if _APOSTROPHE.search("".join(forms)) else ((), ())
    for at, (word, form) in enumerate(zip(words, forms, strict=True)):
        if form.isalpha():
            yield word
            continue
        before, core, after = "", form, ""
        if len(form) <= limits.WORD_CHARACTERS:
            before, core, after = _edges(form, at in opening, at in closing)
        marks = [[mark[0] for mark in re.finditer(r"(.)\1*", edge)] for edge in (before, after)]
        word.values[Field.FORM] = core
        if PUNCTUATION.fullmatch(core) and not word.read(Field.TAG):
            word.values[Field.TAG] = mark_tag
        yield from (Token({Field.FORM: mark, Field.TAG: mark_tag}) for mark in marks[0])
        yield word
        yield from (Token({Field.FORM: mark, Field.TAG: mark_tag}) for mark in marks[1])


def _edges(form: str, opens_quote: bool, closes_quote: bool) -> tuple[str, str, str]:
    opening = _OPENING + "`‘" * opens_quote
    closing = _CLOSING + "'’" * closes_quote
    found = regex.fullmatch(rf"([{opening}]*+)(.*?)([{closing}]*)", form)
    return (found[1], found[2], found[3]) if found and found[2] else ("", form, "")
