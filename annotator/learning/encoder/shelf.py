"""Where the vectors in use are kept, so that a long text needs no more memory than a short one.

The cache cannot serve for this: another project may push sentences out of it at any moment.
"""

import threading
import weakref
from collections.abc import Iterator, Mapping, Sequence
from tempfile import SpooledTemporaryFile
from typing import NamedTuple

import numpy as np

from annotator import folders
from taggers.data.text import Array
from taggers.encoders.vectors import Forms

MOST_IN_MEMORY = 64 * 10**6
"""Bytes, which are some 80,000 words. More go to a temporary file."""


class _Place(NamedTuple):
    start: int
    size: int


class Shelf:
    """Sentences are only ever added. One thread adds them, and any thread may look them up."""

    def __init__(self) -> None:
        # The system's temporary folder may itself lie in memory.
        self._file = SpooledTemporaryFile(MOST_IN_MEMORY, dir=str(folders.cache("vectors")))  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self.places: dict[Forms, _Place] = {}
        self.size = 0

    def add(self, read: Mapping[Forms, Array]) -> None:
        for sentence, rows in read.items():
            with self._lock:
                self._file.seek(self.size)
                self._file.write(rows.tobytes())
                self._file.flush()  # a full disk must fail now, not at a later look-up
            self.places[sentence] = _Place(self.size, rows.nbytes)
            self.size += rows.nbytes

    def rows(self, sentence: Forms) -> Array:
        start, size = self.places[sentence]
        with self._lock:
            self._file.seek(start)
            return np.frombuffer(self._file.read(size), np.int8).reshape(len(sentence), -1)


class Shelved(Mapping[Forms, Array]):
    """Those of some sentences that are on a shelf now. It never changes."""

    def __init__(self, shelf: Shelf, sentences: Sequence[Forms]) -> None:
        self._shelf = shelf
        self._sentences = dict.fromkeys(filter(shelf.places.__contains__, sentences))

    def __contains__(self, sentence: object) -> bool:
        return sentence in self._sentences

    def __getitem__(self, sentence: Forms) -> Array:
        if sentence not in self._sentences:
            raise KeyError(sentence)
        return self._shelf.rows(sentence)

    def __iter__(self) -> Iterator[Forms]:
        return iter(self._sentences)

    def __len__(self) -> int:
        return len(self._sentences)
