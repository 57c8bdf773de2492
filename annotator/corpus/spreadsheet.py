"""Rows of cells in CSV, TSV and xlsx files. Cells are always text, and never formulas."""

import csv
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

from annotator.corpus.input_file import InputFile
from annotator.corpus.output_file import writing
from annotator.errors import UserError
from annotator.wording import tr

NumberedRow = tuple[int, list[str]]
Headings = Mapping[str, Sequence[str]]
"""For each field, the headings that people give it."""

_FORMULA = re.compile(r"'*[=+\-@].", re.DOTALL)
_QUOTED = re.compile(r'"(?:[^"]|"")+"')
_EXCEL_ROWS = 1_048_576


def delimiter(file: InputFile) -> str:
    lines = [line for line in file.head if line][:50]
    if lines and re.fullmatch(r"sep=.", lines[0]):
        return lines[0][-1]
    unquoted = [re.sub(r'(?<![^,;])"[^\t]*?"(?![^,;])', "", line) for line in lines]
    best = max("\t;,", key=lambda each: sum(each in line for line in unquoted))
    found = sum(best in line for line in unquoted)
    return best if 2 * found >= len(lines) or file.path.suffix.lower() == ".csv" else " "


def read_rows(file: InputFile) -> Iterator[NumberedRow]:
    if file.office == "xlsx":
        yield from _excel_rows(file)
        return
    for number, cells in _text_rows(file, delimiter(file)):
        trimmed = (cell.strip(" \t\n") for cell in cells)
        yield (
            number,
            [cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell for cell in trimmed],
        )


def without_quotes(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell


def _text_rows(file: InputFile, separator: str) -> Iterator[NumberedRow]:
    if separator in "\t ":
        # A lone " is a word here, so no quotation runs on to the next line.
        for number, line in file.lines():
            spaced = re.split(r" {2,}" if "  " in line.strip() else " ", line.strip())
            cells = line.split("\t") if "\t" in line else spaced
            yield number, list(map(without_quotes, cells))
        return
    lines = (line.rstrip(" ") + "\n" for _, line in file.lines())
    reader, start = csv.reader(lines, delimiter=separator, strict=True), 1
    try:
        for cells in reader:
            if not (start == 1 and cells[:1] and cells[0].startswith("sep=")):
                yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        cause = tr('a quotation mark is not closed. In CSV the word " is written as """".')
        raise file.error(cause, start) from error


def _excel_rows(file: InputFile) -> Iterator[NumberedRow]:
    import openpyxl

    with file.damage_reported(), file.path.open("rb") as stream:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(stream, read_only=True)
        sheets = [(sheet, sheet.max_row or _EXCEL_ROWS) for sheet in book.worksheets]
        for sheet, _ in sheets:
            sheet.reset_dimensions()  # the size that a file states may be wrong
        sheet, total = max(sheets, key=lambda pair: _columns(pair[0]))
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            if number > _EXCEL_ROWS:
                raise file.error(tr("has more rows than a spreadsheet can hold."))
            if number % 1000 == 0:
                file.progress(min(number / total, 1))
            yield number, ["" if value is None else str(value).strip(" \t\n") for value in values]


def _columns(sheet: Any) -> int:
    """Up to two: enough to tell a table from a cover sheet."""
    rows = islice(sheet.iter_rows(values_only=True), 20)
    return min(max((len(list(filter(None, row))) for row in rows), default=0), 2)


def find_header(
    rows: Iterator[NumberedRow], headings: Headings, needed: Sequence[str]
) -> tuple[dict[str, int], list[str], Iterator[NumberedRow]]:
    """Each field's column, the header's cells, and the rows below. A title above is skipped.

    With no header among the first rows, there are no columns and every row comes back.
    """
    first = list(islice(rows, 12))
    for index, (_, cells) in enumerate(first):
        names = [re.sub(r"[\s_-]+", "_", cell.lower()) for cell in cells]
        columns = {
            field: names.index(found)
            for field, known in headings.items()
            if (found := next((name for name in known if name in names), None))
        }
        if all(field in columns for field in needed):
            return columns, cells, chain(first[index + 1 :], rows)
    return {}, [], chain(first, rows)


def cell(cells: Sequence[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def write_rows(path: Path, rows: Iterable[Sequence[object]], kind: str) -> None:
    if kind == "xlsx":
        _write_excel(path, rows)
        return
    # Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark.
    with path.open("w", encoding="utf-8-sig" if kind == "csv" else "utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="," if kind == "csv" else "\t", lineterminator="\n")
        for row in rows:
            writer.writerow(
                f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
                for value in row
            )


def _write_excel(path: Path, rows: Iterable[Sequence[object]]) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Tagloom")

    def as_text(value: object) -> object:
        if not isinstance(value, str):
            return value
        if re.search("[\0-\x08\x0b-\x1f\ufffe\uffff]", value):
            raise UserError(
                tr("An xlsx file cannot hold the control character in {0!r}.").format(value)
            )
        text = WriteOnlyCell(sheet, value or None)
        text.data_type, text.number_format = "s", "@"
        return text

    try:
        for number, row in enumerate(rows, 1):
            if number > _EXCEL_ROWS:
                raise UserError(tr("An xlsx file holds about a million rows. Choose CSV instead."))
            sheet.append([as_text(value) for value in row])
    except BaseException:
        sheet.close()
        raise
    book.save(path)


def save_table(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Write a whole table, in the format that the extension names; CSV by default."""
    kind = {".xlsx": "xlsx", ".tsv": "tsv"}.get(path.suffix.lower(), "csv")
    with writing(path) as scratch:
        write_rows(scratch, rows, kind)
