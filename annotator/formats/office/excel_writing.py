"""Writing rows as an xlsx file. Cells are always text, and never formulas."""

import os
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from annotator.errors import UserError
from annotator.formats.files.output_file import TemporaryFolderFull
from annotator.formats.office.sheet_choice import MOST_ROWS
from annotator.wording import tr

_END = b"</worksheet>"


def write_rows(path: Path, rows: Iterable[Sequence[object]]) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.writer.excel import ExcelWriter

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Tagloom")

    def as_text(value: object) -> object:
        if not isinstance(value, str):
            return value
        if re.search("[\0-\x08\x0b-\x1f\ufffe\uffff]", value):
            raise UserError(
                tr("An xlsx file cannot hold the control character in {0!r}.").format(value)
            )
        # In a workbook `_x000D_` stands for a character, unless its first `_` is so written too.
        escaped = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", value) if "_x" in value else value
        text = WriteOnlyCell(sheet, escaped or None)
        text.data_type, text.number_format = "s", "@"
        return text

    with _spooled(sheet):
        for number, row in enumerate(rows, 1):
            if number > MOST_ROWS:
                raise UserError(tr("An xlsx file holds about a million rows. Choose CSV instead."))
            sheet.append([as_text(value) for value in row])
        sheet.close()
        _check_whole(Path(sheet._writer.out))
        # `book.save` leaves its archive open after an error, to fail again when it is collected.
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            ExcelWriter(book, archive).write_data()


@contextmanager
def _spooled(sheet: Any) -> Iterator[None]:
    """openpyxl writes a sheet to a temporary file first, and has no way to give one up."""
    try:
        yield
    except BaseException as error:
        # Left open, its two generators would each print a traceback when they are collected.
        with suppress(Exception):
            sheet._rows.close()
        with suppress(Exception):
            sheet._writer.close()
        with suppress(Exception):
            sheet._writer.cleanup()
        if type(error).__name__ == "SerialisationError":  # a failed write, if openpyxl uses lxml
            raise TemporaryFolderFull from error
        raise


def _check_whole(spool: Path) -> None:
    """lxml does not report that its last write failed."""
    with spool.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - len(_END), 0))
        if file.read() != _END:
            raise TemporaryFolderFull
