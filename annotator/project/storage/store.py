"""The SQLite file: opening it safely, transactions, and what its failures mean to a user."""

import hashlib
import os
import sqlite3
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import astuple
from pathlib import Path
from typing import Any, NamedTuple

import filelock

from annotator import folders
from annotator.corpus.tagset import Tag
from annotator.errors import FileError
from annotator.formats.files import sqlite_file
from annotator.project.storage import schema
from annotator.wording import tr
from taggers.errors import Progress, silent
from taggers.storage import disk
from taggers.storage.atomic import replacing

_CHECKED_ON_OPENING = 16 * 2**20
"""A larger file is checked in the background instead, when it is backed up."""


class Damaged(FileError):
    def __init__(self, path: Path) -> None:
        super().__init__(path, tr("is damaged, or is not a Tagloom project."))


class InUse(FileError):
    """Another program has the project open."""


class NotSaved(FileError):
    """An action could not be written, so it did not happen."""


class Latest(NamedTuple):
    """The newest rows of the undo history, which tell one state of a project from another."""

    steps: list[Any]
    changes: list[Any]


def path_key(path: Path) -> str:
    """A name for what Tagloom keeps about this project in its own folders."""
    return hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()[:20]


def claim(path: Path) -> filelock.BaseFileLock | None:
    """The right to change a project. The system takes it back if the program is killed."""
    try:
        lock = filelock.FileLock(folders.cache("locks") / path_key(path), thread_local=False)
        lock.acquire(timeout=0)
    except filelock.Timeout as error:
        raise InUse(
            path, tr("is open in another Tagloom. Close it there, or work on a copy.")
        ) from error
    except OSError:
        return None  # no folder of our own; `transaction` still notices a second writer
    return lock


@contextmanager
def replacing_project(path: Path) -> Iterator[Path]:
    """As `replacing`. SQLite would apply a journal that the old file left to the new one."""
    with replacing(path) as scratch:
        yield scratch
        disk.remove(Path(f"{path.resolve()}-journal"))


def create(path: Path, settings: dict[str, str], tagset: Sequence[Tag]) -> None:
    """`path` is a scratch file, which `replacing` syncs. The settings' values are JSON."""
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("PRAGMA journal_mode=MEMORY")
        connection.execute("PRAGMA synchronous=OFF")
        connection.execute("BEGIN")
        connection.execute(f"PRAGMA application_id={schema.APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version={schema.VERSION}")
        for statement in schema.STATEMENTS:
            connection.execute(statement)
        connection.executemany("INSERT INTO settings VALUES (?, ?)", settings.items())
        tags = [(*astuple(tag), place) for place, tag in enumerate(tagset)]
        connection.executemany("INSERT INTO tagset VALUES (?, ?, ?, ?, ?)", tags)


def _check_header(path: Path) -> None:
    """Before SQLite may write to the file, so that a newer one stays untouched."""
    try:
        header = sqlite_file.header(path)
    except OSError as error:
        raise FileError(path, tr("cannot be opened: {0}.").format(error.strerror)) from error
    if header is None or header.application not in (None, schema.APPLICATION_ID):
        raise Damaged(path)
    if (header.version or 0) > schema.VERSION:
        raise FileError(path, tr("was saved by a newer Tagloom. Update Tagloom to open it."))


def stamp(status: os.stat_result) -> tuple[int, int]:
    """What any writing of a file changes."""
    return status.st_size, status.st_mtime_ns


def _cause(error: sqlite3.Error) -> str | None:
    """None if the fault lies in the file."""
    kind = str(getattr(error, "sqlite_errorname", "")).split("_")[1:2] or [""]
    return {
        "FULL": tr("the disk is full"),
        "IOERR": tr("the disk is full, failing or disconnected"),
        "READONLY": tr("the file or its folder is read-only, or was moved"),
        "CANTOPEN": tr("its folder is read-only, or is gone"),
        "PERM": tr("permission is denied"),
        "BUSY": tr("another program is using it"),
        "LOCKED": tr("another program is using it"),
    }.get(kind[0])


def _not_saved(path: Path, cause: str) -> NotSaved:
    return NotSaved(path, tr("{0}. The last action was not carried out.").format(cause))


class _Explained:
    """Turns SQLite's errors into ours. It is a class since a generator slows every statement."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None or isinstance(error, sqlite3.ProgrammingError):
            return
        if isinstance(error, sqlite3.DatabaseError) and (cause := _cause(error)):
            raise _not_saved(self._path, cause) from error
        if isinstance(error, sqlite3.DatabaseError | UnicodeDecodeError):
            raise Damaged(self._path) from error


class Store:
    """One connection, which any thread may use. Each method takes `lock`."""

    def __init__(self, path: Path, writable: bool) -> None:
        self.path = path
        self.writable = writable
        self.lock = threading.RLock()
        self._explained = _Explained(path)
        self._detached = self._rewritten = False
        self._spare: tuple[sqlite3.Connection, Latest] | None = None
        self._claim = claim(path) if writable else None
        try:
            _check_header(path)
            self._identity, self._where = path.stat(), path.resolve()
            with self._explained:
                self._connection = sqlite3.connect(
                    sqlite_file.uri(self._where, "mode=rw"),
                    uri=True,
                    timeout=3,
                    isolation_level=None,
                    check_same_thread=False,
                )
            self._prepare()
        except BaseException:
            self.close()
            raise

    def _prepare(self) -> None:
        self.run("PRAGMA trusted_schema=OFF")
        self.run("PRAGMA cell_size_check=ON")
        # Before the first read, which may roll back what a crash left. Only macOS heeds it.
        self.run("PRAGMA fullfsync=ON")
        # Deleting the journal is what commits, and only EXTRA syncs the folder after that.
        self.run("PRAGMA synchronous=EXTRA")
        self.check_layout()
        if (
            self._identity.st_size < _CHECKED_ON_OPENING
            and self.value("PRAGMA quick_check") != "ok"
        ):
            raise Damaged(self.path)
        # People copy the one file. With the rollback journal it holds every commit; with WAL not.
        if self.writable and self.value("PRAGMA journal_mode") != "delete":
            self.run("PRAGMA journal_mode=DELETE")
        self.run("PRAGMA temp_store=MEMORY")
        self.run("PRAGMA cache_size=-32000")
        self._version = self.value("PRAGMA data_version")
        self._stamp, self.latest = stamp(self._identity), self._read_latest()

    @property
    def format_version(self) -> int:
        return int(self.value("PRAGMA user_version"))

    @property
    def rows_written(self) -> int:
        """Since the file was opened."""
        return self._connection.total_changes

    def check_layout(self) -> None:
        """A stranger's triggers and views never run: the schema must be exactly ours."""
        found = self.column("SELECT sql FROM sqlite_master WHERE name NOT GLOB 'sqlite_s*'")
        expected = schema.LAYOUTS.get(self.format_version)
        if not expected or sorted(str(sql).split() for sql in found) != sorted(
            map(str.split, expected)
        ):
            raise Damaged(self.path)

    def detach(self) -> None:
        """Go on with a private copy, which may be changed while the file stays as it is."""
        with self.lock, self._explained:
            copy = sqlite3.connect("", isolation_level=None, check_same_thread=False)
            self._connection.backup(copy)
            self._connection.close()
            self._connection, self._detached = copy, True
            self._version = self.value("PRAGMA data_version")

    def close(self) -> None:
        with self.lock:
            if hasattr(self, "_connection"):
                self._connection.close()
            if self._spare:
                self._spare[0].close()
        if self._claim:
            self._claim.release()

    def not_saved(self, cause: str) -> NotSaved:
        return _not_saved(self.path, cause)

    def run(self, sql: str, *values: Any) -> int:
        """Returns the id of the row inserted, if any."""
        with self.lock, self._explained:
            return self._connection.execute(sql, values).lastrowid or 0

    def run_many(self, sql: str, rows: Iterable[Sequence[Any]]) -> None:
        with self.lock, self._explained:
            self._connection.executemany(sql, rows)

    def rows(self, sql: str, *values: Any) -> list[Any]:
        with self.lock, self._explained:
            return self._connection.execute(sql, values).fetchall()

    def column(self, sql: str, *values: Any) -> list[Any]:
        return [row[0] for row in self.rows(sql, *values)]

    def value(self, sql: str, *values: Any) -> Any:
        return next(iter(self.column(sql, *values)), None)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Everything inside is on the disk when the block ends, or none of it is."""
        with self.lock:
            assert self.writable or self._detached
            if not self._detached and not self._still_there():
                raise self.not_saved(tr("the file was moved, replaced or deleted"))
            changed = tr("another program has changed it, so open it again")
            if not self._detached and self._was_rewritten():
                raise self.not_saved(changed)
            self.run("BEGIN IMMEDIATE")
            try:
                if self.value("PRAGMA data_version") != self._version:
                    self._rewritten = True
                    raise self.not_saved(changed)
                yield
                latest = self._read_latest()
                self.run("COMMIT")
            except BaseException:
                with suppress(sqlite3.Error):
                    self._connection.rollback()
                raise
            self.latest = latest
            with suppress(OSError):
                self._stamp = stamp(self._where.stat())
        time.sleep(0)  # lets a waiting thread take the lock before a long job's next transaction

    def _read_latest(self) -> Latest:
        return Latest(
            *(
                self.rows(f"SELECT * FROM {name} ORDER BY id DESC LIMIT 1")
                for name in Latest._fields
            )
        )

    def went_through(self, state: Latest) -> bool:
        """Whether this project was once in that state, and so has all the work done until then."""
        return bool(state.steps) and all(
            self.rows(f"SELECT * FROM {name} WHERE id = ?", row[0]) == [row]
            for name, rows in state._asdict().items()
            for row in rows
        )

    def _still_there(self) -> bool:
        try:
            return disk.is_still(self._identity, self._where.stat())
        except OSError:
            return False

    def _was_rewritten(self) -> bool:
        """Whether another program has written into the file that we hold open.

        SQLite goes by a count of commits, which two copies may share. The file's time alone is no
        proof either, since sync services and network drives adjust it.
        """
        with self.lock, suppress(OSError, NotSaved):  # if it cannot be read now, ask again later
            now = stamp(self._where.stat())
            if not self._rewritten and now != self._stamp and self._still_there():
                try:
                    self.run("PRAGMA shrink_memory")  # forgets the pages read so far
                    self._rewritten = (
                        self.value("PRAGMA data_version") != self._version
                        or self._read_latest() != self.latest
                    )
                except Damaged:
                    self._rewritten = True
                self._stamp = now
        return self._rewritten

    def was_replaced(self) -> bool:
        """Whether the path now leads to another file, or to other contents."""
        return self._was_rewritten() or (self._where.is_file() and not self._still_there())

    @property
    def rescuable(self) -> Latest | None:
        """The state of our own work that `copy_to` would save, if any is left."""
        if not self._was_rewritten():
            return self.latest
        return self._spare[1] if self._spare else None

    def renew_spare(self, progress: Progress = silent) -> None:
        """Keep a temporary copy, since a program that writes over the file leaves us nothing."""
        if self.was_replaced() or (self._spare and self._spare[1] == self.latest):
            return
        copy = sqlite3.connect("", check_same_thread=False)
        with ExitStack() as unwanted, self.lock:
            unwanted.callback(copy.close)
            with suppress(sqlite3.Error):  # the temporary folder may be full
                self._copy_pages(self._connection, copy, progress)
                if not self._was_rewritten():
                    unwanted.pop_all()
                    if self._spare:
                        unwanted.callback(self._spare[0].close)
                    self._spare = copy, self.latest

    def _copy_pages(
        self, source: sqlite3.Connection, copy: sqlite3.Connection, progress: Progress
    ) -> None:
        """With `lock` held once. Edits go on between the steps, and reach the copy too."""

        def between_steps(status: int, remaining: int, total: int) -> None:
            if status == sqlite3.SQLITE_DONE:
                return  # an edit made now would not be in the copy
            self.lock.release()
            try:
                time.sleep(0.001)
                progress(1 - remaining / max(total, 1))
            finally:
                self.lock.acquire()

        copy.execute("PRAGMA journal_mode=OFF")
        copy.execute("PRAGMA synchronous=OFF")  # `replacing` syncs, without our lock
        source.backup(copy, pages=256, progress=between_steps)

    def copy_to(self, target: Path, progress: Progress = silent) -> None:
        """A checked copy of our work, even after the file is deleted or replaced. Edits go on."""
        if disk.is_same(target, self._where) and self._still_there():
            raise FileError(target, tr("is the project itself. Pick another name."))
        try:
            with replacing_project(target) as scratch, closing(sqlite3.connect(scratch)) as copy:
                with self.lock:
                    spare = self._spare if self._spare and self._was_rewritten() else None
                    self._copy_pages(spare[0] if spare else self._connection, copy, progress)
                progress(1)
                copy.set_progress_handler(lambda: progress(1), 200_000)
                if copy.execute("PRAGMA quick_check").fetchone() != ("ok",):
                    raise Damaged(self.path)
        except (OSError, sqlite3.OperationalError) as error:
            progress(1)  # raises again if it was a cancel that interrupted the check
            cause = error.strerror if isinstance(error, OSError) else _cause(error)
            raise FileError(target, tr("cannot be written: {0}.").format(cause or error)) from error
        except sqlite3.DatabaseError as error:
            raise Damaged(self.path) from error
