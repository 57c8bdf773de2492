"""Writing a file so that its old contents stay until the new ones are whole."""

import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from taggers.storage import disk


def is_scratch(path: Path) -> bool:
    return re.fullmatch(r"\.[0-9a-f]{12}\.part", path.name) is not None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a scratch path beside `path`, and moves it into place if the block succeeds."""
    if path.suffix:  # a bare name, such as NUL, may be meant as the device
        disk.check_name(path)
    if path.exists() and not path.is_file() and not path.is_dir():
        yield path  # a device or a pipe
        return
    path = path.resolve()
    scratch = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        yield scratch
        disk.sync_file(scratch)
        disk.move(scratch, path)
    finally:
        with suppress(OSError):
            disk.remove(scratch)
