"""CSV, TSV, Markdown and workbooks’ tables with a word on each row."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

from annotator.corpus.sentence import Sentence
from annotator.errors import FileError
from annotator.formats import extras
from annotator.formats.columns import cell_kinds, layout, word_rows
from annotator.formats.columns.layout import HEADINGS
from annotator.formats.files import delimited
from annotator.formats.files.delimited import NumberedRow
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import NO_FIT, SURE, Fit
from annotator.formats.office.spreadsheet import read_rows
from annotator.formats.options import Options
from annotator.formats.plain_tags import look_like_tags, mostly
from annotator.wording import tr

_ROLES = {name: role for role, names in HEADINGS.items() for name in names}
_ANY_HEADING = re.compile("word|form|token|sent|tag|pos|lemma", re.IGNORECASE)
_CLOSING_LINE = re.compile(r"</\w+>")
_TITLE_ROWS = 12


def _header_at(rows: Sequence[NumberedRow], options: Options) -> int | None:
    """The row that names the words' column, or two others. A title may stand above it."""
    asked = {layout.heading(name) for name in (options.word_column, options.tag_column)}
    asked = {name for name in asked if name and not name.isdecimal()}
    for index, (_, cells) in enumerate(rows[:_TITLE_ROWS]):
        names = set(map(layout.heading, cells))
        roles = {_ROLES[name] for name in names if name in _ROLES}
        is_word = any(cell.isupper() and cell_kinds.known_share([cell]) for cell in cells)
        if len(roles) > 1 or names & asked or ("word" in roles and not is_word):
            return index
    return None


def first_rows(file: InputFile) -> list[NumberedRow]:
    rows: list[NumberedRow] = []
    with suppress(FileError):  # running text need not parse as a table
        rows.extend(islice(read_rows(file), 60))
    return rows


def _has_header(file: InputFile, options: Options) -> bool:
    named = options.word_column or options.tag_column
    if not named and not any(_ANY_HEADING.search(line[:500]) for line in file.head[:_TITLE_ROWS]):
        return False
    rows = first_rows(file)
    at = _header_at(rows, options)
    if at is None:
        return False
    names = [layout.heading(cell) for cell in rows[at][1] if cell]
    known = {_ROLES[name] for name in names if name in _ROLES}
    if delimited.delimiter(file) == " ":
        return "word" in known and len(known) > 1 and 2 * len(known) >= len(names) - 2
    asked = not (named or "0").isdecimal() and layout.heading(named) in names
    return len(known) > 1 or asked or (len(names) > 1 and _holds_tags(rows[at + 1 :]))


def _holds_tags(rows: Sequence[NumberedRow]) -> bool:
    """Short cells in even rows, and a column of tags."""
    filled = [cells for _, cells in rows if any(cells)]
    width = max(map(len, filled[-3:]), default=0)
    even = [cells for cells in filled if len(cells) == width]
    if width < 2 or len(even) < 0.7 * len(filled):
        return False
    columns = [list(cells) for cells in zip(*even, strict=True)]
    short = mostly([len(cell) <= 40 and cell.count(" ") < 3 for cell in columns[0]], 0.7)
    return short and any(
        look_like_tags(cells) or cell_kinds.known_share(cells) >= 0.8 for cells in columns
    )


def _is_bare(file: InputFile) -> bool:
    """Words and tags with no header, as a spreadsheet saves them."""
    separator = delimited.delimiter(file)
    if separator == "\t":
        return delimited.has_quoting(file)
    spaced = mostly([f"{separator} " in line for line in file.head[:50] if line], 0.5)
    return separator != " " and (separator == "|" or not spaced) and _holds_tags(first_rows(file))


def fit(kind: str, file: InputFile, options: Options) -> Fit:
    if file.office:
        return Fit(SURE, tr("a workbook"))
    if kind != ("tsv" if delimited.delimiter(file) in "\t " else "csv"):
        return NO_FIT
    if file.extension != ".csv" and any(map(_CLOSING_LINE.fullmatch, file.head[:500])):
        return NO_FIT  # a vertical file, whose first comment may look like a header
    if _has_header(file, options):
        return Fit(SURE, tr("a table with a header"))
    if file.extension == ".csv" or _is_bare(file):
        return Fit(SURE, tr("a table"))
    return NO_FIT


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("# ") and (" = " in cells[0] or not any(cells[1:]))


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    rest = read_rows(file)
    first = list(islice(rest, 3000))
    at = _header_at(first, options)
    header = [] if at is None else first[at][1]
    start = _title_rows(first) if at is None else at + 1
    if any(any(cells) for _, cells in first[: start - bool(header)]):
        file.account.leave_out(tr("the title"))
    first = first[start:]
    sample = [cells for _, cells in first if any(cells) and not _is_comment(cells)]
    found = layout.find(file, options, sample, header)
    if header and _holds_units(sample[0], found.roles["word"]):
        file.account.leave_out(tr("the row of units below the header"))
        first = [row for row in first if row[1] is not sample[0]]
        sample = sample[1:]
    _check_tags(file, options, found, sample)
    by_id = "sentence" in found.roles
    lines: Iterator[word_rows.Line] = (
        (number, cells if any(cells) else "")
        for number, cells in chain(first, rest)
        if (not _is_comment(cells) if any(cells) else not by_id)
    )
    marked = word_rows.is_numbered(found, sample) or word_rows.has_empty_rows(
        _emptiness(file, first)
    )
    return word_rows.sentences(lines, found, file, options, marked)


def _holds_units(cells: list[str], word_at: int) -> bool:
    """No word, and otherwise only dashes, signs such as %, or notes in brackets."""
    unit = re.compile(r"\W*|\(.+\)|\[.+\]")
    return not any(cells[word_at : word_at + 1]) and all(map(unit.fullmatch, cells))


def _emptiness(file: InputFile, first: list[NumberedRow]) -> Iterator[bool]:
    """Whether each row is empty. Past the first rows, the lines are not worth parsing."""
    yield from (not any(cells) for _, cells in first)
    if not file.office and len(first) > 2000:
        yield from (not line.strip(" \t,;") for _, line in islice(file.lines(), first[-1][0], None))


def _title_rows(rows: Sequence[NumberedRow]) -> int:
    """In a table with no header: rows of one cell with several words, above the first full row."""
    for index, (_, cells) in enumerate(rows[:_TITLE_ROWS]):
        if any(cells[1:]):
            return index
        if any(cells) and " " not in cells[0] and not _is_lone_title(rows[index + 1 :]):
            break
    return 0


def _is_lone_title(below: Sequence[NumberedRow]) -> bool:
    """One word is a title if an empty row follows it, and no other word stands alone."""
    set_apart = bool(below) and not any(below[0][1])
    return set_apart and all(any(cells[1:]) for _, cells in below if any(cells))


def _check_tags(
    file: InputFile, options: Options, found: layout.Layout, sample: list[list[str]]
) -> None:
    """With nothing to name it, a column must look like tags to be taken for them."""
    at = found.roles.get("tag")
    if at is None or found.headers or options.tag_column or found.spans:
        return
    cells = cell_kinds.column(sample, at)
    if cell_kinds.are_numbers(cells):
        cause = tr("has numbers in column {0}, which may be counts. If they are tags, name it.")
        raise file.error(cause.format(at + 1), flag=f"--tag-column {at + 1}")
    if not cell_kinds.are_tags(cells, options.tagset):
        cause = tr(
            "has no header that names the columns. Head them “word” and “tag”, or name the tag "
            "column."
        )
        raise file.error(cause, flag="--tag-column")


def rows(sentences: Iterable[Sentence], column: int) -> Iterator[Sequence[object]]:
    """A translation stands beside its sentence's first word."""
    with extras.surveyed(sentences, column) as (more, seen):
        usual = "sentence", "word_number", "word", "tag", "lemma", "source"
        yield *usual, *more.names, *more.translations
        for number, sentence in enumerate(seen, 1):
            translations = extras.translation_cells(sentence) if more.translations else {}
            words = zip(sentence.words(column), sentence.word_rows(), strict=True)
            for place, (word, row) in enumerate(words, 1):
                source = extras.source_cell(word)
                rest = more.cells(row) + [translations.pop(name, "") for name in more.translations]
                yield number, place, word.form, word.tag, word.lemma, source, *rest
