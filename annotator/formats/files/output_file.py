"""Writing a file so that a failure leaves the old one as it was."""

import errno
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from annotator.errors import FileError, UserError
from annotator.formats.files.sqlite_file import is_database
from annotator.wording import tr
from taggers.storage.atomic import replacing


class TemporaryFolderFull(UserError):
    def __init__(self) -> None:
        cause = tr("There is no space left in the temporary folder, {0}, which this format needs.")
        super().__init__(cause.format(tempfile.gettempdir()))


def _has_room_unlike_temporary(folder: Path) -> bool:
    """A failed write does not say which file it was to."""
    temporary = Path(tempfile.gettempdir())
    return folder.stat().st_dev != temporary.stat().st_dev and (
        shutil.disk_usage(folder).free > max(shutil.disk_usage(temporary).free, 2**20)
    )


def refuse_project(path: Path) -> None:
    if is_database(path) or path.suffix.lower() == ".tagloom":
        raise FileError(
            path, tr("is a project, and an export never replaces one. Pick another name.")
        )


def write_lines(path: Path, lines: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """Yields a scratch file that replaces `path` once complete."""
    refuse_project(path)
    try:
        with replacing(path) as scratch:
            try:
                yield scratch
            except OSError as error:
                spooled = error.errno == errno.ENOSPC and scratch != path  # not a device
                if spooled and _has_room_unlike_temporary(scratch.parent):
                    raise TemporaryFolderFull from error
                raise
    except OSError as error:
        raise FileError(
            path, tr("cannot be written: {0}.").format(error.strerror or error)
        ) from error
