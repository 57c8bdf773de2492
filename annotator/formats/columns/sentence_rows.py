"""Tables with a sentence on each row: as text in one column, or a tagged word in each cell."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from statistics import median_low

from annotator.corpus.sentence import Sentence
from annotator.formats.account import column_phrase
from annotator.formats.columns import cell_kinds as kinds
from annotator.formats.columns.cell_kinds import Cells
from annotator.formats.columns.layout import HEADINGS, heading
from annotator.formats.columns.table import first_rows
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import NO_FIT, SURE, Ambiguous, Fit, Reading
from annotator.formats.inline.word_tag import split_token
from annotator.formats.office.spreadsheet import cell, read_rows
from annotator.formats.options import Options
from annotator.formats.plain_tags import mostly, read_word
from annotator.formats.tag_signs import are_codes, known_share
from annotator.wording import tr

_MARKS = "|/\\_"
_TEXT_HEADINGS = ("text", "sentence", "utterance", "transcription", "transcript", "annotation")
_TIME_CELL = re.compile(r"(?:^|(?<=[,;]))\d+[:.][\d:.]+(?=[,;])")
_JOINED_TAG = re.compile(r"[|/\\_][A-Za-z$_]+$")


def _sample(file: InputFile) -> list[list[str]]:
    """The first rows, without those so short that they must be titles or totals."""
    rows = [cells for _, cells in first_rows(file) if any(cells)]
    least = min(median_low([len(kinds.filled(row)) for row in rows] or [0]), 3)
    return [row for row in rows if len(kinds.filled(row)) >= least]


def _mark(rows: list[list[str]]) -> str:
    """What joins a word and its tag in nearly every cell, or ""."""
    cells = [each for row in rows for each in row[bool(row[0].isdecimal()) :] if each]
    for mark in _MARKS if len(cells) > 1.5 * len(rows) else "":
        pairs = [split_token(each, mark, frozenset()) for each in cells if " " not in each]
        tags = [tag for _, tag in pairs if tag]
        if len(tags) >= 0.9 * len(cells) and (are_codes(tags) or 2 * len(set(tags)) < len(tags)):
            return mark
    return ""


def _are_sentences(cells: Cells) -> bool:
    """Of several plain words each, and not repeated beside each of a sentence's words."""
    words = [word for each in cells for word in each.split()]
    several = mostly([" " in each for each in cells], 0.5) and len(words) >= 2.5 * len(cells)
    changing = mostly([first != second for first, second in pairwise(cells)], 0.7)
    return several and changing and kinds.share(words, _JOINED_TAG.search) < 0.3


def _describe_sentences(cells: Cells) -> bool:
    """Whether they may be ids, times or speakers, and so neither words nor tags."""
    if kinds.share(cells, lambda each: any(map(str.isdecimal, each))) >= 0.9:
        return not any(" " in each and each.count(" ") > 1 for each in cells)
    few = len(set(cells)) <= max(min(3, len(cells) - 1), 2, len(cells) // 3)
    return few and known_share([each for each in cells if len(each) > 1]) < 0.5


def _has_header(rows: list[list[str]]) -> bool:
    return any(heading(each) in _TEXT_HEADINGS for each in rows[0]) and not any(
        each[:1].isdecimal() for each in rows[0]
    )


def _text_columns(rows: list[list[str]]) -> list[int]:
    """Those that hold sentences, if the others only describe them."""
    if not rows or set(map(heading, rows[0])) & set(HEADINGS["word"]):
        return []
    rows = rows[_has_header(rows) :]
    width = max(map(len, rows), default=0)
    columns = {at: cells for at in range(width) if (cells := kinds.filled(kinds.column(rows, at)))}
    full = {at: cells for at, cells in columns.items() if len(cells) >= 0.7 * len(rows)}
    texts = [at for at, cells in full.items() if _are_sentences(cells)]
    others = [cells for at, cells in full.items() if at not in texts]
    hold_tags = any(are_codes(" ".join(full[at]).split()) for at in texts)
    return texts if others and all(map(_describe_sentences, others)) and not hold_tags else []


def _has_times(line: str) -> bool:
    """Commas divide prose too, but seldom set off a start and an end."""
    return len(_TIME_CELL.findall(line[:200])) > 1


def fit(file: InputFile, options: Options) -> Fit:
    lines = file.filled_head[:60] if not file.office else []
    is_table = (
        file.office or file.extension == ".csv" or mostly(["\t" in each for each in lines], 0.5)
    )
    if options.tag_column or not (is_table or mostly(list(map(_has_times, lines)), 0.5)):
        return NO_FIT
    rows = _sample(file)
    if _mark(rows) or _text_columns(rows):
        return Fit(SURE + 0.02, tr("a sentence on each row"))
    return NO_FIT


def _text_column(file: InputFile, options: Options, rows: list[list[str]]) -> int:
    names, wanted = list(map(heading, rows[0])), options.word_column
    if wanted and heading(wanted) in names:
        return names.index(heading(wanted))
    if wanted.isdecimal() and len(wanted) < 6 and 0 < int(wanted) <= max(map(len, rows)):
        return int(wanted) - 1
    found = [] if wanted else _text_columns(rows)
    found = [at for at in found if cell(names, at) in _TEXT_HEADINGS] or found
    if not found:
        raise file.error(tr("has no such column of sentences. Name it."), flag="--word-column")
    if len(found) > 1:
        readings = [
            Reading(
                tr("Sentences from {0}").format(column_phrase(at, cell(rows[0], at)[:30])),
                replace(options, word_column=str(at + 1)),
                f"--word-column {at + 1}",
            )
            for at in found
        ]
        raise Ambiguous(file.path, tr("has sentences in more than one column."), readings)
    return found[0]


def _of_cells(file: InputFile, options: Options, mark: str) -> Iterator[Sentence]:
    file.account.words = file.account.tags = tr("written as {0}").format(f"word{mark}TAG")
    started = False
    for number, cells in read_rows(file):
        started = started or any(mark in each for each in cells)
        if not started:
            file.account.leave_out(tr("the title"))
        elif filled := [each for each in cells if each]:
            name = filled.pop(0) if filled[0].isdecimal() and len(filled) > 1 else ""
            words = (read_word(*split_token(each, mark, options.tagset)) for each in filled)
            yield Sentence.of(words, options.column, name, number)


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    if not (rows := _sample(file)):
        return
    if mark := _mark(rows):
        yield from _of_cells(file, options, mark)
        return
    at, tokenizer = _text_column(file, options, rows), options.tokenizer()
    is_named = not options.word_column.isdecimal() and options.word_column
    header = rows[0] if is_named or _has_header(rows) else []
    file.account.words = tr("the sentences in {0}").format(column_phrase(at, cell(header, at)))
    file.account.leave_out(tr("the other columns"))
    for number, cells in read_rows(file):
        runs = tokenizer.sentences([" ".join(cell(cells, at).split()) + " "])
        if cells != header and (words := [word for run in runs for word in run]):
            words[-1] = words[-1]._replace(space=" ")
            yield Sentence.of(words, options.column, line=number)
