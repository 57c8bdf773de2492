"""The one place where vectors are kept. They stay on disk, so a long text needs little memory."""

import hashlib
import os
import struct
import tempfile
import threading
import time
import weakref
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
from filelock import FileLock

from taggers.data.text import Array
from taggers.encoders.vectors import Forms

MOST_BYTES = 10**9
"""For all encoders together. Beyond it, the oldest files are removed."""
MOST_TEMPORARY_BYTES = 2 * 10**8
_FILES = 10
"""The room is divided among about so many files."""
_BYTES_A_WORD = 1200
"""A vector's 768, and room to spare."""
_HEADER, _ENTRY = struct.Struct("<II"), struct.Struct("<16sI")
"""An entry is a sentence's key and the size of its vectors."""


def _key(sentence: Forms) -> bytes:
    return hashlib.sha256("\n".join(sentence).encode("utf-8", "surrogatepass")).digest()[:16]


def _batch(vectors: Mapping[Forms, Array]) -> bytes:
    """The number of entries and their checksum, each sentence's entry, then all the vectors."""
    entries = b"".join(_ENTRY.pack(_key(each), rows.nbytes) for each, rows in vectors.items())
    contents = [rows.tobytes() for rows in vectors.values()]
    return b"".join([_HEADER.pack(len(vectors), zlib.crc32(entries)), entries, *contents])


class _File:
    """Batches, which are only ever appended. It is kept open, and so outlasts its removal."""

    def __init__(self, file: IO[bytes]) -> None:
        weakref.finalize(self, file.close)
        self._file, self._lock = file, threading.Lock()
        self.spans: dict[bytes, tuple[int, int]] = {}
        """Each sentence's start and size, by its key."""
        self.end = 0
        """Of the last whole batch."""

    def read(self, start: int, size: int) -> bytes:
        with self._lock:
            self._file.seek(start)
            return self._file.read(size)

    def append(self, batch: bytes) -> None:
        with self._lock:
            self._file.seek(0, os.SEEK_END)
            self._file.write(batch)
            self._file.flush()
        self.index()

    def index(self) -> bool:
        """Note the batches that are new. False if the file ends in an unfinished or damaged one."""
        length = os.fstat(self._file.fileno()).st_size
        while self.end + _HEADER.size < length:
            count, checksum = _HEADER.unpack(self.read(self.end, _HEADER.size))
            start, spans = self.end + _HEADER.size + count * _ENTRY.size, {}
            if not count or start > length:
                return False
            entries = self.read(self.end + _HEADER.size, count * _ENTRY.size)
            if zlib.crc32(entries) != checksum:
                return False
            for key, size in _ENTRY.iter_unpack(entries):
                spans[key] = start, size
                start += size
            if start > length:
                return False
            self.spans |= spans
            self.end = start
        return self.end == length


@dataclass(frozen=True, slots=True)
class Stored:
    """One sentence's vectors. Whoever holds this can load them, even after the store drops them."""

    file: _File
    start: int
    size: int
    words: int

    def __call__(self) -> Array:
        return np.frombuffer(self.file.read(self.start, self.size), np.int8).reshape(self.words, -1)


class VectorStore:
    """One encoder's vectors, by sentence. Threads may share it, and programs may share its folder.

    New vectors go to temporary files unless it `keeps` them and can write to the `folder`. So a
    missing or damaged folder only costs time.
    """

    def __init__(self, folder: Path | None, encoder_key: str, keeps: bool) -> None:
        self._folder, self._encoder_key, self._keeps = folder, encoder_key, keeps
        self._kept: dict[Path, _File] = {}
        self._temporary: list[_File] = []
        self._lock = threading.Lock()

    def find(self, sentences: Iterable[Forms]) -> dict[Forms, Stored]:
        with self._lock:
            with suppress(OSError):
                self._catch_up()
            return _found([*self._kept.values(), *self._temporary], sentences)

    def add(self, vectors: Mapping[Forms, Array], words: int = 0) -> dict[Forms, Stored]:
        """They are from a text of so many `words`, for which there is room however long it is."""
        with self._lock:
            if self._folder and self._keeps:
                with suppress(OSError):
                    room = max(MOST_BYTES, _BYTES_A_WORD * words)
                    return _found([self._keep(self._folder, _batch(vectors), room)], vectors)
            if not self._temporary or self._temporary[-1].end > MOST_TEMPORARY_BYTES / _FILES:
                self._temporary.append(_File(tempfile.TemporaryFile()))  # noqa: SIM115
                del self._temporary[:-_FILES]
            try:
                self._temporary[-1].append(_batch(vectors))
            except OSError:  # nothing may follow an unfinished batch
                self._temporary.pop()
                raise
            return _found(self._temporary[-1:], vectors)

    def _catch_up(self) -> None:
        """With what other programs have added to the folder or removed from it."""
        paths = sorted(self._folder.glob(f"{self._encoder_key}-*")) if self._folder else []
        mode = "a+b" if self._keeps else "rb"
        self._kept = {path: self._kept.get(path) or _File(path.open(mode)) for path in paths}
        for file in self._kept.values():
            file.index()

    def _keep(self, folder: Path, batch: bytes, room: int) -> _File:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock", timeout=1):
            self._catch_up()
            file = next(reversed(self._kept.values()), None)
            if not file or not file.index() or file.end > MOST_BYTES / _FILES:
                _remove_oldest(folder, room - MOST_BYTES // _FILES)
                path = folder / f"{self._encoder_key}-{time.time_ns()}"
                file = self._kept[path] = _File(path.open("a+b"))
            file.append(batch)
            return file


def _found(files: list[_File], sentences: Iterable[Forms]) -> dict[Forms, Stored]:
    keys = ((sentence, _key(sentence)) for sentence in sentences)
    return {
        sentence: Stored(file, *file.spans[key], len(sentence))
        for sentence, key in keys
        for file in files
        if key in file.spans
    }


def _remove_oldest(folder: Path, room: int) -> None:
    """Two files at most, so that a short text does not at once push out a very long one."""
    files = {path: path.stat() for path in folder.glob("[!.]*")}
    excess = sum(file.st_size for file in files.values()) - room
    for path in sorted(files, key=lambda path: (files[path].st_mtime_ns, path))[:2]:
        if excess > 0:
            excess -= files[path].st_size
            with suppress(OSError):  # Windows refuses while a program has it open
                path.unlink()
