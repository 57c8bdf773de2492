"""Word documents, read as Word shows them once all tracked changes are accepted."""

import re
import zipfile
from collections.abc import Iterator
from typing import Any

from annotator.corpus.language.tokenizer import LINE_END, PARAGRAPH_END
from annotator.corpus.sentence import Sentence
from annotator.formats.account import Account
from annotator.formats.files.input_file import InputFile
from annotator.formats.inline.text import sentences_of
from annotator.formats.office import open_document
from annotator.formats.options import Options
from annotator.wording import QT_TR_NOOP, tr

_CHARACTERS = {"tab": " ", "ptab": " ", "cr": "\n", "noBreakHyphen": "-"}
_PROPERTIES = {"pPr", "rPr", "sdtPr", "tblPr", "trPr", "tcPr", "sectPr"}
_LEFT_OUT = {
    "del": QT_TR_NOOP("deleted text"),
    "rt": QT_TR_NOOP("phonetic guides"),
    "oMath": QT_TR_NOOP("equations"),
    "sym": QT_TR_NOOP("characters of symbol fonts"),
    "altChunk": QT_TR_NOOP("embedded documents"),
    "footnoteReference": QT_TR_NOOP("footnotes"),
    "endnoteReference": QT_TR_NOOP("endnotes"),
    "commentReference": QT_TR_NOOP("comments"),
}
_TAG = r"[A-Z][A-Z_$]{0,11}"


def _child(element: Any, *names: str) -> Any:
    return element.find("/".join(f"{{*}}{name}" for name in names))


def _attribute(element: Any, name: str) -> str:
    """In the element's own namespace, which differs between strict and ordinary documents."""
    return str(element.get(element.tag.partition("}")[0] + "}" + name, ""))


def _is_on(switch: Any) -> bool:
    return switch is not None and _attribute(switch, "val") not in ("0", "false", "off")


def _reason_to_skip(name: str, element: Any) -> str:
    if name == "r" and _is_on(_child(element, "rPr", "vanish")):
        return tr("hidden text")
    if name == "tr" and _child(element, "trPr", "del") is not None:
        return tr("deleted text")
    if name == "sdt":
        if _is_on(_child(element, "sdtPr", "showingPlcHdr")):
            return tr("the prompts of empty form fields")
        gallery = _child(element, "sdtPr", "docPartObj", "docPartGallery")
        if gallery is not None and _attribute(gallery, "val") == "Table of Contents":
            return tr("the table of contents")
    return tr(_LEFT_OUT[name]) if name in _LEFT_OUT else ""


class _Story:
    """The paragraphs of the body or of a text box, in reading order."""

    def __init__(self, element: Any, account: Account) -> None:
        self.paragraphs: list[str] = []
        self._account = account
        self._text: list[str] = []
        self._boxes: list[str] = []
        self._in_code: list[bool] = []  # for each open field: whether its result is yet to come
        self._walk(element)
        self._end_paragraph()

    def _end_paragraph(self) -> None:
        """A text box follows the paragraph that it is anchored in."""
        self.paragraphs += filter(None, ["".join(self._text).strip(), *self._boxes])
        self._text, self._boxes = [], []

    def _walk(self, parent: Any) -> None:
        for element in parent.iterchildren("{*}*"):
            name = element.tag.rpartition("}")[2]
            if name in _PROPERTIES or name == "moveFrom":
                continue
            if reason := _reason_to_skip(name, element):
                self._account.leave_out(reason)
            else:
                self._take(name, element)

    def _take(self, name: str, element: Any) -> None:
        if name == "t":
            if not any(self._in_code):
                self._text.append(element.text or "")
        elif name in _CHARACTERS:
            self._text.append(_CHARACTERS[name])
        elif name == "br":
            self._text.append(" " if _attribute(element, "type") in ("page", "column") else "\n")
        elif name == "fldChar":
            kind = _attribute(element, "fldCharType")
            if kind == "begin":
                self._in_code.append(True)
            else:
                self._in_code[-1:] = [False] if kind == "separate" else []
        elif name == "txbxContent":
            self._boxes += _Story(element, self._account).paragraphs
        elif name == "AlternateContent":
            # The same content, for newer and for older programs.
            for version in element[:1]:
                self._walk(version)
        else:
            self._walk(element)
            if name == "tc" or (name == "p" and not _runs_on(element)):
                self._end_paragraph()


def _runs_on(paragraph: Any) -> bool:
    """Whether a tracked change removes the paragraph's end."""
    return any(_child(paragraph, "pPr", "rPr", name) is not None for name in ("del", "moveFrom"))


def _paragraphs(file: InputFile) -> list[str]:
    from docx.oxml.parser import parse_xml

    with file.damage_reported(), zipfile.ZipFile(file.path) as archive:
        (main,) = (
            link.get("Target").lstrip("/")
            for link in parse_xml(archive.read("_rels/.rels"))
            if link.get("Type", "").endswith("/officeDocument")
        )
        for name in archive.namelist():
            margin = re.fullmatch(r"word/(header|footer)\d*\.xml", name)
            if margin and re.search(rb"<\w+:t[ >]", archive.read(name)):
                file.account.leave_out(tr("headers and footers"))
        return _Story(_child(parse_xml(archive.read(main)), "body"), file.account).paragraphs


def _looks_tagged(paragraphs: list[str]) -> bool:
    """As word/TAG, or with the tags in cells or lines of their own."""
    words = " ".join(paragraphs[:500]).split()
    attached = sum(bool(re.fullmatch(rf".+[/_\\]{_TAG}", word)) for word in words)
    apart = sum(bool(re.fullmatch(_TAG, word)) for word in words)
    return len(words) > 3 and (attached > 0.5 * len(words) or 0.3 < apart / len(words) < 0.6)


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    """A Word document, or an OpenDocument text."""
    paragraphs = open_document.paragraphs(file) if file.office == "odt" else _paragraphs(file)
    file.account.words = tr("the paragraphs, tables and text boxes")
    if _looks_tagged(paragraphs):
        file.account.warn(
            tr(
                "The text seems to hold tags, which a document gives as words. Save it as plain "
                "text, or copy its table into a spreadsheet."
            )
        )

    def pieces() -> Iterator[str]:
        for index, paragraph in enumerate(paragraphs):
            file.progress(index / len(paragraphs))
            lines = filter(None, map(str.strip, paragraph.split("\n")))
            yield LINE_END.join(lines) + PARAGRAPH_END

    return sentences_of(pieces(), options, [0], file.account)
