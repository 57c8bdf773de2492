"""Where Linux, macOS and Windows differ in syncing, replacing and telling files apart."""

import errno
import os
import re
import shutil
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

SYSTEM: str = sys.platform

_F_FULLFSYNC = 51  # as in macOS's <sys/fcntl.h>
_PAUSES = [0.025 * attempt for attempt in range(1, 11)]
"""Seconds. SQLite waits as long for a virus scanner to let go of its own files."""
_REFUSED_ON_WINDOWS = re.compile(r'[<>:"|?*\0-\x1f]')
DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
"""On Windows these names are devices, with any suffix."""


def check_name(path: Path) -> None:
    """Raises `OSError` if the system allows no file of this name."""
    if SYSTEM != "win32":
        return
    if found := _REFUSED_ON_WINDOWS.search(path.name):
        raise OSError(errno.EINVAL, f"Windows does not allow {found[0]!r} in a name", str(path))
    if found := DEVICE.match(path.name):
        raise OSError(errno.EINVAL, f"Windows keeps the name {found[1]} for a device", str(path))


def _sync(descriptor: int) -> None:
    if SYSTEM == "darwin" and sys.platform != "win32":
        import fcntl

        # There `fsync` leaves the data in the drive's cache. Network drives know only `fsync`.
        with suppress(OSError):
            fcntl.fcntl(descriptor, _F_FULLFSYNC)
            return
    os.fsync(descriptor)


def sync_file(path: Path) -> None:
    def sync() -> None:
        with path.open("r+b") as file:  # Windows syncs only what is open for writing
            _sync(file.fileno())

    _patiently(sync, path)


def sync_folder(folder: Path) -> None:
    """Makes a rename outlast a power cut. Windows and some drives have no way to."""
    if SYSTEM == "win32":
        return
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _sync(descriptor)
        finally:
            os.close(descriptor)


def _patiently(operation: Callable[[], object], path: Path) -> None:
    """Windows neither replaces nor deletes an open file, and scanners open every new one."""
    if SYSTEM != "win32":
        operation()
        return
    for pause in _PAUSES:
        with suppress(PermissionError):
            operation()
            return
        time.sleep(pause)
    try:
        operation()
    except PermissionError as error:
        cause = "It is open in another program, or is read-only"
        raise PermissionError(errno.EACCES, cause, str(path)) from error


def move(source: Path, target: Path) -> None:
    """Within one folder. A file that is replaced passes on its permissions."""
    # The only mode on Windows is read-only, which would keep `source` from being cleared away.
    if SYSTEM != "win32" and target.is_file():
        with suppress(OSError):  # FAT and some network drives have no permissions
            shutil.copymode(target, source)
    _patiently(lambda: source.replace(target), target)
    sync_folder(target.parent)


def remove(path: Path) -> None:
    _patiently(lambda: path.unlink(missing_ok=True), path)


def is_still(opened: os.stat_result, now: os.stat_result) -> bool:
    """Whether a path still names the file that SQLite has open.

    On Windows it must, and there the numbers of files on network drives may be 0 or change.
    """
    return SYSTEM == "win32" or os.path.samestat(opened, now)


def is_same(one: Path, other: Path) -> bool:
    """Whether two paths name one existing file."""
    try:
        if SYSTEM == "win32":  # `resolve` gives the case that the disk has
            return one.resolve(strict=True) == other.resolve(strict=True)
        return one.samefile(other)
    except OSError:
        return False
