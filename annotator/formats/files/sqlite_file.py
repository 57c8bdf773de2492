"""Looking at a file that may be a project which this program has open.

On Linux and macOS, closing a file drops every lock that the process has on it, SQLite's too.
SQLite puts off its own closes until that is safe. So it gets the first look at any file that a
user chooses, and only what it does not know for a database is opened in another way.
"""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

_MAGIC = b"SQLite format 3\0"


class Header(NamedTuple):
    """Both are None if the file is too damaged, or too far into a commit, to tell."""

    application: int | None = None
    version: int | None = None


def uri(path: Path, options: str) -> str:
    """SQLite takes a Windows network share only as part of the path."""
    rest = path.as_uri().removeprefix("file://")
    return f"file://{'' if rest.startswith('/') else '//'}{rest}?{options}"


def header(path: Path) -> Header | None:
    """None if it is no database. Takes no lock, follows no journal, and writes nothing."""
    if path.stat().st_size >= 100:  # SQLite takes an empty file for an empty database
        try:
            address = uri(path.resolve(), "mode=ro&immutable=1")
            with closing(sqlite3.connect(address, uri=True)) as connection:
                # Without this, a file that an unfinished commit has left short is not read.
                connection.execute("PRAGMA writable_schema=ON")
                (application,) = connection.execute("PRAGMA application_id").fetchone()
                (version,) = connection.execute("PRAGMA user_version").fetchone()
                return Header(application, version)
        except sqlite3.Error as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_CORRUPT:
                return Header()
    with path.open("rb") as file:
        start = file.read(100)
    if not start.startswith(_MAGIC):
        return None
    return Header(int.from_bytes(start[68:72]), int.from_bytes(start[60:64]))


def is_database(path: Path) -> bool:
    try:
        return path.is_file() and header(path) is not None
    except OSError:
        return False
