"""Rows of cells in CSV, TSV, xlsx and ods files. Cells are always text, and never formulas."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path

from annotator.formats.files import delimited
from annotator.formats.files.delimited import NumberedRow
from annotator.formats.files.input_file import InputFile
from annotator.formats.files.output_file import writing
from annotator.formats.office import excel_writing, workbook

Headings = Mapping[str, Sequence[str]]
"""For each field, the headings that people give it."""


def read_rows(file: InputFile) -> Iterator[NumberedRow]:
    if file.is_workbook:
        return workbook.read_rows(file)
    return delimited.read_rows(file)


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
        excel_writing.write_rows(path, rows)
    else:
        delimited.write_rows(path, rows, kind)


def save_table(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Write a whole table, in the format that the extension names; CSV by default."""
    kind = {".xlsx": "xlsx", ".tsv": "tsv"}.get(path.suffix.lower(), "csv")
    with writing(path) as scratch:
        write_rows(scratch, rows, kind)
