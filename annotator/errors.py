"""Errors that a user can act on, and the log for those that nobody expected."""

import logging
from logging.handlers import RotatingFileHandler
from pathlib import Path

from annotator import folders
from taggers.errors import TaggerError


class UserError(Exception):
    """The message is one line that names the cause."""


class FileError(UserError):
    def __init__(self, path: Path | str, cause: str, line: int | None = None) -> None:
        super().__init__(f"{path}, line {line}: {cause}" if line else f"{path}: {cause}")
        self.path, self.cause = path, cause


def explain(error: BaseException) -> str:
    """What to tell the user. An unexpected error is logged, and the message says where."""
    if isinstance(error, UserError | TaggerError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Close other programs and try again."
    message = f"Something unexpected went wrong ({type(error).__name__}: {error})."
    try:
        path = folders.logs() / "tagloom.log"
        handler = RotatingFileHandler(path, maxBytes=2**20, backupCount=1, encoding="utf-8")
    except OSError:
        return " ".join(message.split())
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    details = (type(error), error, error.__traceback__)
    handler.emit(logging.LogRecord("tagloom", logging.ERROR, "", 0, "unexpected", (), details))
    handler.close()
    return " ".join(f"{message} The details are in {path}".split())
