"""What differs between Linux, Windows and macOS, apart from Qt and the writing of files."""

import ctypes
import errno
import glob
import io
import os
import sys
import unicodedata
from collections.abc import Iterable

import regex

from taggers.storage.disk import DEVICE

WINDOWS, MACOS, LINUX = (sys.platform == name for name in ("win32", "darwin", "linux"))
"""Read them as `system.WINDOWS`, at the time of use, so that a test can play another system."""

# Two parts, a suffix and SQLite's "-journal" still fit the 255 bytes of a name.
_LONGEST_PART = 100
# Windows refuses the punctuation and the controls, and macOS what Unicode has not assigned.
_REFUSED = regex.compile(r'[<>:"/\\|?*\p{Cc}\p{Cs}\p{Cn}]')

_ERROR_ICON = 0x10


def safe_name(text: str) -> str:
    """`text` as a file's name, or part of one, that all three systems take. It is never empty.

    Different texts can give one name: compare the results with `same_name`.
    """
    name = _cut(_REFUSED.sub("_", text).lstrip(". "))  # a leading dot would hide the file
    if DEVICE.match(name):
        name = _cut("_" + name)
    return name or "_"


def _cut(name: str) -> str:
    fitting = name.encode()[:_LONGEST_PART].decode(errors="ignore")
    return fitting.rstrip(". ")  # Windows would drop these


def same_name(a: str, b: str) -> bool:
    """Whether two names are one file on some system: Windows ignores case, and macOS also
    whether accents are composed."""
    return _folded(a) == _folded(b)


def _folded(name: str) -> str:
    # Windows compares capitals, which joins ı to i; case folding alone does not.
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", name).upper().casefold())


def prepare_streams() -> None:
    """Output is UTF-8, also into a file or a pipe, for which Windows would use a code page.

    A program that Windows starts without a console has no streams, which libraries do not expect.
    """
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def tell_failure(message: str) -> None:
    """On standard error, or in a box if there is no console to show that."""
    print(message, file=sys.stderr)
    if WINDOWS and sys.__stderr__ is None:
        user32 = getattr(ctypes, "windll").user32  # noqa: B009 (only Windows has it)
        user32.MessageBoxW(None, message, "Tagloom", _ERROR_ICON)


def is_closed_pipe(error: BaseException) -> bool:
    """Whether the reader of our output has left. Windows calls that an invalid argument."""
    if isinstance(error, BrokenPipeError):
        return True
    invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    return WINDOWS and invalid and not sys.stdout.isatty()


def with_wildcards_expanded(words: Iterable[str]) -> list[str]:
    """Windows' shells leave `*.txt` to the program."""
    return [each for word in words for each in (_matches(word) if WINDOWS else []) or [word]]


def _matches(word: str) -> list[str]:
    """Without a suffix or a folder it is no pattern, since `*` and `N?` may be tags."""
    if word.startswith("-") or not (set(word) & set("*?") and set(word) & set("./\\")):
        return []
    return sorted(glob.glob(word.replace("[", "[[]")))
