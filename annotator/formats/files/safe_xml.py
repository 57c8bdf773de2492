"""Reading XML that may be hostile or damaged: no entities, no other files, no network.

Elements remember their line, for messages, and their bytes, so that a writer can change one
and leave the rest of the file as it was.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from annotator.corpus import limits
from annotator.errors import FileError
from annotator.formats.files.input_file import InputFile
from annotator.wording import tr
from taggers.errors import Progress, silent

_BLOCK = 2**20
_SPACES = re.compile(r"[ \t\r\n]+")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)""")
_STARTS = [
    (start.encode(name), name)
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
    for start in ("\ufeff", "<")
] + [(codecs.BOM_UTF8, "utf-8")]
_PROLOGUE = re.compile(
    r"(?:[\s\ufeff]+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)*+"
    r"<(?:[\w.-]+:)?([\w.-]+)(?:[\s/>]|$)",
    re.DOTALL,
)


class Element:
    """Named without its namespace prefix. `text` and `tail` are as in `xml.etree`."""

    __slots__ = ("attributes", "children", "close", "line", "name", "start", "tail", "text")

    def __init__(self, name: str, attributes: dict[str, str], line: int, start: int) -> None:
        self.name, self.attributes, self.line = name, attributes, line
        self.children: list[Element] = []
        self.text = self.tail = ""
        self.start = self.close = start
        """Where its start tag and its end tag begin in `Document.data`."""

    def get(self, attribute: str, default: str = "") -> str:
        return self.attributes.get(attribute, default)

    def findall(self, path: str) -> list["Element"]:
        """The children of this name; `a/b` gives the `b` children of every child `a`."""
        found = [self]
        for name in path.split("/"):
            found = [child for parent in found for child in parent.children if child.name == name]
        return found

    def find(self, path: str) -> "Element | None":
        return next(iter(self.findall(path)), None)

    def iter(self, name: str = "") -> Iterator["Element"]:
        """Itself and all within it, in the file's order; or only those of this name."""
        waiting = [self]
        while waiting:
            element = waiting.pop()
            if not name or element.name == name:
                yield element
            waiting += reversed(element.children)

    def all_text(self) -> str:
        return self.text + "".join(child.all_text() + child.tail for child in self.children)


@dataclass(frozen=True)
class Document:
    root: Element
    data: bytes
    """The whole file in UTF-8."""
    encoding: str
    """The file's own."""


def tidy(text: str) -> str:
    """With each run of XML's white space as one space, and none at the ends."""
    return _SPACES.sub(" ", text).strip(" ")


def root_name(head: list[str]) -> str:
    """The name of the first element in a file that begins with these lines, or ""."""
    match = _PROLOGUE.match("\n".join(head))
    return match[1] if match else ""


def encoding_of(start: bytes) -> str:
    """The encoding that an XML file's first bytes show or declare, or ""."""
    for mark, name in _STARTS:
        if start.startswith(mark):
            return name
    declared = _DECLARED.match(start)
    name = declared[1].decode("ascii", "replace") if declared else ""
    # The declaration was legible as ASCII, so an editor has saved the file anew.
    return "" if name.lower().startswith(("utf-16", "utf-32")) else name


def read_root(file: InputFile) -> Element:
    return read_document(file).root


def read_document(file: InputFile) -> Document:
    if file.size > limits.XML_BYTES:
        cause = tr("is larger than the limit of {0} MB for XML. Split it into several files.")
        raise file.error(cause.format(limits.XML_BYTES // 2**20))
    try:
        content = file.path.read_bytes()
    except OSError as error:
        raise file.error(tr("cannot be read: {0}.").format(error.strerror)) from error
    return parse(content, file.path, file.encoding, file.progress)


def parse(
    content: bytes, path: Path | str, encoding: str = "", progress: Progress = silent
) -> Document:
    """`encoding` serves where the content declares none or a wrong one. `path` is for messages."""
    data, encoding = _in_utf8(content, path, encoding)
    return Document(_Builder(path).build(data, progress), data, encoding)


def _in_utf8(content: bytes, path: Path | str, fallback: str) -> tuple[bytes, str]:
    own, line = encoding_of(content[:200]), 1
    # Text that is valid UTF-8 and not ASCII is hardly ever in a code page, whatever it declares.
    saved_anew = fallback == "utf-8" and not content.isascii() and b"\0" not in content[:4]
    for name in filter(None, [fallback if saved_anew else "", own or "utf-8", fallback]):
        try:
            return content.decode(name).encode(), codecs.lookup(name).name
        except UnicodeError as error:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        except LookupError:
            continue
    cause = tr("is not {0} text. Name the right encoding.").format(own or fallback or "utf-8")
    raise FileError(path, cause, line, "--encoding")


class _Builder:
    def __init__(self, path: Path | str) -> None:
        self._path = path
        self._open = [Element("", {}, 0, 0)]
        self._pieces: list[str] = []
        self._shared: dict[str, str] = {}
        self._skipped_bytes = self._skipped_lines = 0
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._pieces.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        parser.AttlistDeclHandler = self._refuse_defaults

    def build(self, data: bytes, progress: Progress) -> Element:
        # Strictly, nothing may precede the declaration; an empty line there harms nobody.
        self._skipped_bytes = len(data) - len(data.removeprefix(codecs.BOM_UTF8).lstrip())
        self._skipped_lines = data.count(b"\n", 0, self._skipped_bytes)
        try:
            for start in range(self._skipped_bytes, len(data), _BLOCK):
                self._parser.Parse(data[start : start + _BLOCK], False)
                progress(start / len(data))
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = tr("is not well-formed XML: {0}.").format(expat.ErrorString(error.code))
            raise FileError(self._path, cause, error.lineno + self._skipped_lines) from error
        finally:
            del self._parser  # it refers back to this builder, and would keep the tree alive
        return self._open[0].children[0]

    def _refuse(self, cause: str) -> NoReturn:
        raise FileError(self._path, cause, self._parser.CurrentLineNumber + self._skipped_lines)

    def _refuse_entity(self, name: str, *_: object) -> None:
        cause = tr("uses the XML entity “{0}”, and entities are never expanded. Write it out.")
        self._refuse(cause.format(name))

    def _refuse_defaults(self, *declaration: object) -> None:
        """A default is copied into every element, so a small file could fill the memory."""
        if declaration[3] is not None:
            self._refuse(tr("gives attributes a default in its DOCTYPE. Write them out."))

    def _place_text(self) -> None:
        text, parent = "".join(self._pieces), self._open[-1]
        self._pieces.clear()
        text = self._shared.setdefault(text, text)
        if parent.children:
            parent.children[-1].tail = text
        else:
            parent.text = text

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self._open) > limits.XML_DEPTH:
            cause = tr("nests its elements deeper than the limit of {0}.")
            self._refuse(cause.format(limits.XML_DEPTH))
        if self._pieces:
            self._place_text()
        element = Element(
            name.rpartition(":")[2],
            attributes,
            self._parser.CurrentLineNumber + self._skipped_lines,
            self._parser.CurrentByteIndex + self._skipped_bytes,
        )
        self._open[-1].children.append(element)
        self._open.append(element)

    def _end(self, _: str) -> None:
        if self._pieces:
            self._place_text()
        self._open.pop().close = self._parser.CurrentByteIndex + self._skipped_bytes
