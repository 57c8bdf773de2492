"""Errors that a user can act on, and the log for those that nobody expected."""

import time
import traceback
import weakref
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from annotator import folders
from annotator.wording import tr
from taggers.errors import TaggerError
from taggers.storage.atomic import is_scratch

_LOG_BYTES = 2**20


class UserError(Exception):
    """The message is one line that names the cause.

    `flag` is the command-line option that can mend it. Only the commands mention it.
    """

    def __init__(self, message: str, flag: str = "") -> None:
        super().__init__(message)
        self.flag = flag


class FileError(UserError):
    def __init__(
        self, path: Path | str, cause: str, line: int | None = None, flag: str = ""
    ) -> None:
        shown = Path(path).parent if is_scratch(Path(path)) else path
        where = tr("{0}, line {1}").format(shown, line) if line else shown
        super().__init__(f"{where}: {cause}", flag)
        self.path = path


class OpenFile(Protocol):
    def damage(self) -> FileError | None: ...


open_files = weakref.WeakSet[OpenFile]()
"""Those whose damage could cause an error anywhere."""


def diagnosed(error: BaseException) -> BaseException:
    """For an unexpected error, the damage to an open file if there is any. Else the error."""
    is_expected = isinstance(error, UserError | TaggerError | OSError | MemoryError)
    if isinstance(error, Exception) and not is_expected:
        for file in list(open_files):
            if damage := file.damage():
                with suppress(OSError):
                    _log(error)
                return damage
    return error


def explain(error: BaseException) -> str:
    """What to tell the user. An unexpected error is logged, and the message says where."""
    error = diagnosed(error)
    if isinstance(error, UserError | TaggerError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    if isinstance(error, MemoryError):
        return tr("There is not enough memory for this. Close other programs and try again.")
    message = tr("Something unexpected went wrong ({0}: {1}).").format(type(error).__name__, error)
    try:
        where = tr("The details are in {0}").format(_log(error))
    except OSError as failure:
        where = tr("The details could not be written to the log: {0}.").format(failure.strerror)
    return " ".join(f"{message} {where}".split())


def _log(error: BaseException) -> Path:
    """Not through `logging`, which answers a full disk with a traceback of its own."""
    path = folders.logs() / "tagloom.log"
    with suppress(OSError):  # there is none yet, or another Tagloom on Windows has it open
        if path.stat().st_size > _LOG_BYTES:
            path.replace(path.with_suffix(".log.1"))
    details = "".join(traceback.format_exception(error))
    with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
        log.write(f"{time.strftime('%Y-%m-%d %H:%M:%S')} unexpected\n{details}")
    return path
