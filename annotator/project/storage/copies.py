"""What a sync service does to a project: it replaces the file, or leaves a second version by it."""

import hashlib
import json
import time
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from annotator.errors import FileError, UserError
from annotator.project.storage import backups, schema
from annotator.project.storage.store import Latest, Store, stamp
from taggers.errors import Progress, silent

_SETTLED = "settled_copies"
_MOST_SETTLED = 100
_LARGEST_SPARE = 256 * 2**20
_REST_AFTER_SPARE = 50
"""So many times as long as making it took."""


class Copy(NamedTuple):
    path: Path
    state: Latest
    is_old: bool = False
    """Whether it has an older format."""

    @property
    def key(self) -> str:
        """The same whatever its name and time, until someone works in it."""
        return hashlib.sha256(repr(tuple(self.state)).encode()).hexdigest()[:20]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _namesakes(path: Path) -> Iterator[Path]:
    """The services put a mark between name and extension, each its own and some in the user's
    language: " (… conflicted copy …)", "-LAPTOP", " 2", ".sync-conflict-…", "_…_Conflict".
    """
    path = path.resolve()
    stem, suffix = _folded(path.stem), _folded(path.suffix)
    with suppress(OSError):
        for each in sorted(path.parent.iterdir()):
            name = _folded(each.name)
            if name.startswith(stem) and name.endswith(suffix):
                mark = name.removesuffix(suffix)[len(stem) :]
                if mark and unicodedata.category(mark[0])[0] not in "LMN" and each.is_file():
                    yield each


def _setting(store: Store, name: str) -> object:
    return store.value("SELECT value FROM settings WHERE name = ? AND value != 'null'", name)


def _is_one_project(ours: Store, theirs: Store) -> bool:
    if any(_setting(ours, name) != _setting(theirs, name) for name in ("annotator", "handout")):
        return False
    identities = _setting(ours, "identity"), _setting(theirs, "identity")
    if all(identities):
        return identities[0] == identities[1]
    texts = "SELECT digest FROM documents"  # all that a project of format 1 has to go by
    return not set(ours.column(texts)).isdisjoint(theirs.column(texts))


def _as_copy(store: Store, path: Path) -> Copy | None:
    with closing(Store(path, writable=False)) as other:
        if not _is_one_project(store, other):
            return None
        return Copy(path, other.latest, is_old=other.format_version < schema.VERSION)


def _settled(store: Store) -> list[str]:
    with suppress(TypeError, ValueError):
        return list(json.loads(store.value("SELECT value FROM bookmarks WHERE name = ?", _SETTLED)))
    return []


def settle(store: Store, copies: Sequence[Copy]) -> None:
    """They are merged or unwanted, and are not offered again unless someone works in them."""
    keys = [*_settled(store), *(copy.key for copy in copies)][-_MOST_SETTLED:]
    with store.transaction():
        store.run("REPLACE INTO bookmarks VALUES (?, ?)", _SETTLED, json.dumps(keys))


class Lookout:
    """For one open project, and one thread at a time. It reads the disk, so not the window's."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._read: dict[tuple[Path, tuple[int, int]], Copy | None] = {}
        self._arriving: tuple[int, int] | None = None
        self._next_spare = 0.0

    def replaced(self) -> bool:
        """Once the new file is the same at two looks, since it may still be arriving."""
        before, self._arriving = self._arriving, None
        with suppress(OSError):
            if self._store.was_replaced():
                self._arriving = stamp(self._store.path.stat())
        return before is not None and before == self._arriving

    def keep_spare(self, progress: Progress = silent) -> None:
        began = time.monotonic()
        with suppress(OSError):
            if began >= self._next_spare and self._store.path.stat().st_size <= _LARGEST_SPARE:
                self._store.renew_spare(progress)
                self._next_spare = began + _REST_AFTER_SPARE * (time.monotonic() - began)

    def copies(self) -> list[Copy]:
        """Those beside the project that hold work which was not done in it."""
        store, known = self._store, self._read
        self._read = {}
        for path in _namesakes(store.path):
            with suppress(OSError):
                version = path, stamp(path.stat())
                if version in known:
                    self._read[version] = known[version]
                else:
                    self._read[version] = self._news_in(path)
        settled = _settled(store) if any(self._read.values()) else []
        return [copy for copy in self._read.values() if copy and copy.key not in settled]

    def _news_in(self, path: Path) -> Copy | None:
        with suppress(UserError):  # one that is still arriving is read again when it has changed
            copy = _as_copy(self._store, path)
            if copy and copy.state.steps:
                # An upgrade restates what the steps changed, and leaves the steps as they were.
                state = copy.state._replace(changes=[]) if copy.is_old else copy.state
                return None if self._store.went_through(state) else copy
        return None


class Rescue(NamedTuple):
    path: Path | None
    """Where our work is: the project's own path if the new file has it all. None if nowhere."""
    whole: bool
    """False if the file was written over, and the spare lacked the last actions."""


def _holds(path: Path, state: Latest) -> bool:
    with suppress(UserError), closing(Store(path, writable=False)) as other:
        return other.went_through(state)
    return False


def rescue(store: Store, progress: Progress = silent) -> Rescue:
    """Keep the work of a store whose file was replaced, before it is closed."""
    for path in (store.path, *_namesakes(store.path)):
        # Some services rename our file to make way for theirs.
        if _holds(path, store.latest):
            with suppress(UserError, OSError):
                backups.back_up(store, progress)
            return Rescue(path, whole=True)
    if not (state := store.rescuable):
        return Rescue(None, whole=False)
    where = store.path.resolve()
    target = where.with_name(
        f"{where.stem} (kept {datetime.now():%Y-%m-%d %H.%M.%S}){where.suffix}"
    )
    try:
        store.copy_to(target, progress)
    except FileError:
        store.copy_to(target := backups.new_path(store.path), progress)
    return Rescue(target, whole=state == store.latest)
