"""A file being read: its lines, whatever their encoding and line ends."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from pathlib import Path

from annotator.corpus import limits
from annotator.errors import FileError, UserError
from annotator.formats.account import Account
from annotator.formats.files import encoding as encodings
from annotator.formats.files.sqlite_file import is_database
from annotator.wording import QT_TR_NOOP, tr
from taggers.errors import Cancelled, Progress, silent

_FOREIGN = {
    b"%PDF": QT_TR_NOOP("is a PDF. Copy its text into a plain text or Word file first."),
    b"\xd0\xcf\x11\xe0": QT_TR_NOOP("is an old Office file. Save it as .docx or .xlsx first."),
    b"{\\rtf": QT_TR_NOOP("is an RTF file. Save it as .docx or plain text first."),
    b"\x1f\x8b": QT_TR_NOOP("is compressed. Unpack it first."),
}
_OPEN_DOCUMENT = b"application/vnd.oasis.opendocument."
_COLOUR_CODE = re.compile(r"\x1b\[[\d;:]{0,40}[mK]")


class InputFile:
    def __init__(
        self, path: Path, encoding: str = "", code_page: str = "", progress: Progress = silent
    ) -> None:
        self.path, self.progress = path, progress
        self.extension = path.suffix.lower()
        self.account = Account()
        if not path.is_file():
            raise self.error(tr("is not a file.") if path.exists() else tr("does not exist."))
        if is_database(path):
            raise self.error(tr("is a project or a database, not a text file."))
        try:
            self.size = path.stat().st_size
            if self.size > limits.FILE_BYTES:
                cause = tr("is larger than the limit of 2 GB. Split it into several files.")
                raise self.error(cause)
            with path.open("rb") as file:
                start = file.read(16)
            for magic, cause in _FOREIGN.items():
                if start.startswith(magic):
                    raise self.error(tr(cause))
            self.office = self._office_kind() if start.startswith(b"PK\3\4") else ""
            self.encoding = "" if self.office else encoding or encodings.detect(path, code_page)
            "".encode(self.encoding or "utf-8")
        except OSError as error:
            raise self.error(tr("cannot be read: {0}.").format(error.strerror)) from error
        except (LookupError, UnicodeError) as error:
            raise UserError(
                tr("There is no encoding “{0}”. Try utf-8 or cp1250.").format(encoding)
            ) from error

    @property
    def is_workbook(self) -> bool:
        return self.office in ("xlsx", "ods")

    def error(self, cause: str, line: int | None = None, flag: str = "") -> FileError:
        return FileError(self.path, cause, line, flag)

    @contextmanager
    def damage_reported(self) -> Iterator[None]:
        """For Office libraries, which answer a damaged file with errors of any type."""
        try:
            yield
        except (UserError, Cancelled):
            raise
        except Exception as error:
            raise self.error(
                tr("is damaged, or is not a Word, Excel or OpenDocument file.")
            ) from error

    def _office_kind(self) -> str:
        with self.damage_reported(), zipfile.ZipFile(self.path) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
                raise self.error(tr("unpacks to more than the limit of 512 MB."))
            folders = {name.partition("/")[0] for name in archive.namelist()}
            media_type = archive.read("mimetype") if "mimetype" in folders else b""
        if media_type.startswith(_OPEN_DOCUMENT):
            kind = media_type.removeprefix(_OPEN_DOCUMENT).partition(b"-")[0].strip()
            if kind not in (b"text", b"spreadsheet"):
                raise self.error(tr("is an OpenDocument file, but no text or spreadsheet."))
            return "odt" if kind == b"text" else "ods"
        if "model.json" in folders:
            raise self.error(tr("is a saved model, not a text. Use it to tag a file."))
        if not folders & {"word", "xl"}:
            raise self.error(
                tr("is an archive, but no .docx, .xlsx, .odt or .ods file. Unpack or convert it.")
            )
        return "docx" if "word" in folders else "xlsx"

    def _blocks(self) -> Iterator[tuple[int, str]]:
        """The text in blocks, each with the number of the line in which it starts."""
        if self.office:
            raise self.error(
                tr("is a .{0} file, not plain text. Choose that format.").format(self.office)
            )
        number = 1
        try:
            with self.path.open("rb") as raw:
                text = io.TextIOWrapper(raw, self.encoding, newline=None)
                while block := text.read(2**15):
                    if "\0" in block:
                        line = number + block.count("\n", 0, block.index("\0"))
                        raise self.error(
                            tr("holds a NUL character, so it is not plain text."), line
                        )
                    yield number, block
                    number += block.count("\n")
                    self.progress(raw.tell() / self.size)
        except UnicodeError as error:
            line, _ = encodings.first_damage(self.path, self.encoding) or (number, b"")
            cause = tr("is not {0} text. Name the right encoding.").format(self.encoding)
            raise self.error(cause, line, "--encoding") from error
        except OSError as error:
            raise self.error(tr("cannot be read: {0}.").format(error.strerror)) from error

    def _runs(self) -> Iterator[tuple[int, list[str], bool]]:
        """Runs of lines with the first one's number. False marks a piece of an overlong line."""
        number, rest = 1, ""
        for number, block in self._blocks():
            text = rest + block
            if "\x1b" in text and _COLOUR_CODE.search(text):
                text = _COLOUR_CODE.sub("", text)
                self.account.leave_out(tr("a terminal’s colour codes"))
            *lines, rest = text.split("\n")
            if "\ufeff" in text:
                lines = [line.lstrip("\ufeff") for line in lines]
            yield number, lines, True
            number += len(lines)
            if len(rest) >= limits.LINE_CHARACTERS:
                yield number, [rest.lstrip("\ufeff")], False
                rest = ""
        if rest:
            yield number, [rest.lstrip("\ufeff")], True

    def pieces(self) -> Iterator[tuple[int, str]]:
        """Numbered lines with a newline. A very long line comes in several pieces."""
        for first, lines, whole in self._runs():
            yield from ((number, line + "\n" * whole) for number, line in enumerate(lines, first))

    def lines(self) -> Iterator[tuple[int, str]]:
        """Numbered lines without their newline."""
        for first, lines, whole in self._runs():
            if not whole:
                raise self.error(
                    tr("the line is longer than the limit of a million characters."), first
                )
            yield from enumerate(lines, first)

    @cached_property
    def head(self) -> list[str]:
        """The first lines, trimmed, to tell the format from."""
        lines, size = [], 0
        for _, piece in islice(self.pieces(), 3000):
            lines.append(piece[:20_000].strip(" \t\n"))
            if (size := size + len(piece)) > 200_000:
                break
        return lines

    @cached_property
    def filled_head(self) -> list[str]:
        """`head` without its empty lines."""
        return [line for line in self.head if line]

    @cached_property
    def title_lines(self) -> int:
        """How many lines of prose stand above the first row of a tab-separated file."""
        if self.office:
            return 0
        first = next(
            (n for n, line in enumerate(self.head[:8]) if "\t" in line and line[:2] != "# "), 0
        )
        above = [line for line in self.head[:first] if line]
        set_apart = all(line[:2] == "# " for line in above) or not self.head[first - 1]
        if not set_apart or any(line[0] == "<" for line in above):
            return 0
        # A lone word may be one that has no tag yet, but hardly where every other word has one.
        lone = len(above) == 1 and all("\t" in line for line in self.head[first:] if line)
        return first if lone or all(" " in line for line in above) else 0
