"""OpenDocument texts and spreadsheets, as LibreOffice shows them with all changes accepted."""

import re
import zipfile
from collections.abc import Collection, Iterator
from itertools import repeat

from annotator.corpus import limits
from annotator.formats.account import Account
from annotator.formats.files import safe_xml
from annotator.formats.files.delimited import NumberedRow
from annotator.formats.files.input_file import InputFile
from annotator.formats.files.safe_xml import Element
from annotator.formats.office import sheet_choice
from annotator.formats.office.sheet_choice import MOST_ROWS, WORD_HEADINGS, Sheet, top_rows
from annotator.wording import QT_TR_NOOP, tr

_MOST_COLUMNS = 16_384
_MOST_CELLS = 50_000_000
"""A few bytes can repeat a cell over a whole sheet."""
_LEFT_OUT = {
    "deletion": QT_TR_NOOP("deleted text"),
    "note": QT_TR_NOOP("footnotes and endnotes"),
    "annotation": QT_TR_NOOP("comments"),
    "ruby-text": QT_TR_NOOP("phonetic guides"),
    "hidden-text": QT_TR_NOOP("hidden text"),
    "table-of-content": QT_TR_NOOP("the table of contents"),
    "object": QT_TR_NOOP("equations and embedded documents"),
    **dict.fromkeys(("change-info", "number", "title", "desc", "binary-data", "forms"), ""),
}
_SPACES = re.compile(r"[ \t\r\n]+")


def _attribute(element: Element, name: str) -> str:
    """Whatever prefix the file gives its namespace."""
    pairs = element.attributes.items()
    return next((value for key, value in pairs if key.rpartition(":")[2] == name), "")


def _count(element: Element, name: str, most: int) -> int:
    written = _attribute(element, name)
    return min(int(written[:12]), most) if written.isdecimal() else 1


def _content(file: InputFile) -> Element:
    with file.damage_reported(), zipfile.ZipFile(file.path) as archive:
        manifest = "META-INF/manifest.xml"
        if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
            raise file.error(tr("has a password. Save a copy without one."))
        if archive.getinfo("content.xml").file_size > limits.XML_BYTES:
            cause = tr("holds more than the limit of {0} MB of XML. Save it as CSV or plain text.")
            raise file.error(cause.format(limits.XML_BYTES // 2**20))
        content = archive.read("content.xml")
    return safe_xml.parse(content, file.path, progress=file.progress).root


def _hidden_styles(root: Element) -> set[str]:
    """The names of the styles that hide a sheet, or a stretch of text."""
    return {
        _attribute(style, "name")
        for style in root.findall("automatic-styles/style")
        if any(_attribute(each, "display") in ("false", "none") for each in style.children)
    }


class _Text:
    """Finds the paragraphs within elements, in reading order."""

    def __init__(self, root: Element, account: Account) -> None:
        self._hidden, self._account = _hidden_styles(root), account

    def _is_shown(self, element: Element) -> bool:
        is_hidden = _attribute(element, "style-name") in self._hidden or (
            element.name == "section" and _attribute(element, "display") == "none"
        )
        reason = _LEFT_OUT.get("hidden-text" if is_hidden else element.name)
        if reason:
            self._account.leave_out(tr(reason))
        return reason is None

    def paragraphs(self, parent: Element) -> Iterator[str]:
        """A text box follows the paragraph that it is anchored in."""
        for element in filter(self._is_shown, parent.children):
            if element.name not in ("p", "h"):
                yield from self.paragraphs(element)
                continue
            boxes: list[str] = []
            yield from filter(None, [self._line(element, boxes).strip(), *boxes])

    def _line(self, parent: Element, boxes: list[str]) -> str:
        pieces = [_SPACES.sub(" ", parent.text)]
        for element in parent.children:
            if element.name in ("s", "tab"):
                pieces.append(" " * _count(element, "c", 100))
            elif element.name == "line-break":
                pieces.append("\n")
            elif element.name in ("frame", "custom-shape"):
                boxes += self.paragraphs(element)
            elif element.name == "title" or self._is_shown(element):  # here, a field
                pieces.append(self._line(element, boxes))
            pieces.append(_SPACES.sub(" ", element.tail))
        return "".join(pieces)

    def cell(self, element: Element) -> str:
        text = "\n".join(self.paragraphs(element))
        if element.get("calcext:value-type") == "error":
            note = tr("Cells that show the error {0} were read as empty.")
            self._account.warn(note.format(text))
            return ""
        return text or _attribute(element, "value")


def paragraphs(file: InputFile) -> list[str]:
    root = _content(file)
    text = _Text(root, file.account)
    return [each for body in root.findall("body/text") for each in text.paragraphs(body)]


def _cells(row: Element, text: _Text) -> list[str]:
    """Without the empty cells that fill the row up to the sheet's edge."""
    cells, empty = list[str](), 0
    for cell in row.children:
        count = _count(cell, "number-columns-repeated", _MOST_COLUMNS)
        if cell.name == "table-cell" and (value := text.cell(cell)):
            cells += [*repeat("", min(empty, _MOST_COLUMNS)), *repeat(value, count)]
            del cells[_MOST_COLUMNS:]
            empty = 0
        else:
            empty += count
    return cells


def _rows(table: Element, text: _Text, file: InputFile) -> Iterator[list[str]]:
    """Without the empty rows that fill the sheet up to its end."""
    rows = size = empty = 0
    for row in table.iter("table-row"):
        count, cells = _count(row, "number-rows-repeated", MOST_ROWS), _cells(row, text)
        if not cells:
            empty += count
            continue
        rows, size = rows + empty + count, size + count * len(cells)
        if rows > MOST_ROWS or size > _MOST_CELLS:
            raise file.error(tr("has more rows than a spreadsheet can hold."))
        yield from ([""] for _ in range(empty))
        yield from (list(cells) for _ in range(count))
        empty = 0


def read_rows(file: InputFile, headings: Collection[str] = WORD_HEADINGS) -> Iterator[NumberedRow]:
    root = _content(file)
    tables, hidden = root.findall("body/spreadsheet/table"), _hidden_styles(root)
    unheard = _Text(root, Account())  # what other sheets lack is of no interest
    sheets = [
        Sheet(
            _attribute(table, "name"),
            _attribute(table, "style-name") not in hidden,
            top_rows(_rows(table, unheard, file)),
        )
        for table in tables
    ]
    for at in sheet_choice.choose(sheets, headings, file.account) if sheets else ():
        yield from enumerate(_rows(tables[at], _Text(root, file.account), file), 1)
