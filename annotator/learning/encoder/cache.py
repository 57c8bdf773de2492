"""Vectors kept between sittings, for all projects. A missing or damaged cache only costs time."""

import hashlib
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np

from annotator import folders
from taggers.data.text import Array
from taggers.encoders.encoder import VERSION
from taggers.encoders.vectors import Forms

MOST_BYTES = 10**9
"""Beyond it, the sentences read first are dropped."""
_BYTES_A_WORD = 1200
"""A vector's 768, and room to spare."""


def path() -> Path:
    return folders.cache("vectors") / f"{VERSION}.sqlite"


def _key(sentence: Forms) -> bytes:
    return hashlib.sha256("\n".join(sentence).encode("utf-8", "surrogatepass")).digest()


@contextmanager
def _opened() -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(path(), timeout=0.2)) as database, database:
            database.execute("PRAGMA synchronous = OFF")
            database.execute("CREATE TABLE IF NOT EXISTS vectors (key PRIMARY KEY, rows)")
            yield database
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            path().unlink(missing_ok=True)
        raise


def recall(sentences: Iterable[Forms]) -> dict[Forms, Array]:
    found = {}
    with suppress(sqlite3.Error, OSError, ValueError, TypeError), _opened() as database:
        for sentence in sentences:
            for (rows,) in database.execute(
                "SELECT rows FROM vectors WHERE key = ?", [_key(sentence)]
            ):
                found[sentence] = np.frombuffer(rows, np.int8).reshape(len(sentence), -1)
    return found


def keep(read: Mapping[Forms, Array], words: int = 0) -> None:
    """They are from a text of so many `words`, for which there is room however long it is."""
    room = max(MOST_BYTES, _BYTES_A_WORD * words)
    with suppress(sqlite3.Error, OSError), _opened() as database:
        database.executemany(
            "REPLACE INTO vectors VALUES (?, ?)",
            [(_key(sentence), rows.tobytes()) for sentence, rows in read.items()],
        )
        if _bytes_used(database) > room:  # twice as many as came, so that it shrinks
            oldest = "SELECT rowid FROM vectors ORDER BY rowid LIMIT ?"
            database.execute(f"DELETE FROM vectors WHERE rowid IN ({oldest})", [2 * len(read)])


def _bytes_used(database: sqlite3.Connection) -> int:
    pages, free, size = (
        database.execute(f"PRAGMA {name}").fetchone()[0]
        for name in ("page_count", "freelist_count", "page_size")
    )
    return int((pages - free) * size)
