"""Errors that a user can act on, and the log for those that nobody expected."""

import logging
from logging.handlers import RotatingFileHandler
from pathlib import Path

from annotator import folders
from annotator.wording import tr
from taggers.errors import TaggerError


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
        where = tr("{0}, line {1}").format(path, line) if line else path
        super().__init__(f"{where}: {cause}", flag)
        self.path = path


def explain(error: BaseException) -> str:
    """What to tell the user. An unexpected error is logged, and the message says where."""
    if isinstance(error, UserError | TaggerError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    if isinstance(error, MemoryError):
        return tr("There is not enough memory for this. Close other programs and try again.")
    message = tr("Something unexpected went wrong ({0}: {1}).").format(type(error).__name__, error)
    try:
        path = folders.logs() / "tagloom.log"
        handler = RotatingFileHandler(path, maxBytes=2**20, backupCount=1, encoding="utf-8")
    except OSError:
        return " ".join(message.split())
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    details = (type(error), error, error.__traceback__)
    handler.emit(logging.LogRecord("tagloom", logging.ERROR, "", 0, "unexpected", (), details))
    handler.close()
    return " ".join(tr("{0} The details are in {1}").format(message, path).split())
