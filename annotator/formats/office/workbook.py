"""The rows of an xlsx or ods file, as its user sees them."""

import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from itertools import repeat
from typing import IO, Any

from annotator.formats.files.delimited import NumberedRow
from annotator.formats.files.input_file import InputFile
from annotator.formats.office import open_document, sheet_choice
from annotator.formats.office.cells import shown
from annotator.formats.office.sheet_choice import MOST_ROWS, WORD_HEADINGS, Sheet, top_rows
from annotator.wording import tr


def read_rows(file: InputFile, headings: Collection[str] = WORD_HEADINGS) -> Iterator[NumberedRow]:
    """The first visible sheet with one of `headings`, or else with a table.

    Later sheets with the same header follow it, each with its header, as in files that were joined.
    """
    if file.office == "ods":
        yield from open_document.read_rows(file, headings)
        return
    with file.damage_reported(), file.path.open("rb") as stream:
        book = _open(stream, saved_values=True)
        formulas = _open(stream, saved_values=False) if _has_formulas(stream) else None
        sheets = _chosen_sheets(file, book, headings)
        for index, (sheet, length) in enumerate(sheets):
            written = _cells(formulas[sheet.title]) if formulas else repeat(())
            for number, (cells, sources) in enumerate(zip(_cells(sheet), written, strict=False), 1):
                if number > MOST_ROWS:
                    raise file.error(tr("has more rows than a spreadsheet can hold."))
                if number % 1000 == 0:
                    file.progress((index + min(number / length, 1)) / len(sheets))
                if sources:
                    _check_saved(file, cells, sources)
                yield number, [_text(file, cell) for cell in cells]


def _open(stream: IO[bytes], saved_values: bool) -> Any:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        return openpyxl.load_workbook(stream, read_only=True, data_only=saved_values)


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # the size that a file states may be wrong
    yield from sheet.iter_rows()


def _has_formulas(stream: IO[bytes]) -> bool:
    """A quick look, which spares most workbooks a second reading."""
    with zipfile.ZipFile(stream) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as part:
                    end = b""
                    while block := part.read(2**20):
                        if re.search(rb"[/:]f>", end + block):
                            return True
                        end = block[-2:]
    return False


def _check_saved(file: InputFile, cells: Any, sources: Any) -> None:
    for cell, source in zip(cells, sources, strict=True):
        if source.data_type == "f" and cell.value is None and cell.data_type == "n":
            cause = tr(
                "the formula in {0} has no saved value. Open the file in a spreadsheet program, "
                "and save it again."
            )
            raise file.error(cause.format(cell.coordinate), cell.row)


def _text(file: InputFile, cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        file.account.warn(tr("Cells that show the error {0} were read as empty.").format(value))
        return ""
    return shown(value, "" if isinstance(value, str) else cell.number_format)


def _chosen_sheets(file: InputFile, book: Any, headings: Collection[str]) -> list[tuple[Any, int]]:
    """With the number of rows that each claims."""
    sized = [(sheet, sheet.max_row or MOST_ROWS) for sheet in book.worksheets]
    sheets = [
        Sheet(
            sheet.title,
            sheet.sheet_state == "visible",
            top_rows([cell.value for cell in row] for row in _cells(sheet)),
        )
        for sheet in book.worksheets
    ]
    return [sized[at] for at in sheet_choice.choose(sheets, headings, file.account)]
